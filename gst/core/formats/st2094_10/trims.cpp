#include "core/formats/st2094_10/trims.h"

#include <algorithm>
#include <charconv>
#include <sstream>
#include <stdexcept>

#include "core/analysis/histogram.h"
#include "core/colour/transfer.h"

namespace hdrcast::st2094_10 {
namespace {

constexpr std::size_t most_trims = 16;  // ATSC's limit.

struct Control {
  std::string_view name;
  int TrimPass::* field;
  double lowest;
  double highest;
};

constexpr std::array<Control, 6> controls{
    {{"target", &TrimPass::target_max_pq, 1, colour::pq_peak},
     {"slope", &TrimPass::trim_slope, 0.5, 1.5},
     {"offset", &TrimPass::trim_offset, -0.5, 0.5},
     {"power", &TrimPass::trim_power, 0.5, 1.5},
     {"chroma-weight", &TrimPass::trim_chroma_weight, -0.5, 0.5},
     {"saturation-gain", &TrimPass::trim_saturation_gain, -0.5, 0.5}}};

[[noreturn]] void reject(const auto&... parts) {
  std::ostringstream text;
  (text << ... << parts);
  throw std::invalid_argument(text.str());
}

// Without spaces or empty parts.
std::vector<std::string> split(std::string text, char separator) {
  std::erase(text, ' ');
  std::istringstream stream(text);
  std::vector<std::string> parts;
  for (std::string part; std::getline(stream, part, separator);) {
    if (!part.empty()) parts.push_back(part);
  }
  return parts;
}

void set_control(std::string_view setting, TrimPass& trim) {
  const std::string_view name = setting.substr(0, setting.find('='));
  const auto* control = std::ranges::find(controls, name, &Control::name);
  if (control == controls.end()) {
    reject('"', name, "\" is none of target, slope, offset, power, chroma-weight, saturation-gain");
  }
  const std::string_view number = setting.substr(std::min(name.size() + 1, setting.size()));
  double value = 0;
  const auto [end, error] = std::from_chars(number.begin(), number.end(), value);
  if (error != std::errc{} || end != number.end() ||
      !(value >= control->lowest && value <= control->highest)) {
    reject(name, " must be a number from ", control->lowest, " to ", control->highest, ", not \"",
           number, '"');
  }
  // TS 103 572 eq. 4 to 8.
  trim.*control->field = control->field == &TrimPass::target_max_pq
                             ? analysis::code_of(colour::pq_from_nits(value))
                             : std::min(analysis::code_of(value - control->lowest, 4096), 4095);
}

}  // namespace

std::vector<TrimPass> parse_trims(std::string_view text) {
  std::vector<TrimPass> trims;
  for (const std::string& entry : split(std::string(text), ';')) {
    TrimPass trim;
    for (const std::string& setting : split(entry, ',')) set_control(setting, trim);
    if (trim.target_max_pq == 0) reject('"', entry, "\" has no target");
    if (std::ranges::count(trims, trim.target_max_pq, &TrimPass::target_max_pq) > 0) {
      reject('"', entry, "\" repeats a target");
    }
    trims.push_back(trim);
  }
  if (trims.size() > most_trims) reject("there are more than ", most_trims, " trims");
  return trims;
}

}  // namespace hdrcast::st2094_10
