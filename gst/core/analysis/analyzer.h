// Makes each picture's messages as it passes, with no delay.
#pragma once

#include "core/analysis/image_level.h"
#include "core/analysis/scene_cuts.h"
#include "core/dm/blocks.h"
#include "core/metadata/message.h"

namespace hdrcast::analysis {

// Of the formats asked for, those that describe an HDR picture as it is.
metadata::FormatSet makeable(metadata::FormatSet wanted);

// Whether what is made of the format goes with such a picture.
bool is_made_for(metadata::Format format, colour::Transfer transfer);

struct Recipe {
  metadata::FormatSet formats = only(metadata::Format::hdr_vivid);
  // The formats that get curves as well as statistics.
  metadata::FormatSet curves = only(metadata::Format::hdr_vivid);
  double target_peak = 500;  // cd/m², of the display that HDR curves are made for.
  std::span<const dm::TrimPass> trims;
  bool active_area = true;
  std::chrono::nanoseconds smoothing = std::chrono::milliseconds(400);  // The time constant.
  metadata::StaticMetadata stated;

  // The PQ signal above which a curve need keep no room. Subsampled chroma makes the edges of pure
  // colours overshoot by far, and no mastering display showed that.
  [[nodiscard]] double ceiling() const;
};

// What messages are made of, for one picture or for a whole scene.
struct Portrait {
  Levels levels;
  ImageLevel image_level;
  Bars bars;
};

dm::ActiveArea area_within(const Bars& bars);

// What a format supplies so that it can be made. Writing is strict, and throws.
struct Maker {
  metadata::Message (*make)(const Portrait&, const Recipe&);
};

metadata::Messages messages_for(const Portrait& portrait, const Recipe& recipe);

class Analyzer {
 public:
  struct Result {
    metadata::Messages messages;
    bool cut = false;  // The picture begins a scene, and is not the first.
  };

  // Pictures come in display order.
  Result follow(const Statistics& picture, Seconds frame_duration, const Recipe& recipe);

  // Earlier pictures no longer count.
  void forget() { *this = {}; }

 private:
  bool started_ = false;
  SceneCutDetector cuts_;
  LevelFilter levels_;
  ImageLevelFilter image_level_;
};

}  // namespace hdrcast::analysis
