#include "files/input_file.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include <cerrno>
#include <csignal>
#include <system_error>

namespace hdrcast::files {
namespace {

[[noreturn]] void fail(const std::string& path) {
  throw InputError("Cannot read " + path + ": " + std::generic_category().message(errno));
}

}  // namespace

// Without O_NONBLOCK, opening a pipe would wait for its writer.
InputFile::InputFile(std::string path)
    : path_(std::move(path)),
      descriptor_(
          std::make_shared<Descriptor>(open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK))) {
  struct stat status{};
  if (!*descriptor_ && path_ == "-") {
    throw InputError("Cannot read the standard input here: save it as a file first");
  }
  if (!*descriptor_ || fstat(descriptor_->get(), &status) != 0) fail(path_);
  if (!S_ISREG(status.st_mode)) {
    throw InputError(
        "Cannot read " + path_ + ": it is " +
        (S_ISDIR(status.st_mode) ? "a folder" : "not a regular file. Save it as one first"));
  }
  size_ = static_cast<std::uint64_t>(status.st_size);
  written_ = status.st_mtim;
}

void InputFile::require_unchanged() const {
  struct stat held{};
  struct stat named{};
  if (fstat(descriptor_->get(), &held) != 0 || stat(path_.c_str(), &named) != 0) fail(path_);
  if (named.st_dev != held.st_dev || named.st_ino != held.st_ino) {
    throw InputError(path_ + " has been replaced by another file since it was read");
  }
  if (std::cmp_not_equal(held.st_size, size_) || held.st_mtim.tv_sec != written_.tv_sec ||
      held.st_mtim.tv_nsec != written_.tv_nsec) {
    throw InputError(path_ + " has changed since it was read, and may still be being recorded");
  }
}

// A lease for reading is refused then. Network file systems refuse it for other reasons too.
void InputFile::require_no_writer() const {
  const int file = descriptor_->get();
  fcntl(file, F_SETSIG, SIGURG);  // Whoever breaks the lease would else end us with SIGIO.
  const bool is_refused = fcntl(file, F_SETLEASE, F_RDLCK) != 0 && errno == EAGAIN;
  fcntl(file, F_SETLEASE, F_UNLCK);
  struct statfs system{};
  if (!is_refused || fstatfs(file, &system) != 0) return;
  const auto type = static_cast<std::uint32_t>(system.f_type);
  if (type == NFS_SUPER_MAGIC || type == CIFS_SUPER_MAGIC || type == SMB2_SUPER_MAGIC) return;
  throw InputError(path_ +
                   " is open for writing in another program, and may still be being recorded");
}

std::size_t InputFile::read_some(std::uint64_t offset, std::span<std::uint8_t> into) const {
  std::size_t done = 0;
  while (done < into.size() && offset < size_) {
    const ssize_t count = pread(descriptor_->get(), into.data() + done, into.size() - done,
                                static_cast<off_t>(offset + done));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail(path_);
    if (count > 0) done += static_cast<std::size_t>(count);
  }
  return done;
}

Bytes InputFile::start(std::size_t most) const {
  return read(0, std::min<std::uint64_t>(size_, most));
}

void InputFile::require_within(std::uint64_t offset, std::size_t count, std::uint64_t end) const {
  if (offset <= end && count <= end - offset) return;
  throw InputError(path_ + " is cut: it ends at offset " + std::to_string(end) + ", but " +
                   std::to_string(count) + " bytes are due from offset " + std::to_string(offset));
}

void InputFile::read(std::uint64_t offset, std::span<std::uint8_t> into) const {
  require_within(offset, into.size(), size_);
  require_within(offset, into.size(), offset + read_some(offset, into));
}

Bytes InputFile::read(std::uint64_t offset, std::size_t count) const {
  require_within(offset, count, size_);
  Bytes bytes(count);
  read(offset, bytes);
  return bytes;
}

ByteView Chunks::next() {
  const std::size_t count = file_.read_some(offset_, chunk_);
  offset_ += count;
  return ByteView(chunk_).first(count);
}

}  // namespace hdrcast::files
