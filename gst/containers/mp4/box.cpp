#include "containers/mp4/box.h"

#include <algorithm>

namespace hdrcast::mp4 {

using std::to_string;

std::string name_of(FourCc code) {
  std::string name;
  for (int shift = 24; shift >= 0; shift -= 8) {
    const auto letter = static_cast<std::uint8_t>(code >> shift);
    name += letter >= ' ' && letter <= '~' ? static_cast<char>(letter) : '.';
  }
  return name;
}

void ByteSource::read(std::uint64_t offset, std::size_t size, Bytes& into) const {
  if (!holds(offset, size)) {
    throw Error(to_string(size) + " bytes are due from offset " + to_string(offset) +
                ", but the data is cut at offset " + to_string(offset < begin() ? begin() : end()));
  }
  into.resize(size);
  fetch(offset, into);
}

void MemorySource::fetch(std::uint64_t offset, std::span<std::uint8_t> into) const {
  std::ranges::copy(bytes_.subspan(offset - offset_, into.size()), into.begin());
}

void Box::fail(const std::string& complaint) const {
  throw Error("The " + name_of(type) + " box at offset " + to_string(offset) + " " + complaint);
}

void Box::require_at_most(std::uint64_t bytes, std::uint64_t limit) const {
  if (bytes > limit) fail("is larger than the limit of " + to_string(limit) + " bytes");
}

std::optional<Box> read_header(ByteView bytes, std::uint64_t offset) {
  if (bytes.size() < Box::short_header) return std::nullopt;
  Box box{.type = static_cast<FourCc>(number_in(bytes.subspan(4, 4))),
          .offset = offset,
          .size = number_in(bytes.first(4))};
  box.open_ended = box.size == 0;
  if (box.size == 1) {
    if (bytes.size() < Box::long_header) return std::nullopt;
    box.header_size = Box::long_header;
    box.size = number_in(bytes.subspan(Box::short_header, 8));
  }
  return box;
}

std::optional<Box> box_at(const ByteSource& source, std::uint64_t offset, std::uint64_t end) {
  const std::uint64_t room = end - offset;
  if (room < Box::short_header) return std::nullopt;
  Bytes header;
  source.read(offset, std::min<std::uint64_t>(room, Box::long_header), header);
  std::optional<Box> box = read_header(header, offset);
  if (!box) throw Error("The header of the box at offset " + to_string(offset) + " is cut");
  if (box->open_ended) box->size = room;
  if (box->size < box->header_size) box->fail("is shorter than its header");
  if (box->size > room) {
    box->fail("is cut: it has " + to_string(room) + " of its " + to_string(box->size) + " bytes");
  }
  return box;
}

Children::Children(const ByteSource& source, const Box& parent, std::size_t fields)
    : parent_(parent) {
  if (fields > parent.body_size()) parent.fail("is too short for its fields");
  std::uint64_t offset = parent.body() + fields;
  while (const auto box = box_at(source, offset, parent.end())) {
    if (boxes_.size() == max_children) {
      parent.fail("holds more than the limit of " + to_string(max_children) + " boxes");
    }
    boxes_.push_back(*box);
    offset = box->end();
  }
}

std::optional<Box> Children::find(FourCc type) const {
  const auto found = std::ranges::find(boxes_, type, &Box::type);
  return found == boxes_.end() ? std::nullopt : std::optional(*found);
}

Box Children::require(FourCc type) const {
  const auto box = find(type);
  if (!box) parent_.fail("has no " + name_of(type) + " box");
  return *box;
}

Bytes body_of(const ByteSource& source, const Box& box) {
  box.require_at_most(box.body_size());
  Bytes body;
  source.read(box.body(), box.body_size(), body);
  return body;
}

Fields Fields::of_full_box(const ByteSource& source, const Box& box) {
  Fields fields(source, box);
  fields.version = static_cast<int>(fields.number(1));
  fields.flags = static_cast<std::uint32_t>(fields.number(3));
  return fields;
}

std::uint64_t Fields::number(std::size_t size) {
  constexpr std::uint64_t buffer_size = 1 << 14;
  const std::uint64_t from = at_;
  skip(size);
  if (at_ > buffer_at_ + buffer_.size()) {
    source_->read(from, std::min(buffer_size, box_.end() - from), buffer_);
    buffer_at_ = from;
  }
  return number_in(ByteView(buffer_).subspan(from - buffer_at_, size));
}

void Fields::skip(std::uint64_t size) {
  if (size > left()) box_.fail("is too short for its fields");
  at_ += size;
}

void Fields::append_rest(Bytes& bytes) {
  append_bytes(bytes, body_of(*source_, {box_.type, box_.offset, box_.size, at_ - box_.offset}));
  at_ = box_.end();
}

std::uint32_t Fields::count(std::size_t entry_bits, std::size_t count_size) {
  const std::uint64_t entries = number(count_size);
  if ((entries * entry_bits + 7) / 8 > left()) {
    box_.fail("is too short for its " + to_string(entries) + " entries");
  }
  return static_cast<std::uint32_t>(entries);
}

Bytes make_header(FourCc type, std::uint64_t size, std::size_t header_size) {
  const bool is_long = header_size == Box::long_header;
  Bytes header;
  append_number(header, is_long ? 1 : size, 4);
  append_number(header, type, 4);
  if (is_long) append_number(header, size, 8);
  return header;
}

Bytes make_box(FourCc type, ByteView body) {
  Bytes box = make_header(type, Box::short_header + body.size(), Box::short_header);
  append_bytes(box, body);
  return box;
}

}  // namespace hdrcast::mp4
