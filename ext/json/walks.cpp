#include "json/walks.h"

#include <algorithm>
#include <map>

namespace hdrcast::json {
namespace {

using metadata::Format;

template <class T, class Wanted>
constexpr bool is = std::is_same_v<std::remove_cvref_t<T>, Wanted>;

// Finds every branch of a syntax: each field that it meets is then tried with its lowest values.
class Explorer final : public syntax::Walker {
 public:
  std::vector<KnownField> explore(Format format) && {
    pending_.emplace_back();
    while (!pending_.empty()) {
      choices_ = std::move(pending_.back());
      pending_.pop_back();
      Fields fields = empty_fields(format);
      walk_fields(*this, fields, stand_in_display(true));
    }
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
    value = choice == choices_.end() ? limits.min : choice->second;
    if (std::ranges::count(found_, field.name, &KnownField::name) > 0) return;

    found_.push_back({field.name, Indices(indexed("")).depth, capacity});
    for (auto other = std::min(limits.max, value + further_values); other > value; --other) {
      pending_.emplace_back(choices_)[field.name] = other;
    }
  }

  std::vector<Choices> pending_;
  Choices choices_;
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
  const auto* info = std::get_if<slhdr::Info>(&message.fields);
  const metadata::MasteringDisplay wide = stand_in_display(true);
  if (!info || !slhdr::gamut_mapping_enabled(*info, wide)) return false;
  if (info->src_mdcv || info->gamut_mapping_mode != 0) return true;
  // Mode 0 is also what a message without the field has, so the bytes decide.
  const Bytes with_mode = write_fields(message.fields, wide);
  return std::ranges::mismatch(with_mode, message.payload).in1 == with_mode.end();
}

Fields empty_fields(Format format) {
  switch (format) {
    case Format::sl_hdr1:
    case Format::sl_hdr2:
    case Format::sl_hdr3:
      return slhdr::Info{};
    case Format::hdr_vivid:
      return vivid::Metadata{};
    case Format::st2094_10:
      return st2094_10::Data{};
    case Format::hdr10plus:
      return hdr10plus::Metadata{};
  }
  return {};
}

void walk_fields(syntax::Walker& walker, Fields& fields,
                 const std::optional<metadata::MasteringDisplay>& display) {
  std::visit(
      [&](auto& held) {
        if constexpr (is<decltype(held), slhdr::Info>) {
          walk(walker, held, display);
        } else if constexpr (!is<decltype(held), std::monostate>) {
          walk(walker, held);
        }
      },
      fields);
}

Bytes write_fields(const Fields& fields, const metadata::MasteringDisplay& display) {
  return std::visit(
      [&](const auto& held) -> Bytes {
        if constexpr (is<decltype(held), slhdr::Info>) {
          return write(held, display, syntax::Strictness::lenient);
        } else if constexpr (is<decltype(held), std::monostate>) {
          return {};
        } else {
          return write(held, syntax::Strictness::lenient);
        }
      },
      fields);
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
