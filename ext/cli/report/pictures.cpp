// The part of a report that needs decoded pictures.
#include <fmt/core.h>

#include <algorithm>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/decoder.h"
#include "cli/io/mapped_frame.h"
#include "cli/report/content.h"
#include "cli/report/thumbnailer.h"
#include "core/drawing/words.h"
#include "core/scope/probe.h"
#include "media/video_caps.h"

namespace hdrcast::report {
namespace {

using colour::Transfer;

// The grid that hdr-analyze has.
constexpr int grid_columns = 960;
constexpr int grid_rows = 540;

survey::Light measure(const io::Frame& frame, scope::Probe& probe) {
  const auto [signal, remark] = io::colour_of(
      frame.sample.get(), std::array{Transfer::sdr, Transfer::pq, Transfer::hlg, Transfer::linear});
  if (!signal) throw cli::InputError(remark + " These pictures cannot be measured");
  const io::MappedFrame mapped(frame.sample.get());
  const adapt::Choice choice =
      adapt::Adapter().follow(frame.picture.metadata, {signal->transfer}, {});
  probe.prepare(scope::mastered_light(choice, *signal));
  const analysis::Histogram& levels =
      probe.read(mapped.pixels(), grid_columns, grid_rows).histogram;
  return {colour::nits_from_pq(levels.min()), drawing::as_read(levels.mean_nits()),
          drawing::as_read(colour::nits_from_pq(levels.max()))};
}

// In order.
std::vector<std::uint64_t> wanted_frames(const Content& content) {
  std::vector<std::uint64_t> frames = content.sampled;
  for (const Still& still : content.stills) frames.push_back(still.frame);
  std::ranges::sort(frames);
  frames.erase(std::ranges::unique(frames).begin(), frames.end());
  return frames;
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

void decode(const io::Input& input, const Options& options, Content& content) {
  const std::vector<std::uint64_t> frames = wanted_frames(content);
  io::Selection selection;
  std::uint64_t expected = content.summary.pictures;
  if (std::cmp_less(options.samples, expected)) {
    if (frames.empty()) return;
    selection = {[&](std::uint64_t frame) { return std::ranges::binary_search(frames, frame); },
                 frames.back()};
    expected = frames.size();
  }
  cli::Progress progress("Decoding");
  io::Decoder decoder(input, selection);
  scope::Probe probe;
  std::optional<Thumbnailer> thumbnailer(std::in_place);
  while (const auto frame = decoder.next()) {
    const survey::Light light = measure(*frame, probe);
    content.column_of(frame->picture.frame).measured.add(light);
    content.measured.add(light);
    ++content.measured_pictures;
    const auto still = std::ranges::find(content.stills, frame->picture.frame, &Still::frame);
    if (still != content.stills.end()) {
      still->measured = light;
      add_thumbnail(*frame, thumbnailer, *still, content);
    }
    progress.show(decoder.progress());
  }
  if (content.measured_pictures < expected) {
    content.notes.push_back(fmt::format("The decoder gave only {} of the {} pictures asked of it.",
                                        content.measured_pictures, expected));
  }
}

}  // namespace

void read_pictures(const io::Input& input, const Options& options, Content& content) {
  const auto give_up = [&](std::string_view reason) {
    content.notes.push_back(fmt::format("No {}thumbnails or measurements. {}.",
                                        content.measured_pictures > 0 ? "further " : "", reason));
  };
  if (options.no_decode) {
    give_up("The report was made with --no-decode");
    return;
  }
  try {
    decode(input, options, content);
  } catch (const cli::SetupError& error) {
    give_up(error.what());
  } catch (const cli::InputError& error) {
    give_up(error.what());
  }
}

}  // namespace hdrcast::report
