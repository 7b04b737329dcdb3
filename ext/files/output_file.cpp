#include "files/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdio>
#include <random>
#include <system_error>
#include <tuple>

namespace hdrcast::files {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_size = 1 << 20;
constexpr mode_t usual_mode = 0666;

fs::path spare_name(const fs::path& target) {
  return target.parent_path() / (".hdrcast-" + std::to_string(std::random_device{}()));
}

// Also a link to a file that is not there yet.
fs::path past_links(fs::path path) {
  constexpr int most_links = 40;
  std::error_code error;
  for (int links = 0; links < most_links && fs::is_symlink(path, error); ++links) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  struct stat old{};
  const bool exists = stat(path_.c_str(), &old) == 0;
  if (path_ == "-") {
    descriptor_ = Descriptor(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
  } else if (path_.empty() || (exists && !S_ISREG(old.st_mode))) {
    descriptor_ = Descriptor(open(path_.c_str(), O_WRONLY | O_CLOEXEC));
  } else {
    create_unnamed();
    if (exists && descriptor_) {
      // Whoever could read the old file, such as a web server, must be able to read the new one.
      // Only root can give a file away, so the group is tried on its own.
      std::ignore = fchown(descriptor_.get(), static_cast<uid_t>(-1), old.st_gid);
      fchmod(descriptor_.get(), old.st_mode & ACCESSPERMS);
      std::ignore = fchown(descriptor_.get(), old.st_uid, old.st_gid);
    }
  }
  if (!descriptor_) fail();
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::create_unnamed() {
  std::error_code error;
  target_ = fs::weakly_canonical(past_links(fs::absolute(path_)), error);
  if (error) throw OutputError("Cannot write " + path_ + ": " + error.message());
  constexpr int flags = O_RDWR | O_CLOEXEC;
  descriptor_ = Descriptor(open(target_.parent_path().c_str(), O_TMPFILE | flags, usual_mode));
  if (descriptor_) return;
  // Network file systems have no unnamed files.
  const fs::path name = spare_name(target_);
  descriptor_ = Descriptor(open(name.c_str(), O_CREAT | O_EXCL | flags, usual_mode));
  if (descriptor_) temporary_ = name;
}

void OutputFile::write(ByteView bytes) {
  size_ += bytes.size();
  if (buffer_.size() + bytes.size() > buffer_size) flush();
  if (bytes.size() >= buffer_size / 2) {
    flush();
    put(bytes);
  } else {
    buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
  }
}

void OutputFile::write(std::string_view text) {
  write({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
}

void OutputFile::write_at(std::uint64_t offset, ByteView bytes) {
  flush();
  put(bytes, offset);
}

void OutputFile::flush() {
  put(buffer_);
  buffer_.clear();
}

void OutputFile::put(ByteView bytes, std::optional<std::uint64_t> offset) {
  while (!bytes.empty()) {
    const ssize_t count =
        offset ? pwrite(descriptor_.get(), bytes.data(), bytes.size(), static_cast<off_t>(*offset))
               : ::write(descriptor_.get(), bytes.data(), bytes.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail();
    bytes = bytes.subspan(static_cast<std::size_t>(count));
    if (offset) *offset += static_cast<std::uint64_t>(count);
  }
}

std::string OutputFile::working_path() const {
  return "/proc/self/fd/" + std::to_string(descriptor_.get());
}

void OutputFile::commit(const std::function<void()>& last_check) {
  flush();
  if (target_.empty()) return;
  if (fdatasync(descriptor_.get()) != 0) fail();
  if (temporary_.empty()) {
    // A link cannot replace a file, but a rename can.
    const fs::path name = spare_name(target_);
    if (linkat(AT_FDCWD, working_path().c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail();
    }
    temporary_ = name;
  }
  if (last_check) last_check();
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::fail() const {
  throw OutputError("Cannot write " + path_ + ": " + std::generic_category().message(errno));
}

bool is_same_file(const std::string& a, const std::string& b) {
  std::error_code absent;
  return fs::equivalent(a, b, absent);
}

}  // namespace hdrcast::files
