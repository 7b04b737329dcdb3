#include "cli/analysis/scenes.h"

#include <algorithm>

#include "cli/analysis/frame_meter.h"
#include "cli/errors.h"
#include "cli/io/decoder.h"
#include "core/colour/transfer.h"

namespace hdrcast::cli {
namespace {

bool in_one_programme(const io::Frame& a, const io::Frame& b) {
  return a.picture.metadata.programme == b.picture.metadata.programme &&
         gst_caps_is_equal(gst_sample_get_caps(a.sample.get()),
                           gst_sample_get_caps(b.sample.get()));
}

}  // namespace

const AnalysedScene& SceneAnalysis::scene_of(std::uint64_t frame) const {
  return *std::prev(std::ranges::upper_bound(scenes, frame, {}, &AnalysedScene::first));
}

SceneAnalysis analyse_scenes(const io::Input& input, const std::function<void(double)>& progress,
                             const analysis::MeterSettings& settings) {
  SceneAnalysis result;
  io::Decoder decoder(input);
  decoder.on_picture = [&](const io::Picture&) { ++result.frames; };
  FrameMeter meter(settings);
  analysis::SceneCutDetector cuts;
  std::optional<analysis::ScenePool> pool;
  std::uint64_t first = 0;
  std::uint64_t decoded = 0;
  const auto close_scene = [&](std::uint64_t end) {
    result.scenes.push_back({first, end - first, std::nullopt});
    if (pool) result.scenes.back().portrait = pool->portrait();
    if (!pool) result.sdr += end - first;
    pool.reset();
    first = end;
  };

  std::optional<io::Frame> before;
  while (auto frame = decoder.next()) {
    const bool begins_programme = before && !in_one_programme(*before, *frame);
    if (begins_programme) {
      meter.forget();
      cuts.forget();
    }
    const std::optional<analysis::Statistics> picture = meter.measure(frame->sample.get());
    const bool begins_scene = picture ? cuts.follow(*picture).cut : begins_programme;
    if (begins_scene && before) close_scene(frame->picture.frame);
    if (picture) {
      if (!pool) pool.emplace();
      pool->add(*picture);
      result.max_cll = std::max(result.max_cll, colour::nits_from_pq(picture->max_rgb.max()));
      result.max_fall = std::max(result.max_fall, picture->max_rgb.mean_nits());
    }
    ++decoded;
    before = std::move(frame);
    progress(decoder.progress());
  }
  if (decoded == 0) throw InputError("No picture of " + input.location + " can be decoded");
  close_scene(result.frames);
  if (result.sdr == result.frames) {
    throw UsageError("The input is SDR. Only PQ and HLG pictures can be analysed.");
  }
  result.undecoded = result.frames - decoded;
  return result;
}

}  // namespace hdrcast::cli
