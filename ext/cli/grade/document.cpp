#include "cli/grade/document.h"

#include <algorithm>

#include "cli/analysis/scenes.h"
#include "cli/console.h"
#include "cli/errors.h"
#include "core/formats/vivid/syntax.h"

namespace hdrcast::grade {

const Scene& Analysis::scene_of(std::uint64_t frame) const {
  return *std::prev(std::ranges::upper_bound(scenes, frame, {}, &Scene::first));
}

Analysis analyse(const Clip& clip, double target_peak) {
  cli::Progress progress("Analysing");
  const cli::SceneAnalysis found =
      cli::analyse_scenes(clip.input, [&](double done) { progress.show(done); });
  const analysis::Recipe recipe{.target_peak = target_peak};
  Analysis result{clip.identity, target_peak};
  for (const cli::AnalysedScene& scene : found.scenes) {
    if (!scene.portrait) {
      throw cli::UsageError("The input is SDR from frame " + std::to_string(scene.first) +
                            " on. Only PQ and HLG pictures can be graded.");
    }
    const auto message = messages_for(*scene.portrait, recipe).find(metadata::Format::hdr_vivid);
    result.scenes.push_back({scene.first, scene.count, message->get<vivid::Metadata>()});
  }
  return result;
}

Grade grade_at(std::uint64_t frame, const Analysis& analysis, const Grades& grades) {
  auto found = grades.find({Scope::frame, frame});
  if (found == grades.end()) found = grades.find({Scope::scene, analysis.scene_of(frame).first});
  return found == grades.end() ? Grade{} : found->second;
}

metadata::MessagePtr message_of(const vivid::Metadata& metadata) {
  return metadata::read_message(vivid::write(metadata));
}

}  // namespace hdrcast::grade
