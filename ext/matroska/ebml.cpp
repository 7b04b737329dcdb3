#include <zlib.h>

#include <array>
#include <bit>

#include "core/base/big_endian.h"
#include "files/input_file.h"
#include "matroska/schema.h"

namespace hdrcast::matroska {
namespace {

// Lists that grow with the media are read from the file, entry by entry.
constexpr std::size_t max_children = 65536;

std::size_t width_by_marker(std::uint8_t first) { return std::countl_zero(first) + 1; }
std::size_t width_of(std::uint64_t value) { return (std::bit_width(value | 1) + 7) / 8; }

Bytes to_big_endian(std::uint64_t value, std::size_t width) {
  Bytes bytes(width);
  put_number(bytes, value);
  return bytes;
}

Id id_of(const Element& element) { return element.header.id; }

}  // namespace

void fail(const Header& header, const std::string& problem) {
  throw files::InputError("The " + name_of(header.id) + " at offset " +
                          std::to_string(header.offset) + " " + problem);
}

std::optional<Header> read_header(ByteView bytes, std::uint64_t offset) {
  if (bytes.empty()) return std::nullopt;
  Header header{.offset = offset};
  const std::size_t id_width = width_by_marker(bytes[0]);
  if (id_width > 4) fail(header, "has no valid ID");
  if (bytes.size() <= id_width) return std::nullopt;
  header.id = static_cast<Id>(number_in(bytes.first(id_width)));

  uint32 width = width_by_marker(bytes[id_width]);
  if (width > 8) fail(header, "has no valid size");
  if (bytes.size() < id_width + width) return std::nullopt;
  uint64 unknown = 0;
  header.size = ReadCodedSizeValue(&bytes[id_width], width, unknown);
  header.unknown_size = header.size == unknown;
  header.size_width = static_cast<int>(width);
  header.data_offset = offset + id_width + width;
  if (header.unknown_size && header.id != id<KaxSegment>() && header.id != id<KaxCluster>()) {
    fail(header, "has an unknown size, which only a Segment or a Cluster may have");
  }
  return header;
}

void require_within(const Header& child, const Header& parent) {
  if (child.end() <= parent.end()) return;
  fail(child, "runs past the end of its " + name_of(parent.id) + ", at offset " +
                  std::to_string(parent.end()));
}

Bytes write_header(const Header& header, std::uint64_t size) {
  const auto code = static_cast<std::uint64_t>(header.id);
  Bytes bytes = to_big_endian(code, width_of(code));
  // All ones would mean an unknown size. libebml's own choice of width stops at 32 GiB.
  const int width = std::max<int>(header.size_width, (std::bit_width(size + 1) + 6) / 7);
  std::array<binary, 8> coded{};
  // NOLINTNEXTLINE(readability-suspicious-call-argument): libebml's CodedSize is the width.
  CodedValueLength(size, width, coded.data());
  std::copy_n(coded.begin(), width, std::back_inserter(bytes));
  return bytes;
}

// zlib's is several times as fast as libebml's.
std::uint32_t add_to_crc(std::uint32_t crc, ByteView bytes) {
  return bytes.empty() ? crc : crc32_z(crc, bytes.data(), bytes.size());
}

Element Element::of_signed(Id id, std::int64_t value) {
  const auto magnitude = static_cast<std::uint64_t>(value < 0 ? ~value : value);
  return {{id}, to_big_endian(static_cast<std::uint64_t>(value), width_of(magnitude << 1))};
}

Element Element::of_real(Id id, double value) {
  return {{id}, to_big_endian(std::bit_cast<std::uint64_t>(value), sizeof value)};
}

Element Element::of_crc(std::uint32_t crc) {
  Element element{{id<EbmlCrc32>()}, to_big_endian(crc, sizeof crc)};
  std::ranges::reverse(element.data);
  return element;
}

std::uint64_t Element::number() const {
  if (data.size() > 8) fail(header, "is too long for a number");
  return number_in(data);
}

double Element::real() const {
  if (data.size() == 4) return std::bit_cast<float>(static_cast<std::uint32_t>(number()));
  if (data.size() != 8 && !data.empty()) fail(header, "has neither 4 nor 8 bytes");
  return std::bit_cast<double>(number());
}

std::string Element::text() const {
  // It may end up in a message on a terminal.
  constexpr std::size_t longest = 64;
  std::string text;
  for (const std::uint8_t byte : data) {
    if (byte == 0 || text.size() == longest) break;
    text += byte >= ' ' && byte <= '~' ? static_cast<char>(byte) : '?';
  }
  return text;
}

void Element::set_number(std::uint64_t value) {
  data = to_big_endian(value, std::clamp<std::size_t>(data.size(), width_of(value), 8));
}

void Element::append_to(Bytes& bytes) const {
  std::ranges::copy(write_header(header, data.size()), std::back_inserter(bytes));
  bytes.insert(bytes.end(), data.begin(), data.end());
}

Bytes Element::bytes() const {
  Bytes all;
  append_to(all);
  return all;
}

Master::Master(const Element& element) : header_(element.header) {
  header_.size = element.data.size();
  for (ByteView rest = element.data; !rest.empty();) {
    const std::uint64_t offset = header_.end() - rest.size();
    const auto child = read_header(rest, offset);
    if (!child) fail(header_, "ends within the header at offset " + std::to_string(offset));
    require_within(*child, header_);
    const ByteView data = rest.subspan(child->data_offset - offset, child->size);
    rest = rest.subspan(child->end() - offset);
    if (child->id == id<EbmlCrc32>() && offset == header_.data_offset) {
      crc_holds_ = std::ranges::equal(data, Element::of_crc(add_to_crc(0, rest)).data);
    } else if (children.size() < max_children) {
      children.push_back({*child, Bytes(data.begin(), data.end())});
    } else {
      fail(header_, "has more children than the limit of " + std::to_string(max_children));
    }
  }
}

const Element* Master::find(Id id) const {
  const auto found = std::ranges::find(children, id, id_of);
  return found == children.end() ? nullptr : &*found;
}

std::optional<std::uint64_t> Master::number(Id id) const {
  const Element* child = find(id);
  // An empty element stands for its default.
  return child && !child->data.empty() ? std::optional(child->number()) : std::nullopt;
}

Master Master::open(Id id) const {
  const Element* child = find(id);
  return child ? Master(*child) : Master(Element{{id}});
}

Element& Master::at(Id id) {
  const auto found = std::ranges::find(children, id, id_of);
  return found == children.end() ? children.emplace_back(Element{{id}}) : *found;
}

void Master::put(Element element) {
  Element& place = at(element.header.id);
  place = std::move(element);
}

void Master::erase(Id id) {
  std::erase_if(children, [&](const Element& child) { return child.header.id == id; });
}

Element Master::close() const {
  Element element{header_};
  for (const Element& child : children) child.append_to(element.data);
  if (crc_holds_) {
    if (!*crc_holds_) fail(header_, "does not match its CRC-32");
    const Bytes crc = Element::of_crc(add_to_crc(0, element.data)).bytes();
    element.data.insert(element.data.begin(), crc.begin(), crc.end());
  }
  return element;
}

}  // namespace hdrcast::matroska
