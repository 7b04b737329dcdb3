// A clip's scenes with their automatic metadata, and the grades that have been made of them.
#pragma once

#include <map>

#include "cli/grade/clip.h"
#include "core/director/fitting.h"

namespace hdrcast::grade {

using director::Grade;

struct Scene {
  std::uint64_t first = 0;
  std::uint64_t count = 0;
  vivid::Metadata automatic;
  bool is_sdr = false;  // It gets no metadata, and `automatic` is another scene's.
};

// It does not change while the clip is graded.
struct Analysis {
  ClipIdentity clip;
  double target_peak = 0;     // cd/m², of the HDR set.
  std::vector<Scene> scenes;  // They cover every frame, in order.

  [[nodiscard]] const Scene& scene_of(std::uint64_t frame) const;
};

enum class Scope : std::uint8_t { scene, frame };

// What a grade applies to.
struct Place {
  Scope scope = Scope::scene;
  std::uint64_t frame = 0;  // Of a scene, its first.

  auto operator<=>(const Place&) const = default;
};

// Each has a legal curve. A frame's grade takes the place of its scene's.
using Grades = std::map<Place, Grade>;

struct Document {
  Analysis analysis;
  Grades grades;
};

// Decodes the whole clip.
Analysis analyse(const Clip& clip, double target_peak);

// One that counts the hidden pictures too, for the clip as it is shown.
Document trimmed(const Document& whole, const ClipIdentity& clip, const Untrimmed& untrimmed);

Grade grade_at(std::uint64_t frame, const Analysis& analysis, const Grades& grades);

metadata::MessagePtr message_of(const vivid::Metadata& metadata);

}  // namespace hdrcast::grade
