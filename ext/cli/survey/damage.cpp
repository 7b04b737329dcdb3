#include "cli/survey/damage.h"

#include <fmt/core.h>

#include "cli/survey/words.h"

namespace hdrcast::survey {

void Damage::add(const io::Picture& picture, Duration time) {
  if (picture.faults.empty()) return;
  const bool is_apart = pictures++ == 0 || time - last_time > std::chrono::seconds(1);
  last_time = time;
  if (is_apart && ++span_count <= max_spans) spans.push_back({picture.frame, picture.frame, time});
  if (span_count <= max_spans) spans.back().last_frame = picture.frame;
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
           fmt::format("Lost: {} of {}. Frames and times count only the other {}.", damage.lost,
                       counted(shown + damage.lost, "coded picture"), shown),
           " ");
  }
  return text;
}

}  // namespace hdrcast::survey
