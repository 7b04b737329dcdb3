// A syntax is described once, as a function that walks a struct of coded integers. Reading,
// writing, listing and random generation are each a Walker that the function is run with.
#pragma once

#include <concepts>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace hdrcast::syntax {

// Metadata that cannot be read, written or applied. The text names the field.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Read leniently, write strictly: most rules of a standard bind only the writer.
enum class Rule : std::uint8_t {
  legal,   // A reader can still make sense of a message that breaks it.
  usable,  // A message that breaks it is taken as corrupt.
};

struct Limits {
  std::int64_t min = std::numeric_limits<std::int64_t>::min();
  std::int64_t max = std::numeric_limits<std::int64_t>::max();
  Rule rule = Rule::legal;
};

constexpr Limits legal(std::int64_t min, std::int64_t max) { return {min, max, Rule::legal}; }
constexpr Limits usable(std::int64_t min, std::int64_t max) { return {min, max, Rule::usable}; }

enum class Coding : std::uint8_t { unsigned_bits, signed_bits, exp_golomb, signed_exp_golomb };

struct Field {
  std::string_view name;
  Coding coding = Coding::unsigned_bits;
  int bits = 0;
  Limits limits;

  // Every value that the coding can hold.
  [[nodiscard]] Limits capacity() const;
};

class Walker {
 public:
  Walker() = default;
  Walker(const Walker&) = delete;
  Walker& operator=(const Walker&) = delete;
  virtual ~Walker() = default;

  // The descriptors u(n), i(n), ue(v) and se(v) of H.265 7.2.
  void u(std::string_view name, std::integral auto& value, int bits, Limits limits = {}) {
    step({name, Coding::unsigned_bits, bits, limits}, value);
  }
  void i(std::string_view name, std::integral auto& value, int bits, Limits limits = {}) {
    step({name, Coding::signed_bits, bits, limits}, value);
  }
  void ue(std::string_view name, std::integral auto& value, Limits limits = {}) {
    step({name, Coding::exp_golomb, 31, limits}, value);
  }
  void se(std::string_view name, std::integral auto& value) {
    step({name, Coding::signed_exp_golomb, 31, {}}, value);
  }

  // A number of up to so many bits that is not coded, and follows from how many bits are left.
  using Inference = std::int64_t (*)(std::size_t bits_left);
  std::int64_t implied(std::string_view name, std::int64_t value, int bits, Inference infer) {
    imply({name, Coding::unsigned_bits, bits, {}}, value, infer);
    return value;
  }

  bool flag(std::string_view name, bool& value, Limits limits = {}) {
    u(name, value, 1, limits);
    return value;
  }

  void constant(std::string_view name, std::int64_t value, int bits) {
    u(name, value, bits, usable(value, value));
  }

  // A flag that says whether `part` is sent. Returns the part, or null.
  template <class T>
  T* presence(std::string_view name, std::optional<T>& part, Limits limits = {}) {
    bool present = part.has_value();
    if (!flag(name, present, limits)) {
      part.reset();
      return nullptr;
    }
    return part ? &*part : &part.emplace();
  }

  // The length of a list, coded as length - bias.
  template <class T>
  void count(std::string_view name, std::vector<T>& list, int bits, Limits limits = {},
             int bias = 0) {
    std::int64_t coded = std::ssize(list) - bias;
    u(name, coded, bits, limits);
    list.resize(coded + bias);
  }

  // Walks each item of a list. Fields inside carry the item's index.
  void each(auto&& list, const auto& walk_item) {
    indices_.push_back(0);
    for (auto& item : list) {
      walk_item(item);
      ++indices_.back();
    }
    indices_.pop_back();
  }

  // A list of like u(n) fields.
  void u_each(std::string_view name, auto& list, int bits, Limits limits = {}) {
    each(list, [&](auto& value) { u(name, value, bits, limits); });
  }

  // Bits that carry nothing: written as zeros, skipped when read.
  virtual void padding(std::string_view /*name*/, int /*bits*/) {}
  virtual void pad_to_byte(std::string_view /*name*/) {}
  // Where AVS puts a 1 bit against false start codes. The other carriages have none.
  virtual void marker() {}
  // A rule that limits on one field cannot express.
  virtual void require(bool /*holds*/, std::string_view /*name*/, std::string_view /*complaint*/,
                       Rule /*rule*/) {}

 protected:
  virtual void visit(const Field& field, std::int64_t& value) = 0;
  // Where there are no bits, it is a field like any other.
  virtual void imply(const Field& field, std::int64_t& value, Inference) { visit(field, value); }

  // The name with the indices of the lists around it, outermost first: "anchors[0][3]".
  [[nodiscard]] std::string indexed(std::string_view name) const;

 private:
  template <std::integral T>
  void step(const Field& field, T& value) {
    auto wide = static_cast<std::int64_t>(value);
    visit(field, wide);
    value = static_cast<T>(wide);
  }

  std::vector<int> indices_;
};

}  // namespace hdrcast::syntax
