#include "cli/report/scenes.h"

#include <algorithm>

#include "cli/survey/summary.h"

namespace hdrcast::report {
namespace {

// No shot is shorter, and metadata that is filtered steps within this time of its cut.
constexpr Duration moment = std::chrono::milliseconds(200);

}  // namespace

std::optional<std::size_t> Scenes::index_at(std::uint64_t frame) const {
  const auto after = std::ranges::upper_bound(list, frame, {}, &Scene::first_frame);
  if (after == list.begin() || frame >= (after - 1)->first_frame + (after - 1)->frames) return {};
  return after - 1 - list.begin();
}

bool SceneLister::begins_scene(const Waiting& picture) {
  const bool cut = cuts_.judge_next();
  const bool is_recent = scenes_.count > 0 && picture.place.time - start_ < moment;
  const bool begins = is_recent ? picture.steps && has_step_ : cut || picture.steps;
  if (begins) start_ = picture.place.time;
  has_step_ = picture.steps || (has_step_ && !begins);
  return begins;
}

void SceneLister::list_oldest() {
  constexpr std::size_t most = survey::Summary::max_scenes;
  const Waiting picture = waiting_.front();
  waiting_.pop_front();
  std::vector<Scene>& list = scenes_.list;
  if (begins_scene(picture) && scenes_.count++ <= most) {
    const io::Place start = list.empty() ? io::Place() : picture.place;
    if (!list.empty()) list.back().frames = start.frame - list.back().first_frame;
    if (list.size() < most) list.push_back({{.first_frame = start.frame, .start = start.time}});
  }
  if (scenes_.count > most) return;
  Scene& scene = list.back();
  scene.measured.add(picture.measured);
  if (!scene.format) scene.format = picture.format;
  scene.light.add(picture.stated);
}

void SceneLister::add(const io::Picture& picture, const scope::Readings& readings,
                      const survey::Light& light) {
  const auto format = survey::leading_format(picture.metadata);
  waiting_.push_back({picture.place(), steps_.begins_scene(picture.metadata), format,
                      format ? survey::light_of(picture.metadata, *format) : survey::Light(),
                      light});
  cuts_.add(readings);
  if (waiting_.size() > CutFinder::reach) list_oldest();
}

Scenes SceneLister::finish(std::uint64_t pictures) {
  while (!waiting_.empty()) list_oldest();
  std::vector<Scene>& list = scenes_.list;
  if (!list.empty() && list.size() == scenes_.count) {
    list.back().frames = std::max(pictures, list.back().first_frame + 1) - list.back().first_frame;
  }
  return std::move(scenes_);
}

}  // namespace hdrcast::report
