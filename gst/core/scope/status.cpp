#include "core/scope/status.h"

#include <algorithm>
#include <climits>

#include "core/base/table.h"
#include "core/drawing/words.h"
#include "core/formats/slhdr/syntax.h"

namespace hdrcast::scope {
namespace {

using metadata::Format;
using metadata::Standing;
using State = Status::State;

constexpr const char* unknown = "-";

// Lower is nearer to being in force.
std::pair<int, Duration> distance(const Standing& standing) {
  return {standing.status == State::absent ? INT_MAX : static_cast<int>(standing.status),
          standing.age};
}

std::string signal_text(const colour::Signal& signal) {
  std::string text = drawing::title_of(signal.transfer);
  if (signal.primaries == colour::bt2020) text += " · BT.2020";
  if (signal.primaries == colour::bt709) text += " · BT.709";
  return text + " · " + std::to_string(signal.depth) + " bit";
}

std::string age_text(const Standing& standing) {
  if (!standing.message) return unknown;
  const double seconds = std::chrono::duration<double>(standing.age).count();
  return drawing::fixed_text(seconds, seconds < 10 ? 2 : 0) + " s";
}

std::string levels_text(std::initializer_list<std::optional<double>> levels) {
  if (std::ranges::none_of(levels, &std::optional<double>::has_value)) return unknown;
  std::string text;
  for (const auto& level : levels) {
    text += (text.empty() ? "" : " / ") + (level ? drawing::nits_text(*level) : unknown);
  }
  return text + " cd/m²";
}

std::string use_text(const adapt::Choice& choice, const Standing& standing) {
  if (!choice.format()) return standing.in_force() ? "not applied" : "static curve";
  return standing.in_force() ? "dynamic curve" : "holds the last curve";
}

std::optional<metadata::MasteringDisplay> mastering_of(const metadata::PictureMetadata& picture,
                                                       const Standing& standing) {
  const auto* info = standing.message ? standing.message->find<slhdr::Info>() : nullptr;
  return info ? mastering_display(*info, picture.mastering) : picture.mastering;
}

// Zero means unknown.
std::string light_level_text(const std::optional<metadata::ContentLightLevel>& level) {
  const auto known = [](int nits) { return nits > 0 ? std::optional<double>(nits) : std::nullopt; };
  const auto [content, average] = level.value_or(metadata::ContentLightLevel{});
  return levels_text({known(content), known(average)});
}

}  // namespace

const char* name_of(State state) {
  using enum metadata::Standing::Status;
  return value_for<const char*>(state, {{absent, "absent"},
                                        {own, "own"},
                                        {persisting, "persisting"},
                                        {lapsed, "lapsed"},
                                        {cancelled, "cancelled"}});
}

Status StatusFollower::follow(const metadata::PictureMetadata& picture, Duration elapsed,
                              const adapt::Choice& choice, const colour::Signal& signal) {
  metadata::Standings standings;
  for (const Format format : metadata::all_formats) {
    const std::size_t i = index_of(format);
    standings[i] = holds_[i].follow(picture.standing(format), elapsed);
  }
  const Format format = choice.format().value_or(std::ranges::min(
      metadata::all_formats, {}, [&](Format f) { return distance(standings[index_of(f)]); }));
  const Standing& standing = standings[index_of(format)];

  Status status{.state = standing.status};
  if (standing.status != State::absent) status.format = format;
  if (standing.message) status.light = review::light_of(*standing.message, picture.mastering);
  std::string others;
  for (const Format other : metadata::all_formats) {
    if (other == format || !standings[index_of(other)].in_force()) continue;
    others += std::string(others.empty() ? "" : ", ") + drawing::title_of(other);
  }
  const auto mastering = mastering_of(picture, standing);
  const auto& [min, average, max] = status.light;
  status.rows = {
      {"Signal", signal_text(signal)},
      {"Age", age_text(standing)},
      {"Receiver", use_text(choice, standing)},
      {"Min / avg / max", levels_text({min, average, max})},
      {"Mastering",
       mastering ? levels_text({mastering->black_nits(), mastering->peak_nits()}) : unknown},
      {"MaxCLL / MaxFALL", light_level_text(picture.light_level)},
      {"Other formats", others.empty() ? unknown : others},
  };
  return status;
}

}  // namespace hdrcast::scope
