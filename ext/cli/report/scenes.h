// The scenes of a report: from the metadata, and from the pictures if all are decoded.
#pragma once

#include "cli/io/pictures.h"
#include "cli/report/cuts.h"
#include "cli/survey/scenes.h"

namespace hdrcast::report {

struct Scene : survey::Scene {
  survey::LightRange measured;
};

struct Scenes {
  // Empty beyond the list.
  [[nodiscard]] std::optional<std::size_t> index_at(std::uint64_t frame) const;

  std::vector<Scene> list;  // The first survey::Summary::max_scenes of them.
  std::uint64_t count = 0;
  bool are_from_pictures = false;
};

// A scene begins at a cut in the pictures, or at a step in the metadata.
class SceneLister {
 public:
  // In display order. A picture that is left out belongs to the scene before it.
  void add(const io::Picture& picture, const scope::Readings& readings, const survey::Light& light);
  Scenes finish(std::uint64_t pictures);

 private:
  struct Waiting {
    io::Place place;
    bool steps = false;
    std::optional<metadata::Format> format;
    survey::Light stated;
    survey::Light measured;
  };

  bool begins_scene(const Waiting& picture);
  void list_oldest();

  survey::SceneFinder steps_;
  CutFinder cuts_;
  std::deque<Waiting> waiting_;  // For the verdict on a cut.
  Scenes scenes_{.are_from_pictures = true};
  Duration start_{};       // Of the last scene,
  bool has_step_ = false;  // and whether the metadata has stepped in it.
};

}  // namespace hdrcast::report
