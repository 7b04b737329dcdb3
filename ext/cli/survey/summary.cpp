#include "cli/survey/summary.h"

#include "core/base/time.h"

namespace hdrcast::survey {
namespace {

// Of its messages in this format, the one that we can read, else any.
metadata::MessagePtr carried_by(const metadata::PictureMetadata& picture, metadata::Format format) {
  if (auto message = picture.own().find(format)) return message;
  for (const metadata::MessagePtr& message : picture.own()) {
    if (message->kind.format == format) return message;
  }
  return nullptr;
}

void add_to(Coverage& coverage, const io::Picture& picture, metadata::Format format) {
  if (const metadata::MessagePtr message = carried_by(picture.metadata, format)) {
    ++coverage.carried;
    if (!coverage.first) {
      coverage.first = message;
      coverage.first_frame = picture.frame;
    } else if (coverage.latest->payload != message->payload) {
      ++coverage.changes;
    }
    coverage.latest = message;
  }
  coverage.light.add(light_of(picture.metadata, format));
}

}  // namespace

void Summary::add(const io::Picture& picture) {
  const metadata::PictureMetadata& metadata = picture.metadata;
  const metadata::FormatSet in_force = metadata.formats();
  for (const metadata::Format format : metadata::all_formats) {
    add_to(coverage[index_of(format)], picture, format);
    coverage[index_of(format)].in_force += in_force.test(index_of(format));
  }
  add_to_scene(picture);
  if (pictures == 0) hidden_at_start = picture.hidden_before;
  const std::uint64_t unshown = picture.sample - std::min(picture.sample, hidden_at_start);
  lead_in = pictures == 0 ? unshown : std::min(lead_in, unshown);
  // Pictures that look progressive are found among interlaced ones, but not the other way round.
  if (fields == codecs::Fields::none) fields = picture.unit.fields;
  ++pictures;
  entry_points += picture.unit.entry_point;
  damage.add(picture, duration);
  bytes += picture.size;
  duration = time_sum(duration, picture.duration);
  if (picture.unit.format.width > 0) video.follow(picture.unit.format, picture.frame);
  colour.follow(metadata.colour, picture.frame);
  mastering.follow(metadata.mastering, picture.frame);
  light_level.follow(metadata.light_level, picture.frame);
  alternative_transfer = alternative_transfer || picture.alternative_transfer;
}

void Summary::add_to_scene(const io::Picture& picture) {
  const bool begins = scene_finder_.begins_scene(picture.metadata);
  scene_count += begins;
  if (!lists_scenes || scene_count > max_scenes) return;
  if (begins) {
    scenes.push_back({.first_frame = picture.frame,
                      .start = duration,
                      .format = leading_format(picture.metadata)});
  }
  Scene& scene = scenes.back();
  ++scene.frames;
  if (scene.format) scene.light.add(light_of(picture.metadata, *scene.format));
}

std::vector<metadata::Format> Summary::formats() const {
  std::vector<metadata::Format> found;
  for (const metadata::Format format : metadata::all_formats) {
    if (of(format).first) found.push_back(format);
  }
  return found;
}

}  // namespace hdrcast::survey
