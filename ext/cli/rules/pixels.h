// The statistics in the metadata against those of the decoded pictures.
//
// A message may describe its picture, a whole scene, or a filtered course, and tools take the
// average in light or in PQ. So the verdict is on a stretch: a scene, or enough of them for a
// second.
#pragma once

#include "cli/io/decoder.h"
#include "cli/rules/findings.h"
#include "cli/survey/damage.h"
#include "cli/survey/scenes.h"
#include "core/analysis/meter.h"

namespace hdrcast::rules {

class PixelRules {
 public:
  // In display order. It passes over a picture that is neither PQ nor HLG.
  void add(const io::Frame& decoded, Findings& findings);
  void finish(Findings& findings);

  // The pictures that had anything to compare.
  [[nodiscard]] std::uint64_t compared() const { return compared_; }

 private:
  // Levels are PQ signals.
  struct Excess {
    void add(const io::Picture& picture, double measured_level, double stated_level);

    std::uint64_t pictures = 0;
    io::Place first;
    double measured = 0;  // At that frame.
    double stated = 0;
    bool lasted = false;
    // The pictures up to now that are all too bright.
    struct {
      std::uint64_t pictures = 0;
      Duration length{};
      double first_level = 0;
    } run;
  };

  struct Stretch {
    io::Place first;
    std::uint64_t pictures = 0;
    Excess area;
    Excess highlights;
    double lowest_stated_max = 1;
    double highest_max = 0;
    double stated_average_sum = 0;
    double lowest_average = 1;
    double highest_average = 0;
  };

  // `lit_share` is the part of the picture that is not black bars.
  void add(const io::Picture& picture, const analysis::Statistics& measured, double lit_share,
           Findings& findings);
  static void judge(metadata::Format format, const Stretch& stretch, Findings& findings);
  void close_stretches(Findings& findings);

  analysis::Meter meter_;
  survey::SceneFinder scenes_;
  std::array<Stretch, metadata::all_formats.size()> stretches_;
  Duration length_{};
  double last_average_ = 1;    // Of the last picture,
  double average_before_ = 1;  // and of the one before these stretches.
  bool has_judged_ = false;
  std::uint64_t compared_ = 0;
};

// Leaves out the outages. A decoder that is led through one can spoil whole pictures after it.
io::Selection around_outages(const survey::Damage& damage);

// Decodes the file, and runs those rules on its undamaged pictures. Returns PixelRules::compared().
std::uint64_t check_pixels(const io::Input& input, const survey::Damage& damage,
                           Findings& findings);

}  // namespace hdrcast::rules
