#include "json/playlist.h"

#include <fcntl.h>

#include <algorithm>
#include <cerrno>

#include "files/output_file.h"

namespace hdrcast::json {
namespace {

// A pipe could not be read twice, so it is copied to a file that never gets a name.
files::InputFile open_list(const std::string& path) {
  std::error_code absent;
  if (path != "-" && !std::filesystem::is_fifo(path, absent)) return files::InputFile(path);
  const files::Descriptor pipe(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                           : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  files::OutputFile copy(std::filesystem::temp_directory_path() / "hdrcast-json");
  Bytes block(std::size_t{1} << 16);
  while (const ssize_t count = pipe ? read(pipe.get(), block.data(), block.size()) : -1) {
    if (count > 0) {
      copy.write(ByteView(block).first(count));
    } else if (!pipe || errno != EINTR) {
      throw files::InputError("Cannot read " + path + ": " +
                              std::generic_category().message(errno));
    }
  }
  copy.flush();
  return files::InputFile(copy.working_path());
}

}  // namespace

Playlist::Playlist(const std::string& path, std::int64_t offset, const Warn& warn)
    : name_(path == "-" ? "The standard input" : path),
      file_(open_list(path)),
      offset_(offset),
      reader_(file_, warn, name_) {
  while (const auto record = reader_.next()) {
    formats_ |= formats_of(record->messages);
    times_.add(*record);
    end_ = static_cast<std::int64_t>(record->frame) + 1;
    if (count_++ > 0) continue;
    first_ = end_ - 1;
    first_time_ = record->pts;
  }
  if (count_ == 0) throw files::InputError(name_ + " has no entries");
  if (std::cmp_less(count_, end_ - first_)) {
    warn(name_ + " has " + std::to_string(count_) + " entries for the " +
         std::to_string(end_ - first_) + " frames from " + std::to_string(first_) + " to " +
         std::to_string(end_ - 1) + ". Each is held until the next");
  }
  rewind();
}

void Playlist::rewind() {
  reader_ = RecordReader(file_, {}, name_);
  recent_.clear();
  coming_ = reader_.next();
}

const Entries* Playlist::at(std::uint64_t picture) {
  const std::int64_t frame = static_cast<std::int64_t>(picture) - offset_;
  if (frame < first_) return nullptr;
  if (!recent_.empty() && std::cmp_less(frame, recent_.front().frame)) {
    // Whoever steps back may do so again, and each time would cost a pass through the file.
    constexpr std::size_t records_for_reverse_play = 4096;
    recent_limit_ = records_for_reverse_play;
    rewind();
  }
  while (coming_ && std::cmp_less_equal(coming_->frame, frame)) {
    recent_.push_back(std::move(*coming_));
    if (recent_.size() > recent_limit_) recent_.pop_front();
    coming_ = reader_.next();
  }
  const auto after =
      std::ranges::upper_bound(recent_, static_cast<std::uint64_t>(frame), {}, &Record::frame);
  return after == recent_.begin() ? nullptr : &std::prev(after)->messages;
}

std::optional<std::string> Playlist::length_warning(std::uint64_t pictures) const {
  if (std::cmp_equal(end(), pictures)) return std::nullopt;
  std::string text =
      name_ + " has " + std::to_string(count_) + (count_ == 1 ? " entry" : " entries");
  if (std::cmp_not_equal(count_, end())) {
    text +=
        ", for pictures " + std::to_string(first_ + offset_) + " to " + std::to_string(end() - 1);
  }
  text += ", but the video has " + std::to_string(pictures) +
          (pictures == 1 ? " picture. " : " pictures. ");
  return text + (std::cmp_less(end(), pictures) ? "The last entry is held to the end"
                                                : "The entries past its end are not used");
}

}  // namespace hdrcast::json
