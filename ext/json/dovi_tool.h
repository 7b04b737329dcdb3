// The .bin files of dovi_tool, which x265 takes too: for each picture in display order, a start
// code and what follows the header of its RPU's NAL unit.
#pragma once

#include <functional>

#include "files/input_file.h"
#include "json/record.h"

namespace hdrcast::json {

class DoviToolReader {
 public:
  static bool recognises(const files::InputFile& file);

  explicit DoviToolReader(files::InputFile file) : file_(std::move(file)) {}

  // Null at the end. Throws syntax::Error.
  metadata::MessagePtr next();
  [[nodiscard]] double progress() const { return file_.share(offset_); }

 private:
  files::InputFile file_;
  std::uint64_t offset_ = 0;
  std::any memory_;
};

class DoviToolWriter {
 public:
  // For each picture in display order. The form has no place for a picture without an RPU, so such
  // a one gets the one before it, or at the start the first that comes.
  void add(const Record& record, const std::function<void(ByteView)>& write);

  [[nodiscard]] std::uint64_t entries() const { return entries_; }
  // Of those, how many are copies for a picture that had none.
  [[nodiscard]] std::uint64_t filled() const { return entries_ - own_; }

 private:
  Bytes last_;
  std::uint64_t entries_ = 0;
  std::uint64_t own_ = 0;
};

}  // namespace hdrcast::json
