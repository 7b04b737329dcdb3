// The walkers that turn bytes into fields and back. Both throw Error at the first fault.
#pragma once

#include "core/base/bits.h"
#include "core/base/walker.h"

namespace hdrcast::syntax {

enum class Strictness : std::uint8_t {
  strict,   // Every rule holds. For messages that we make.
  lenient,  // Only Rule::usable. For messages that we read or pass on.
};

// Empty if the bytes end first.
std::optional<std::int64_t> read_field(BitReader& bits, const Field& field);

class CheckingWalker : public Walker {
 public:
  explicit CheckingWalker(Strictness strictness) : strictness_(strictness) {}

  void require(bool holds, std::string_view name, std::string_view complaint, Rule rule) final;

 protected:
  void check(const Field& field, std::int64_t value) const;
  [[noreturn]] void fail(std::string_view name, std::string_view complaint) const;

 private:
  [[nodiscard]] bool binds(Rule rule) const {
    return rule == Rule::usable || strictness_ == Strictness::strict;
  }

  Strictness strictness_;
};

// Whatever follows the last field is ignored: real streams pad in every possible way.
class Reader : public CheckingWalker {
 public:
  explicit Reader(ByteView bytes) : CheckingWalker(Strictness::lenient), bits_(bytes) {}

  void padding(std::string_view name, int bits) override;
  void pad_to_byte(std::string_view name) override;

 private:
  void visit(const Field& field, std::int64_t& value) override;
  void imply(const Field& field, std::int64_t& value, Inference infer) override;

  BitReader bits_;
};

class Writer : public CheckingWalker {
 public:
  using CheckingWalker::CheckingWalker;

  void padding(std::string_view name, int bits) override;
  void pad_to_byte(std::string_view name) override;

  // For a format to add its own ending and take the bytes.
  BitWriter& bits() { return bits_; }

 private:
  void visit(const Field& field, std::int64_t& value) override;
  void imply(const Field&, std::int64_t&, Inference) override {}

  BitWriter bits_;
};

// These are for a struct that has a function walk().
void walk_fields(Walker& walker, auto& fields) { walk(walker, fields); }

template <class Fields>
Fields read_fields(ByteView bytes, const auto&... context) {
  Fields fields;
  Reader reader(bytes);
  walk(reader, fields, context...);
  return fields;
}

Bytes write_fields(auto fields, Strictness strictness) {
  Writer writer(strictness);
  walk(writer, fields);
  return writer.bits().bytes();
}

}  // namespace hdrcast::syntax
