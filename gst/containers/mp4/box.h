// The boxes of ISO/IEC 14496-12 4.2. They stay where they are, and are read as they are needed.
#pragma once

#include <stdexcept>

#include "core/base/big_endian.h"

namespace hdrcast::mp4 {

// A file that is cut or inconsistent, or holds what cannot be rewritten. The text has the offset.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr std::size_t max_depth = 16;
inline constexpr std::size_t max_children = 1 << 16;
inline constexpr std::uint64_t max_samples = 1 << 24;     // Of the video track.
inline constexpr std::uint64_t max_table_size = 1 << 27;  // Of a box that is read in one piece.

using FourCc = std::uint32_t;

constexpr FourCc operator""_cc(const char* text, std::size_t size) {
  FourCc code = 0;
  for (const char letter : std::span(text, size)) code = code << 8 | letter;
  return code;
}

// What is not printable ASCII becomes a dot.
std::string name_of(FourCc code);

class ByteSource {
 public:
  ByteSource() = default;
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  // Offsets count from the start of the file, of which a source may hold only a part.
  [[nodiscard]] virtual std::uint64_t begin() const = 0;
  [[nodiscard]] virtual std::uint64_t end() const = 0;

  [[nodiscard]] bool holds(std::uint64_t offset, std::uint64_t size) const {
    return offset >= begin() && offset <= end() && size <= end() - offset;
  }
  void read(std::uint64_t offset, std::size_t size, Bytes& into) const;

 protected:
  virtual void fetch(std::uint64_t offset, std::span<std::uint8_t> into) const = 0;
};

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(ByteView bytes, std::uint64_t offset = 0)
      : bytes_(bytes), offset_(offset) {}

  [[nodiscard]] std::uint64_t begin() const override { return offset_; }
  [[nodiscard]] std::uint64_t end() const override { return offset_ + bytes_.size(); }

 private:
  void fetch(std::uint64_t offset, std::span<std::uint8_t> into) const override;

  ByteView bytes_;
  std::uint64_t offset_;
};

struct Box {
  static constexpr std::size_t short_header = 8;
  static constexpr std::size_t long_header = 16;

  FourCc type{};
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
  std::size_t header_size = short_header;
  bool open_ended = false;  // Its size is coded as zero: it runs to the end.

  [[nodiscard]] std::uint64_t body() const { return offset + header_size; }
  [[nodiscard]] std::uint64_t body_size() const { return size - header_size; }
  [[nodiscard]] std::uint64_t end() const { return offset + size; }
  // `complaint` goes on from "The trun box at offset 948 ".
  [[noreturn]] void fail(const std::string& complaint) const;
  void require_at_most(std::uint64_t bytes, std::uint64_t limit = max_table_size) const;
};

// What the header at the front of `bytes` says, unchecked. Empty if they end within it.
std::optional<Box> read_header(ByteView bytes, std::uint64_t offset);
// Empty if no header fits before `end`: QuickTime closes some lists with four zeros.
std::optional<Box> box_at(const ByteSource& source, std::uint64_t offset, std::uint64_t end);

class Children {
 public:
  // They follow `fields` bytes of the parent's own.
  Children(const ByteSource& source, const Box& parent, std::size_t fields = 0);

  [[nodiscard]] std::optional<Box> find(FourCc type) const;
  [[nodiscard]] Box require(FourCc type) const;
  [[nodiscard]] auto begin() const { return boxes_.begin(); }
  [[nodiscard]] auto end() const { return boxes_.end(); }

 private:
  Box parent_;
  std::vector<Box> boxes_;
};

// A box's body in one piece.
Bytes body_of(const ByteSource& source, const Box& box);

// Reads the fields of a box in turn, through a buffer. Throws if the box ends first.
class Fields {
 public:
  Fields(const ByteSource& source, const Box& box) : source_(&source), box_(box), at_(box.body()) {}
  // Starts behind the version and flags of a FullBox.
  static Fields of_full_box(const ByteSource& source, const Box& box);

  std::uint64_t number(std::size_t size);
  std::uint32_t u32() { return static_cast<std::uint32_t>(number(4)); }
  FourCc code() { return u32(); }
  // 32 bits in version 0, and 64 after it.
  std::uint64_t versioned() { return number(version == 0 ? 4 : 8); }
  void skip(std::uint64_t size);
  void append_rest(Bytes& bytes);
  // The length of a table that must fit the rest of the box.
  std::uint32_t count(std::size_t entry_bits, std::size_t count_size = 4);

  [[nodiscard]] const Box& box() const { return box_; }
  // From the start of the body.
  [[nodiscard]] std::size_t position() const { return at_ - box_.body(); }
  [[nodiscard]] std::uint64_t left() const { return box_.end() - at_; }

  int version = 0;
  std::uint32_t flags = 0;

 private:
  const ByteSource* source_;
  Box box_;
  std::uint64_t at_;
  Bytes buffer_;
  std::uint64_t buffer_at_ = 0;
};

Bytes make_header(FourCc type, std::uint64_t size, std::size_t header_size);
Bytes make_box(FourCc type, ByteView body);

}  // namespace hdrcast::mp4
