#include "cli/survey/summary.h"

#include "cli/survey/words.h"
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

void find_form(Coverage& coverage, const metadata::Message& message, std::uint64_t frame) {
  std::vector<Form>& forms = coverage.forms;
  std::string text = form_of(message);
  coverage.latest_form = std::ranges::find(forms, text, &Form::text) - forms.begin();
  if (coverage.latest_form == forms.size() && forms.size() < Coverage::max_forms) {
    forms.push_back({std::move(text), frame});
  }
}

void add_to(Coverage& coverage, const io::Picture& picture, metadata::Format format) {
  if (const metadata::MessagePtr message = carried_by(picture.metadata, format)) {
    ++coverage.carried;
    const bool changes = coverage.first && coverage.latest->payload != message->payload;
    coverage.changes += changes;
    if (changes || !coverage.first) find_form(coverage, *message, picture.frame);
    if (coverage.latest_form < coverage.forms.size()) {
      ++coverage.forms[coverage.latest_form].pictures;
    }
    if (!coverage.first) {
      coverage.first = message;
      coverage.first_frame = picture.frame;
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
  damage.add(picture);
  bytes += picture.size;
  end = time_sum(picture.time, picture.duration);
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
                      .start = picture.time,
                      .format = leading_format(picture.metadata)});
  }
  Scene& scene = scenes.back();
  ++scene.frames;
  if (scene.format) scene.light.add(light_of(picture.metadata, *scene.format));
}

Duration Summary::duration() const {
  return damage.outages.empty() ? end : std::max(end, damage.outages.back().end);
}

double Summary::seconds_shown() const {
  Duration shown = duration();
  for (const Outage& outage : damage.outages) shown -= outage.missing;
  return seconds_of(shown);
}

std::vector<metadata::Format> Summary::formats() const {
  std::vector<metadata::Format> found;
  for (const metadata::Format format : metadata::all_formats) {
    if (of(format).first) found.push_back(format);
  }
  return found;
}

}  // namespace hdrcast::survey
