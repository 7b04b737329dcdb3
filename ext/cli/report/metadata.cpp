// The part of a report that needs no decoder.
#include <algorithm>
#include <cmath>
#include <set>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/tracks.h"
#include "cli/report/passes.h"
#include "cli/rules/checker.h"
#include "cli/rules/damage.h"
#include "cli/survey/pass.h"
#include "cli/survey/services.h"
#include "core/formats/slhdr/syntax.h"
#include "hdrmeta/content.h"
#include "media/video_caps.h"

namespace hdrcast::report {
namespace {

std::optional<metadata::MasteringDisplay> first_mastering(const survey::Summary& summary) {
  if (summary.mastering.first) return summary.mastering.first;
  for (const metadata::Format format : summary.formats()) {
    const auto* info = summary.of(format).first->find<slhdr::Info>();
    if (info) return slhdr::mastering_display(*info, {});
  }
  return std::nullopt;
}

// The first after its outage, or else the last before. It stays if there is neither.
std::uint64_t undamaged_near(std::uint64_t frame, const survey::Summary& summary) {
  const survey::Outage* outage = summary.damage.outage_at(frame);
  if (!outage) return frame;
  const std::uint64_t after = outage->first_frame + outage->frames;
  if (after < summary.pictures) return after;
  return outage->first_frame > 0 ? outage->first_frame - 1 : frame;
}

// With room for all scenes, each has a still, and a long one a still for every two seconds as far
// as the room goes. Otherwise they are spread over the stream.
std::set<std::uint64_t> frames_of_stills(const Content& content, std::uint64_t room) {
  const survey::Summary& summary = content.summary;
  std::set<std::uint64_t> frames;
  const auto spread = [&](std::uint64_t first, std::uint64_t count, std::uint64_t parts) {
    for (std::uint64_t i = 0; i < parts; ++i) {
      frames.insert(undamaged_near(first + (2 * i + 1) * count / (2 * parts), summary));
    }
  };
  if (content.scenes.count > room) {
    spread(0, summary.pictures, room);
    return frames;
  }
  const double pictures = summary.pictures;
  const double spare =
      std::min<double>(room - content.scenes.count, std::floor(summary.seconds_shown() / 2));
  for (const Scene& scene : content.scenes.list) {
    const auto more = static_cast<std::uint64_t>(spare * (scene.frames - 1) / pictures);
    spread(scene.first_frame, scene.frames, 1 + more);
  }
  return frames;
}

// As hdr-auto takes it: SDR where nothing is stated.
colour::Signal signal_of(const metadata::ColourCodes& codes) {
  const GstVideoColorimetry colorimetry = meta::to_colorimetry(codes);
  return media::signal_of(colorimetry,
                          media::transfer_of(colorimetry.transfer).value_or(colour::Transfer::sdr),
                          GST_VIDEO_FORMAT_I420_10LE);
}

Still still_of(const io::Picture& picture, const adapt::Choice& choice, const Content& content,
               double display_peak) {
  const colour::Signal signal = signal_of(picture.shown_as);
  Still still{.frame = picture.frame,
              .time = picture.time,
              .scene = content.scenes.index_at(picture.frame),
              .format = choice.format(),
              .transfer = signal.transfer};
  if (still.format) still.stated = survey::light_of(picture.metadata, *still.format);
  const adapt::PictureSize size{picture.unit.format.width, picture.unit.format.height};
  for (const double peak : std::set{colour::sdr_peak, display_peak, adapt::usual_display_peak}) {
    still.curves.push_back({peak, scope::trace_curve(choice, {peak}, signal, size)});
  }
  return still;
}

// In place of the nearest of its scene, or else of the nearest of all.
void put_among(std::vector<Still>& stills, Still peak) {
  const auto nearest = std::ranges::min_element(stills, {}, [&](const Still& still) {
    return std::pair(still.scene != peak.scene,
                     std::max(still.frame, peak.frame) - std::min(still.frame, peak.frame));
  });
  if (nearest != stills.end()) stills.erase(nearest);
  const auto place = std::ranges::lower_bound(stills, peak.frame, {}, &Still::frame);
  stills.insert(place, std::move(peak));
}

// Whether it is the peak so far.
bool chart_picture(const io::Picture& picture, Content& content) {
  const metadata::PictureMetadata& metadata = picture.metadata;
  Column& column = content.column_of(picture);
  ++column.pictures;
  for (const metadata::Format format : metadata::all_formats) {
    if (metadata.standing(format).in_force()) ++column.in_force[index_of(format)];
  }
  bool states_more = false;
  if (const auto format = survey::leading_format(metadata)) {
    const survey::Light light = survey::light_of(metadata, *format);
    column.stated.add(light);
    content.stating.set(index_of(*format));
    states_more = light.max && (!content.stated_peak || *light.max > content.stated_peak->nits) &&
                  !content.summary.damage.spoils(picture);
    if (states_more) content.stated_peak = {picture.place(), *light.max};
  }
  return content.measured_peak ? picture.frame == content.measured_peak->place.frame : states_more;
}

}  // namespace

void survey_stream(const io::Input& input, Content& content) {
  cli::Progress progress("Reading");
  rules::Checker checker;
  const auto picture = [&](const survey::Surveyed& one, const io::Track& track,
                           const io::Picture& shown) {
    if (one.summary.pictures == 1) content.track = track;
    checker.add(track, shown);
  };
  const auto lapse = [&](const survey::Surveyed& one, const ts::Lapse& what) {
    rules::check_lapse(what, one.summary.end, checker.findings());
  };
  auto services = survey::survey_services(
      io::with_track(input, input.track, input.programme()), nullptr,
      {[](const auto&) {}, picture, lapse, [&](double done) { progress.show(done); }});
  survey::Surveyed& one = services.front();
  if (one.summary.pictures == 0) {
    throw cli::InputError(input.location + " has no picture that can be read" +
                          (one.loose_faults.empty() ? "" : ": " + one.loose_faults.back()));
  }
  checker.finish(one.track, one.loose_faults);
  content.findings = checker.findings();
  content.summary = std::move(one.summary);
  content.mastering = first_mastering(content.summary);
  content.scenes.count = content.summary.scene_count;
  for (const survey::Scene& scene : content.summary.scenes) content.scenes.list.push_back({scene});
}

// A random access point is the cheapest to decode.
std::vector<std::uint64_t> sample_frames(const io::Input& input, std::uint64_t parts,
                                         std::uint64_t pictures) {
  std::vector<std::uint64_t> frames;
  if (parts == 0) return frames;
  bool is_settled = false;
  survey::read_pictures(*io::open(input), [&](const io::Picture& picture) {
    if (picture.frame * parts / pictures >= frames.size()) {
      frames.push_back(picture.frame);
      is_settled = false;
    }
    const bool is_cheap = picture.unit.picture && picture.unit.picture->random_access;
    if (is_cheap && !std::exchange(is_settled, true)) frames.back() = picture.frame;
    return true;
  });
  return frames;
}

void chart_stream(const io::Input& input, const Options& options, Content& content) {
  cli::Progress progress("Charting");
  const std::set<std::uint64_t> stills = frames_of_stills(content, options.stills);
  adapt::Adapter adapter;
  std::optional<std::pair<io::Picture, adapt::Choice>> peak;
  const auto reader = io::open(input);
  survey::read_pictures(*reader, [&](const io::Picture& picture) {
    const colour::Signal signal = signal_of(picture.shown_as);
    const adapt::PictureSize size{picture.unit.format.width, picture.unit.format.height};
    adapter.follow(picture.metadata, {signal.transfer, signal.primaries, size}, picture.duration);
    if (chart_picture(picture, content)) peak.emplace(picture, adapter.choice());
    if (stills.contains(picture.frame)) {
      content.stills.push_back(still_of(picture, adapter.choice(), content, options.display_peak));
    }
    progress.show(reader->progress());
    return true;
  });
  if (peak) {
    put_among(content.stills, still_of(peak->first, peak->second, content, options.display_peak));
  }
}

}  // namespace hdrcast::report
