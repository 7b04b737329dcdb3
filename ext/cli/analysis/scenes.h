// Decodes a whole file, and cuts it into scenes.
#pragma once

#include <functional>

#include "cli/io/reader.h"
#include "core/analysis/meter.h"
#include "core/analysis/scene_pool.h"

namespace hdrcast::cli {

// analysis::messages_for(portrait, recipe) is its automatic metadata.
struct AnalysedScene {
  std::uint64_t first = 0;  // Frames, in display order.
  std::uint64_t count = 0;
  std::optional<analysis::Portrait> portrait;  // Empty for a stretch of SDR.
};

struct SceneAnalysis {
  // Never empty. Together they cover every frame, also those that could not be decoded.
  std::vector<AnalysedScene> scenes;
  std::uint64_t frames = 0;
  std::uint64_t undecoded = 0;
  std::uint64_t sdr = 0;
  double max_cll = 0;  // cd/m²
  double max_fall = 0;

  [[nodiscard]] const AnalysedScene& scene_of(std::uint64_t frame) const;
};

// A scene also ends with its programme. Throws UsageError unless some pictures are PQ or HLG.
SceneAnalysis analyse_scenes(const io::Input& input, const std::function<void(double)>& progress,
                             const analysis::MeterSettings& settings = {.threads = 0});

}  // namespace hdrcast::cli
