#include "core/analysis/analyzer.h"

#include <utility>

#include "core/formats/registry.h"

namespace hdrcast::analysis {

metadata::FormatSet makeable(metadata::FormatSet wanted) {
  for (const metadata::Format format : metadata::all_formats) {
    if (!formats::hook<&formats::Row::maker>(format)) wanted.reset(index_of(format));
  }
  return wanted;
}

bool is_made_for(metadata::Format format, colour::Transfer transfer) {
  const metadata::Definition& definition = definition_of(format);
  return definition.implies_pq ? transfer == colour::Transfer::pq
                               : std::ranges::count(definition.transfers, transfer) > 0;
}

dm::ActiveArea area_within(const Bars& bars) {
  const auto offset = [](int pixels) { return std::min(pixels, 8191); };
  return {offset(bars.left), offset(bars.right), offset(bars.top), offset(bars.bottom)};
}

double Recipe::ceiling() const {
  if (!stated.mastering || stated.mastering->peak_nits() < colour::reference_white) return 1;
  const double max_cll = stated.light_level ? stated.light_level->max_content_light_level : 0;
  return colour::pq_from_nits(std::clamp(
      max_cll, std::min(stated.mastering->peak_nits(), colour::pq_peak), colour::pq_peak));
}

metadata::Messages messages_for(const Portrait& portrait, const Recipe& recipe) {
  metadata::Messages messages;
  for (const metadata::Format format : metadata::all_formats) {
    const Maker* maker = formats::hook<&formats::Row::maker>(format);
    if (!maker || !recipe.formats.test(index_of(format))) continue;
    messages.add(std::make_shared<const metadata::Message>(maker->make(portrait, recipe)));
  }
  return messages;
}

Analyzer::Result Analyzer::follow(const Statistics& picture, Seconds frame_duration,
                                  const Recipe& recipe) {
  const Change change = cuts_.follow(picture, frame_duration);
  const Levels levels = levels_.follow(picture, change, frame_duration, recipe.smoothing);
  const auto image_level = image_level_.follow(picture.max_rgb, change.cut, frame_duration);
  return {messages_for({levels, image_level, picture.bars}, recipe),
          std::exchange(started_, true) && change.cut};
}

}  // namespace hdrcast::analysis
