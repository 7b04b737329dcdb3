#include "cli/analysis/scenes.h"

#include <algorithm>

#include "cli/analysis/frame_meter.h"
#include "cli/errors.h"
#include "cli/io/decoder.h"
#include "core/colour/transfer.h"

namespace hdrcast::cli {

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
  analysis::ScenePool pool;
  std::uint64_t first = 0;
  std::uint64_t decoded = 0;
  const auto close_scene = [&](std::uint64_t end) {
    result.scenes.push_back({first, end - first, std::exchange(pool, {}).portrait()});
    first = end;
  };

  while (const auto frame = decoder.next()) {
    const analysis::Statistics picture = meter.measure(frame->sample.get());
    if (cuts.begins_scene(picture) && decoded > 0) close_scene(frame->picture.frame);
    pool.add(picture);
    ++decoded;
    result.max_cll = std::max(result.max_cll, colour::nits_from_pq(picture.max_rgb.max()));
    result.max_fall = std::max(result.max_fall, picture.max_rgb.mean_nits());
    progress(decoder.progress());
  }
  if (decoded == 0) throw InputError("No picture of " + input.location + " can be decoded");
  close_scene(result.frames);
  result.undecoded = result.frames - decoded;
  return result;
}

}  // namespace hdrcast::cli
