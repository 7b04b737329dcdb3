#include "matroska/file_window.h"

#include "matroska/schema.h"

namespace hdrcast::matroska {
namespace {

constexpr std::size_t window_size = 16 << 10;
// Some 10 times the largest picture of a UHD Blu-ray.
constexpr std::uint64_t max_loaded_size = 64 << 20;
constexpr std::uint64_t unbounded = std::uint64_t{1} << 60;

}  // namespace

ByteView FileWindow::view(std::uint64_t offset, std::size_t count) {
  if (offset < window_offset_ || offset + count > window_offset_ + window_.size()) {
    const std::uint64_t left = size() - std::min(offset, size());
    window_.resize(std::max(count, std::min<std::size_t>(window_size, left)));
    window_offset_ = unbounded;  // In case the read fails.
    file_.read(offset, window_);
    window_offset_ = offset;
  }
  return ByteView(window_).subspan(offset - window_offset_, count);
}

Header FileWindow::header_at(std::uint64_t offset) {
  const std::size_t count = std::min(Header::longest, size() - std::min(offset, size()));
  auto header = read_header(view(offset, count), offset);
  if (!header) fail_as_cut({.offset = offset});
  if (header->unknown_size) header->size = unbounded;
  const bool is_long = header->id == id<KaxSegment>() || header->id == id<KaxCluster>();
  if (!is_long && header->end() > size()) fail_as_cut(*header);
  return *header;
}

Element FileWindow::load(const Header& header) {
  if (header.size > max_loaded_size) {
    fail(header, "has " + std::to_string(header.size) + " bytes; the limit is " +
                     std::to_string(max_loaded_size));
  }
  if (header.size > window_size) return {header, file_.read(header.data_offset, header.size)};
  const ByteView data = view(header.data_offset, header.size);
  return {header, Bytes(data.begin(), data.end())};
}

void FileWindow::fail_as_cut(const Header& header) const {
  throw CutError("The " + name_of(header.id) + " at offset " + std::to_string(header.offset) +
                 " is cut: " + path() + " ends at offset " + std::to_string(size()));
}

std::optional<Header> Children::next() {
  if (open_child_) {
    Children inner(*source_, *open_child_);
    while (inner.step()) {
    }
    go_to(inner.position());
  }
  return step();
}

std::optional<Header> Children::step() {
  const bool at_file_end = position_ == source_->size();
  if (position_ == parent_.end() || (at_file_end && parent_.unknown_size)) return std::nullopt;
  if (position_ >= source_->size()) source_->fail_as_cut(parent_);

  Header child = source_->header_at(position_);
  if (child.id == id<EbmlHead>() || child.id == id<KaxSegment>() ||
      (parent_.id != id<KaxSegment>() && is_top_level(child.id))) {
    if (parent_.unknown_size) return std::nullopt;
    fail(child, "lies within the " + name_of(parent_.id) + " at offset " +
                    std::to_string(parent_.offset) + ", whose size must be wrong");
  }
  if (child.unknown_size) {
    child.size = parent_.end() - std::min(parent_.end(), child.data_offset);
    open_child_ = child;
  }
  require_within(child, parent_);
  position_ = child.end();
  return child;
}

}  // namespace hdrcast::matroska
