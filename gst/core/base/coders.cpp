#include "core/base/coders.h"

namespace hdrcast::syntax {
namespace {

constexpr std::string_view cut_short = "lies past the end of the message";

int bits_to_byte_boundary(std::size_t position) { return static_cast<int>(-position % 8); }

}  // namespace

std::optional<std::int64_t> read_field(BitReader& bits, const Field& field) {
  const bool fixed = field.coding == Coding::unsigned_bits || field.coding == Coding::signed_bits;
  const auto code = fixed ? bits.read(field.bits) : bits.read_exp_golomb();
  if (!code) return std::nullopt;
  const std::int64_t value = *code;
  if (field.coding == Coding::signed_exp_golomb) return value % 2 == 1 ? value / 2 + 1 : -value / 2;
  const bool negative = field.coding == Coding::signed_bits && value > field.capacity().max;
  return negative ? value - (std::int64_t{1} << field.bits) : value;
}

void CheckingWalker::require(bool holds, std::string_view name, std::string_view complaint,
                             Rule rule) {
  if (!holds && binds(rule)) fail(name, complaint);
}

void CheckingWalker::check(const Field& field, std::int64_t value) const {
  for (const Limits& limits : {field.limits, field.capacity()}) {
    if (!binds(limits.rule) || (value >= limits.min && value <= limits.max)) continue;
    std::string complaint = "is " + std::to_string(value) + " but must be ";
    complaint += std::to_string(limits.min);
    if (limits.max != limits.min) complaint += " to " + std::to_string(limits.max);
    fail(field.name, complaint);
  }
}

void CheckingWalker::fail(std::string_view name, std::string_view complaint) const {
  throw Error(indexed(name).append(" ").append(complaint));
}

void Reader::visit(const Field& field, std::int64_t& value) {
  const auto found = read_field(bits_, field);
  if (!found) fail(field.name, cut_short);
  value = *found;
  check(field, value);
}

void Reader::imply(const Field& field, std::int64_t& value, Inference infer) {
  value = infer(bits_.left());
  check(field, value);
}

void Reader::padding(std::string_view name, int bits) {
  for (; bits > 0; --bits) {
    if (!bits_.read(1)) fail(name, cut_short);
  }
}

void Reader::pad_to_byte(std::string_view name) {
  padding(name, bits_to_byte_boundary(bits_.position()));
}

void Writer::visit(const Field& field, std::int64_t& value) {
  check(field, value);
  if (field.coding == Coding::exp_golomb) {
    bits_.write_exp_golomb(static_cast<std::uint32_t>(value));
  } else if (field.coding == Coding::signed_exp_golomb) {
    bits_.write_exp_golomb(static_cast<std::uint32_t>(value > 0 ? 2 * value - 1 : -2 * value));
  } else {
    bits_.write(static_cast<std::uint64_t>(value), field.bits);
  }
}

void Writer::padding(std::string_view /*name*/, int bits) {
  for (; bits > 0; --bits) bits_.write(0, 1);
}

void Writer::pad_to_byte(std::string_view name) {
  padding(name, bits_to_byte_boundary(bits_.position()));
}

}  // namespace hdrcast::syntax
