// EBML elements in memory (RFC 8794). libebml codes the numbers, but its masters skip damage in
// silence and drop what they do not know. These name the offset, and keep every byte.
#pragma once

#include <algorithm>

#include "core/base/bits.h"

namespace hdrcast::matroska {

// With its length marker, as it stands in the file.
enum class Id : std::uint32_t {};

// Where an element lies in the input.
struct Header {
  static constexpr std::size_t longest = 12;

  Id id{};
  std::uint64_t offset = 0;
  std::uint64_t data_offset = 0;
  std::uint64_t size = 0;  // Of the data. Where it is unknown, the most that it can be.
  int size_width = 0;
  bool unknown_size = false;

  [[nodiscard]] std::uint64_t end() const { return data_offset + size; }
};

// Throws InputError: "The Cluster at offset 12 " and then `problem`.
[[noreturn]] void fail(const Header& header, const std::string& problem);

// `bytes` start at `offset` of the input. Empty if they end before the header does.
std::optional<Header> read_header(ByteView bytes, std::uint64_t offset);
// Throws unless the child ends within its parent.
void require_within(const Header& child, const Header& parent);
// The size keeps its width if it fits, so that what has not changed keeps its bytes.
Bytes write_header(const Header& header, std::uint64_t size);

// Continues a CRC-32, which starts at 0.
std::uint32_t add_to_crc(std::uint32_t crc, ByteView bytes);

struct Element {
  static Element of_signed(Id id, std::int64_t value);
  static Element of_real(Id id, double value);
  static Element of_crc(std::uint32_t crc);

  [[nodiscard]] std::uint64_t number() const;
  [[nodiscard]] double real() const;
  [[nodiscard]] std::string text() const;
  // It never gets narrower.
  void set_number(std::uint64_t value);

  void append_to(Bytes& bytes) const;
  [[nodiscard]] Bytes bytes() const;

  Header header;  // Of where it was read. A new element has only the ID.
  Bytes data;
};

// An element opened into its children, which stay closed.
class Master {
 public:
  explicit Master(const Element& element);

  [[nodiscard]] const Header& header() const { return header_; }

  // The first child with this ID.
  [[nodiscard]] const Element* find(Id id) const;
  [[nodiscard]] std::optional<std::uint64_t> number(Id id) const;
  // A missing child is opened as an empty one.
  [[nodiscard]] Master open(Id id) const;

  // These change the first child with this ID, or add one.
  Element& at(Id id);
  void set(Id id, std::uint64_t value) { at(id).set_number(value); }
  void put(Element element);

  void erase(Id id);

  // With its CRC-32 renewed, if it has one. Throws if that was wrong, so as not to hide damage.
  [[nodiscard]] Element close() const;

  std::vector<Element> children;  // All but the CRC-32.

 private:
  Header header_;
  std::optional<bool> crc_holds_;
};

}  // namespace hdrcast::matroska
