// Reads JSON Lines, or another tool's file, in memory that does not grow with the file.
#pragma once

#include <functional>

#include "json/dovi_tool.h"
#include "json/record.h"
#include "json/scanner.h"

namespace hdrcast::json {

using Warn = std::function<void(const std::string&)>;

class RecordReader {
 public:
  // Every method throws files::InputError, whose text names the file, line, frame and field.
  // `warn` is told once of each kind of thing that is read but has no effect.
  // `name` stands for the path in their texts.
  explicit RecordReader(const files::InputFile& file, Warn warn = {}, const std::string& name = {});

  // Frames rise from record to record, though they may leave gaps.
  std::optional<Record> next();

  // From 0 to 1.
  [[nodiscard]] double progress() const { return rpus_ ? rpus_->progress() : scanner_.progress(); }
  // Whether the file starts as one of the forms does.
  [[nodiscard]] bool looks_like_json() const { return rpus_ || scanner_.starts_as_json(); }

 private:
  std::optional<Record> next_rpu(DoviToolReader& rpus);

  Scanner scanner_;
  std::optional<DoviToolReader> rpus_;
  Warn warn_;
  std::vector<std::string> warned_;
  std::uint64_t next_frame_ = 0;
};

}  // namespace hdrcast::json
