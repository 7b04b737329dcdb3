#include "core/adapt/preference.h"

#include <climits>
#include <stdexcept>

#include "core/adapt/reception.h"
#include "core/formats/registry.h"

namespace hdrcast::adapt {
namespace {

using metadata::Format;

int rank_of(Format format) {
  const Reception* reception = formats::hook<&formats::Row::reception>(format);
  return reception ? reception->rank : INT_MAX;
}

}  // namespace

const Preference& usual_preference() {
  static const Preference usual = [] {
    Preference order = metadata::all_formats;
    std::ranges::stable_sort(order, {}, rank_of);
    return order;
  }();
  return usual;
}

std::vector<std::string> rival_names() {
  std::vector<std::string> names;
  for (const Format format : usual_preference()) {
    const bool for_hdr = definition_of(format).transfers.front() != colour::Transfer::sdr;
    if (for_hdr && rank_of(format) != INT_MAX) names.emplace_back(name_of(format));
  }
  return names;
}

Preference preferring(Format first, Preference order) {
  std::ranges::stable_partition(order, [=](Format format) { return format == first; });
  return order;
}

Preference parse_preference(std::string_view text) {
  constexpr std::string_view separators = ",+ ";
  std::vector<Format> named;
  for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) < text.size();) {
    const std::string name(text.substr(at, text.find_first_of(separators, at) - at));
    at += name.size();
    const auto format = metadata::format_named(name);
    if (!format) {
      std::string known = usual_preference_text(", ");
      throw std::invalid_argument("'" + name + "' is not " +
                                  known.replace(known.rfind(','), 1, " or"));
    }
    named.push_back(*format);
  }
  Preference order = usual_preference();
  for (; !named.empty(); named.pop_back()) order = preferring(named.back(), order);
  return order;
}

std::string usual_preference_text(const char* separator) {
  std::string text;
  for (const std::string& name : rival_names()) text += (text.empty() ? "" : separator) + name;
  return text;
}

}  // namespace hdrcast::adapt
