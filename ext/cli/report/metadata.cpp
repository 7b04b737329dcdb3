// The part of a report that needs no decoder.
#include <algorithm>
#include <filesystem>
#include <set>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/report/content.h"
#include "cli/rules/checker.h"
#include "cli/survey/pass.h"
#include "core/base/time.h"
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

void survey_stream(const io::Input& input, Content& content, cli::Progress& progress) {
  const auto reader = io::open(input);
  rules::Checker checker;
  const auto take = [&](const io::Picture& picture) {
    if (content.summary.pictures == 0) content.track = reader->track();
    content.summary.add(picture);
    checker.add(reader->track(), picture);
    progress.show(reader->progress() / 2);
    return true;
  };
  const auto loose_faults = survey::read_pictures(*reader, take, &content.summary.damage.lost);
  if (content.summary.pictures == 0) {
    throw cli::InputError(input.location + " has no picture that can be read" +
                          (loose_faults.empty() ? "" : ": " + loose_faults.back()));
  }
  checker.finish(reader->track(), loose_faults);
  content.mastering = first_mastering(content.summary);
  content.findings = checker.findings().list();
  content.errors = checker.findings().broken(rules::Severity::error);
  content.advice = checker.findings().broken(rules::Severity::advice);
}

std::optional<std::size_t> scene_at(const survey::Summary& summary, std::uint64_t frame) {
  const auto& scenes = summary.scenes;
  const auto after = std::ranges::upper_bound(scenes, frame, {}, &survey::Scene::first_frame);
  if (after == scenes.begin() || frame >= (after - 1)->first_frame + (after - 1)->frames) return {};
  return after - 1 - scenes.begin();
}

// With room for all scenes, each has a still, and a long one a still for every two seconds as far
// as the room goes. Otherwise they are spread over the stream.
std::set<std::uint64_t> frames_of_stills(const survey::Summary& summary, std::uint64_t room) {
  std::set<std::uint64_t> frames;
  const auto spread = [&](std::uint64_t first, std::uint64_t count, std::uint64_t parts) {
    for (std::uint64_t i = 0; i < parts; ++i) {
      frames.insert(first + (2 * i + 1) * count / (2 * parts));
    }
  };
  if (summary.scene_count > room) {
    spread(0, summary.pictures, room);
    return frames;
  }
  const double pictures = summary.pictures;
  const double spare =
      std::min<double>(room - summary.scene_count, summary.duration / std::chrono::seconds(2));
  for (const survey::Scene& scene : summary.scenes) {
    const auto more = static_cast<std::uint64_t>(spare * (scene.frames - 1) / pictures);
    spread(scene.first_frame, scene.frames, 1 + more);
  }
  return frames;
}

// Picks one frame from each of so many equal parts. A random access point is the cheapest to
// decode.
class Sampler {
 public:
  Sampler(std::uint64_t parts, std::uint64_t pictures) : parts_(parts), pictures_(pictures) {}

  void follow(const io::Picture& picture, std::vector<std::uint64_t>& frames) {
    if (parts_ == 0 || parts_ >= pictures_) return;
    if (picture.frame * parts_ / pictures_ >= frames.size()) {
      frames.push_back(picture.frame);
      settled_ = false;
    }
    const bool cheap = picture.unit.picture && picture.unit.picture->random_access;
    if (cheap && !std::exchange(settled_, true)) frames.back() = picture.frame;
  }

 private:
  std::uint64_t parts_;
  std::uint64_t pictures_;
  bool settled_ = false;
};

// As hdr-auto takes it: SDR where nothing is stated.
colour::Signal signal_of(const metadata::ColourCodes& codes) {
  const GstVideoColorimetry colorimetry = meta::to_colorimetry(codes);
  return media::signal_of(colorimetry,
                          media::transfer_of(colorimetry.transfer).value_or(colour::Transfer::sdr),
                          GST_VIDEO_FORMAT_I420_10LE);
}

Still still_of(const io::Picture& picture, const adapt::Choice& choice, double display_peak) {
  const colour::Signal signal = signal_of(picture.shown_as);
  Still still{.frame = picture.frame, .format = choice.format(), .transfer = signal.transfer};
  if (still.format) still.stated = survey::light_of(picture.metadata, *still.format);
  const adapt::PictureSize size{picture.unit.format.width, picture.unit.format.height};
  for (const double peak : std::set{colour::sdr_peak, display_peak, adapt::usual_display_peak}) {
    still.curves.push_back({peak, scope::trace_curve(choice, {peak}, signal, size)});
  }
  return still;
}

void chart_stream(const io::Input& input, const Options& options, Content& content,
                  cli::Progress& progress) {
  const survey::Summary& summary = content.summary;
  content.columns.resize(std::min(summary.pictures, Content::max_columns));
  const std::set<std::uint64_t> stills = frames_of_stills(summary, options.stills);
  adapt::Adapter adapter;
  Sampler sampler(options.samples, summary.pictures);
  Duration time{};
  const auto reader = io::open(input);
  survey::read_pictures(*reader, [&](const io::Picture& picture) {
    const metadata::PictureMetadata& metadata = picture.metadata;
    Column& column = content.column_of(picture.frame);
    ++column.pictures;
    for (const metadata::Format format : summary.formats()) {
      if (metadata.standing(format).in_force()) ++column.in_force[index_of(format)];
    }
    if (const auto format = survey::leading_format(metadata)) {
      column.stated.add(survey::light_of(metadata, *format));
      content.stating.set(index_of(*format));
    }
    sampler.follow(picture, content.sampled);
    const colour::Signal signal = signal_of(picture.shown_as);
    const adapt::PictureSize size{picture.unit.format.width, picture.unit.format.height};
    adapter.follow(metadata, {signal.transfer, signal.primaries, size}, picture.duration);
    if (stills.contains(picture.frame)) {
      Still& still =
          content.stills.emplace_back(still_of(picture, adapter.choice(), options.display_peak));
      still.time = time;
      still.scene = scene_at(summary, still.frame);
    }
    time = time_sum(time, picture.duration);
    progress.show((1 + reader->progress()) / 2);
    return true;
  });
}

}  // namespace

Content read_metadata(const io::Input& input, const Options& options) {
  Content content{.name = std::filesystem::path(input.location).filename()};
  cli::Progress progress("Reading");
  survey_stream(input, content, progress);
  chart_stream(input, options, content, progress);
  return content;
}

}  // namespace hdrcast::report
