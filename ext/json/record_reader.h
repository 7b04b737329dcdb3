// Reads JSON Lines, or another tool's JSON, in memory that does not grow with the file.
#pragma once

#include <functional>

#include "json/record.h"

namespace hdrcast::json {

class Scanner;

using Warn = std::function<void(const std::string&)>;

class RecordReader {
 public:
  // Every method throws files::InputError, whose text names the file, line, frame and field.
  // `warn` is told once of each kind of thing that is read but has no effect.
  // `name` stands for the path in their texts.
  explicit RecordReader(const std::string& path, Warn warn = {}, const std::string& name = {});
  RecordReader(RecordReader&& other) noexcept;
  RecordReader& operator=(RecordReader&& other) noexcept;
  ~RecordReader();

  // Frames rise from record to record, though they may leave gaps.
  std::optional<Record> next();

  // From 0 to 1.
  [[nodiscard]] double progress() const;

 private:
  std::unique_ptr<Scanner> scanner_;
  Warn warn_;
  std::vector<std::string> warned_;
  std::uint64_t next_frame_ = 0;
};

// Whether the file starts as either form does.
bool looks_like_json(const std::string& path);

}  // namespace hdrcast::json
