#include "json/walks.h"

#include <algorithm>
#include <map>

#include "core/formats/slhdr/syntax.h"

namespace hdrcast::json {
namespace {

using metadata::Format;

// Finds every branch of a syntax: each field that it meets is then tried with its lowest values.
class Explorer final : public syntax::Walker {
 public:
  std::vector<KnownField> explore(Format format) && {
    pending_.emplace_back();
    while (!pending_.empty()) {
      choices_ = std::move(pending_.back());
      pending_.pop_back();
      std::any fields;
      syntax_of(format).walk(*this, fields, stand_in_display(true));
    }
    explores_ = false;
    for (std::any& fields : syntax_of(format).specimens())
      syntax_of(format).walk(*this, fields, {});
    return std::move(found_);
  }

 private:
  using Choices = std::map<std::string_view, std::int64_t>;

  // No mode or level above this one selects a branch of its own.
  static constexpr std::int64_t further_values = 7;

  void visit(const syntax::Field& field, std::int64_t& value) override {
    const syntax::Limits capacity = field.capacity();
    const syntax::Limits limits =
        field.limits.rule == syntax::Rule::usable ? field.limits : capacity;
    const auto choice = choices_.find(field.name);
    if (explores_) value = choice == choices_.end() ? limits.min : choice->second;
    if (const auto known = std::ranges::find(found_, field.name, &KnownField::name);
        known != found_.end()) {
      known->capacity.min = std::min(known->capacity.min, capacity.min);
      known->capacity.max = std::max(known->capacity.max, capacity.max);
      return;
    }
    found_.push_back({field.name, Indices(indexed("")).depth, capacity});
    for (auto other = std::min(limits.max, value + further_values); other > value; --other) {
      pending_.emplace_back(choices_)[field.name] = other;
    }
  }

  std::vector<Choices> pending_;
  Choices choices_;
  bool explores_ = true;  // Else it takes the values as they are.
  std::vector<KnownField> found_;
};

}  // namespace

Indices::Indices(std::string_view text) {
  for (const char c : text) {
    if (c == ']') {
      ++depth;
    } else if (c != '[') {
      at.at(depth) = 10 * at.at(depth) + (c - '0');
    }
  }
}

metadata::MasteringDisplay stand_in_display(bool has_gamut_fields) {
  auto display = metadata::MasteringDisplay::bt2020(1000, 0);
  if (!has_gamut_fields) display.display_primaries = metadata::bt709_primaries;
  return display;
}

bool has_gamut_fields(const metadata::Message& message) {
  const auto* info = message.find<slhdr::Info>();
  const metadata::MasteringDisplay wide = stand_in_display(true);
  if (!info || !slhdr::gamut_mapping_enabled(*info, wide)) return false;
  if (info->src_mdcv || info->gamut_mapping_mode != 0) return true;
  // Mode 0 is also what a message without the field has, so the bytes decide.
  const Bytes with_mode = slhdr::write(*info, wide, syntax::Strictness::lenient);
  return std::ranges::mismatch(with_mode, message.payload).in1 == with_mode.end();
}

const std::vector<KnownField>& known_fields(Format format) {
  static const auto all = [] {
    std::array<std::vector<KnownField>, metadata::all_formats.size()> lists;
    for (const Format each : metadata::all_formats)
      lists[index_of(each)] = Explorer().explore(each);
    return lists;
  }();
  return all[index_of(format)];
}

}  // namespace hdrcast::json
