// A file's records, asked for picture by picture.
#pragma once

#include <deque>

#include "json/frame_times.h"
#include "json/record_reader.h"

namespace hdrcast::json {

class Playlist {
 public:
  // Reads the whole file once, so that a bad line is found before any picture is changed. Its
  // frame N goes to the picture N + offset. A pipe, or "-" for the standard input, is first read to
  // its end. Throws files::InputError.
  Playlist(const std::string& path, std::int64_t offset, const Warn& warn);

  // Those that any record has.
  [[nodiscard]] metadata::FormatSet formats() const { return formats_; }
  [[nodiscard]] const FrameTimes& times() const { return times_; }

  // Null before the first record. In a gap and after the end, the record before is held. It is
  // quickest for rising pictures. The entries last until the next call.
  const Entries* at(std::uint64_t picture);

  // The warning, with both counts, if the list does not end with a video of so many pictures.
  [[nodiscard]] std::optional<std::string> length_warning(std::uint64_t pictures) const;
  // The picture after that of the last record. It may lie before the video.
  [[nodiscard]] std::int64_t end() const { return end_ + offset_; }
  // The picture of the first record, and the time that this states.
  [[nodiscard]] std::int64_t begin() const { return first_ + offset_; }
  [[nodiscard]] std::optional<Duration> first_time() const { return first_time_; }

 private:
  void rewind();

  std::string name_;
  files::InputFile file_;
  std::int64_t offset_;
  metadata::FormatSet formats_;
  std::uint64_t count_ = 0;
  std::int64_t first_ = 0;  // These two are frames of the file.
  std::int64_t end_ = 0;
  std::optional<Duration> first_time_;
  FrameTimes times_;
  RecordReader reader_;
  std::deque<Record> recent_;  // Up to the latest that was asked for.
  std::size_t recent_limit_ = 1;
  std::optional<Record> coming_;
};

}  // namespace hdrcast::json
