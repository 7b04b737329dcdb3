#include "cli/grade/document.h"

#include <algorithm>

#include "cli/analysis/scenes.h"
#include "cli/console.h"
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
  const auto& some_hdr = *std::ranges::find_if(
      found.scenes, [](const auto& scene) { return scene.portrait.has_value(); });
  for (const cli::AnalysedScene& scene : found.scenes) {
    const auto& portrait = (scene.portrait ? scene : some_hdr).portrait;
    const auto message = messages_for(portrait.value(), recipe).find(metadata::Format::hdr_vivid);
    result.scenes.push_back(
        {scene.first, scene.count, message->get<vivid::Metadata>(), !scene.portrait});
  }
  return result;
}

Document trimmed(const Document& whole, const ClipIdentity& clip, const Untrimmed& untrimmed) {
  const auto shown_before = [&](std::uint64_t frame) {
    return frame - (std::ranges::lower_bound(untrimmed.hidden, frame) - untrimmed.hidden.begin());
  };
  Document document{{clip, whole.analysis.target_peak}};
  for (Scene scene : whole.analysis.scenes) {
    const std::uint64_t end = shown_before(scene.first + scene.count);
    scene.first = shown_before(scene.first);
    scene.count = end - scene.first;
    if (scene.count > 0) document.analysis.scenes.push_back(std::move(scene));
  }
  for (const auto& [place, grade] : whole.grades) {
    const std::uint64_t count =
        place.scope == Scope::scene ? whole.analysis.scene_of(place.frame).count : 1;
    const std::uint64_t first = shown_before(place.frame);
    if (shown_before(place.frame + count) > first) document.grades[{place.scope, first}] = grade;
  }
  return document;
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
