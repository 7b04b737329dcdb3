#include "cli/survey/damage.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/survey/faults.h"
#include "cli/survey/words.h"

namespace hdrcast::survey {

void Damage::add(const io::Picture& picture) {
  if (picture.faults.empty()) return;
  const Duration time = picture.time;
  const bool is_apart = pictures++ == 0 || time - last_time > std::chrono::seconds(1);
  last_time = time;
  if (is_apart && ++span_count <= max_spans) spans.push_back({picture.frame, picture.frame, time});
  if (span_count <= max_spans) spans.back().last_frame = picture.frame;
}

void Damage::add(const Outage& outage) {
  if (outages.size() < max_outages) {
    outages.push_back(outage);
    return;
  }
  Outage& last = outages.back();
  last.end = outage.end;
  last.missing += outage.missing;
  last.frames = outage.first_frame + outage.frames - last.first_frame;
}

const Outage* Damage::outage_at(std::uint64_t frame) const {
  const auto after = std::ranges::upper_bound(outages, frame, {}, &Outage::first_frame);
  if (after == outages.begin()) return nullptr;
  const Outage& outage = *std::prev(after);
  return frame < outage.first_frame + outage.frames ? &outage : nullptr;
}

bool Damage::spoils(const io::Picture& picture) const {
  return outage_at(picture.frame) || does_harm(picture.faults, Harm::last_picture);
}

std::vector<std::string> describe(std::span<const Outage> outages) {
  constexpr std::size_t outages_in_words = 10;
  const auto seconds = [](Duration time) { return fmt::format("{:.3f} s", seconds_of(time)); };
  std::vector<std::string> lines;
  for (const Outage& outage : outages.first(std::min(outages.size(), outages_in_words))) {
    std::string cost =
        outage.missing > Duration() ? seconds(outage.missing) + " without pictures" : "";
    if (outage.frames > 0) {
      append(cost,
             fmt::format("{} from frame {}", counted(outage.frames, "damaged picture"),
                         outage.first_frame),
             ", and ");
    }
    lines.push_back(fmt::format("Outage at {} for {}: {}.", time_text(outage.start),
                                seconds(outage.length()), cost));
  }
  if (outages.size() > lines.size()) {
    lines.push_back("And " + counted(outages.size() - lines.size(), "more outage") + '.');
  }
  return lines;
}

std::string describe(const Damage& damage, std::uint64_t shown) {
  constexpr std::size_t spans_in_words = 4;
  const std::size_t told = std::min(damage.spans.size(), spans_in_words);
  std::string places;
  for (const auto& [first, last, start] : std::span(damage.spans).first(told)) {
    append(places, first == last
                       ? fmt::format("frame {} ({})", first, time_text(start))
                       : fmt::format("frames {} to {} (from {})", first, last, time_text(start)));
  }
  if (damage.span_count > told) places += " and " + counted(damage.span_count - told, "more place");
  std::string text = places.empty() ? "" : "Faults at " + places + '.';
  if (damage.lost > 0) {
    append(text,
           fmt::format("Lost: {} of {}. Frame numbers count only the other {}.", damage.lost,
                       counted(shown + damage.lost, "coded picture"), shown),
           " ");
  }
  return text;
}

}  // namespace hdrcast::survey
