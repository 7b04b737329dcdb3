// The part of a report that needs decoded pictures.
#include <fmt/core.h>

#include <algorithm>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/decoder.h"
#include "cli/io/mapped_frame.h"
#include "cli/report/passes.h"
#include "cli/report/thumbnailer.h"
#include "cli/rules/pixels.h"
#include "core/drawing/words.h"
#include "core/scope/probe.h"
#include "media/video_caps.h"

namespace hdrcast::report {
namespace {

using colour::Transfer;

// The grid that hdr-analyze has.
constexpr int grid_columns = 960;
constexpr int grid_rows = 540;

const scope::Readings& read(const io::Frame& frame, scope::Probe& probe) {
  const auto [signal, remark] = io::colour_of(
      frame.sample.get(), std::array{Transfer::sdr, Transfer::pq, Transfer::hlg, Transfer::linear});
  if (!signal) throw cli::InputError(remark + " These pictures cannot be measured");
  const io::MappedFrame mapped(frame.sample.get());
  const adapt::Choice choice =
      adapt::Adapter().follow(frame.picture.metadata, {signal->transfer}, {});
  probe.prepare(scope::mastered_light(choice, *signal));
  return probe.read(mapped.pixels(), grid_columns, grid_rows);
}

survey::Light light_of(const scope::Readings& readings) {
  const analysis::Histogram& levels = readings.histogram;
  return {colour::nits_from_pq(levels.min()), drawing::as_read(levels.mean_nits()),
          drawing::as_read(colour::nits_from_pq(levels.max()))};
}

void count(const io::Picture& picture, const survey::Light& light, Content& content) {
  content.column_of(picture).measured.add(light);
  content.measured.add(light);
  ++content.measured_pictures;
  const double nits = light.max.value_or(0);
  if (!content.measured_peak || nits > content.measured_peak->nits) {
    content.measured_peak = {picture.place(), nits};
  }
}

// All outside the outages, or the `frames`, which are in order. It notes undamaged ones that the
// decoder cannot make.
void decode(const io::Input& input, std::optional<std::span<const std::uint64_t>> frames,
            Content& content, const std::function<void(const io::Frame&, bool is_spoilt)>& take) {
  if (frames && frames->empty()) return;
  const survey::Damage& damage = content.summary.damage;
  io::Selection selection = rules::around_outages(damage);
  if (frames) {
    selection = {[&](std::uint64_t frame) { return std::ranges::binary_search(*frames, frame); },
                 frames->back()};
  }
  cli::Progress progress("Decoding");
  io::Decoder decoder(input, selection);
  std::uint64_t asked = 0;
  std::uint64_t given = 0;
  decoder.on_picture = [&](const io::Picture& picture) {
    asked += (!frames || selection.wanted(picture.frame)) && !damage.spoils(picture);
  };
  while (const auto frame = decoder.next()) {
    const bool is_spoilt = damage.spoils(frame->picture);
    given += !is_spoilt;
    take(*frame, is_spoilt);
    progress.show(decoder.progress());
  }
  if (given < asked) {
    content.notes.push_back(
        fmt::format("The decoder gave only {} of the {} pictures asked of it.", given, asked));
  }
}

void add_thumbnail(const io::Frame& frame, std::optional<Thumbnailer>& thumbnailer, Still& still,
                   Content& content) {
  try {
    if (thumbnailer) still.thumbnail = thumbnailer->address_of(frame.sample.get());
  } catch (const cli::SetupError& error) {
    content.notes.push_back(fmt::format("No thumbnails. {}.", error.what()));
    thumbnailer.reset();
  }
}

}  // namespace

void measure_all(const io::Input& input, Content& content) {
  scope::Probe probe;
  SceneLister scenes;
  rules::PixelRules rules;
  decode(input, std::nullopt, content, [&](const io::Frame& frame, bool is_spoilt) {
    if (is_spoilt) return;
    const scope::Readings& readings = read(frame, probe);
    const survey::Light light = light_of(readings);
    count(frame.picture, light, content);
    scenes.add(frame.picture, readings, light);
    rules.add(frame, content.findings);
  });
  if (content.measured_pictures == 0) return;
  rules.finish(content.findings);
  content.compared = rules.compared();
  content.scenes = scenes.finish(content.summary.pictures);
}

void measure_some(const io::Input& input, std::span<const std::uint64_t> frames, Content& content) {
  scope::Probe probe;
  decode(input, frames, content, [&](const io::Frame& frame, bool is_spoilt) {
    if (!is_spoilt) count(frame.picture, light_of(read(frame, probe)), content);
  });
}

void decode_stills(const io::Input& input, const std::function<bool(std::uint64_t)>& is_counted,
                   Content& content) {
  std::vector<std::uint64_t> frames;
  frames.reserve(content.stills.size());
  for (const Still& still : content.stills) frames.push_back(still.frame);
  scope::Probe probe;
  std::optional<Thumbnailer> thumbnailer(content.track.turn);
  decode(input, frames, content, [&](const io::Frame& frame, bool is_spoilt) {
    Still& still = *std::ranges::find(content.stills, frame.picture.frame, &Still::frame);
    if (!is_spoilt) {
      still.measured = light_of(read(frame, probe));
      if (!is_counted(still.frame)) count(frame.picture, still.measured, content);
    }
    add_thumbnail(frame, thumbnailer, still, content);
  });
}

}  // namespace hdrcast::report
