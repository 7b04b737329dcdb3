// EBML elements in a file, which is read a little at a time.
#pragma once

#include "files/input_file.h"
#include "matroska/ebml.h"

namespace hdrcast::matroska {

// The file ends inside an element.
class CutError : public files::InputError {
 public:
  using files::InputError::InputError;
};

class FileWindow {
 public:
  explicit FileWindow(files::InputFile file) : file_(std::move(file)) {}

  [[nodiscard]] const std::string& path() const { return file_.path(); }
  [[nodiscard]] std::uint64_t size() const { return file_.size(); }

  // Valid until the next call of any of these.
  ByteView view(std::uint64_t offset, std::size_t count);
  // Only a Segment or a Cluster may run past the file's end, so that what is left can be read.
  Header header_at(std::uint64_t offset);
  Element load(const Header& header);

  [[noreturn]] void fail_as_cut(const Header& header) const;

 private:
  files::InputFile file_;
  Bytes window_;
  std::uint64_t window_offset_ = 0;
};

// Walks the children of an element without reading their data.
class Children {
 public:
  Children(FileWindow& source, const Header& parent)
      : source_(&source), parent_(parent), position_(parent.data_offset) {}

  std::optional<Header> next();

  [[nodiscard]] const Header& parent() const { return parent_; }
  // Once next() has given nothing: the parent's end, even if its size is unknown.
  [[nodiscard]] std::uint64_t position() const { return position_; }
  // A child must start there.
  void go_to(std::uint64_t offset) {
    position_ = offset;
    open_child_.reset();
  }

 private:
  std::optional<Header> step();

  FileWindow* source_;
  Header parent_;
  std::uint64_t position_;
  std::optional<Header> open_child_;  // The last one, if its end is yet to be found.
};

}  // namespace hdrcast::matroska
