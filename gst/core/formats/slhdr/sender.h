// Chooses the SL-HDR1 message for each HDR picture, and the plan that makes its SDR picture.
#pragma once

#include "core/analysis/meter.h"
#include "core/analysis/scene_cuts.h"
#include "core/formats/slhdr/filter.h"
#include "core/formats/slhdr/gamut_choice.h"
#include "core/metadata/message.h"

namespace hdrcast::slhdr {

enum class PayloadMode : std::uint8_t {
  parameters = parameter_mode,
  tables = table_mode,
};

struct SenderSettings : Overrides {
  double mastering_peak = 0;  // cd/m². 0: the input's.
  PayloadMode payload_mode = PayloadMode::parameters;
  double saturation = 0.925;  // Table F.1. The 1 / 1.2 of C.2.3 looks washed out with k = 0.
  double cb_injection = 0;    // C.2.3
  double cr_injection = 0.1;
  // The standard's 0.8 leaves no room for a highlight, so one that appears moves the whole curve.
  double white_stretch = 0;
  bool exact = false;
  GamutMethod gamut_method = GamutMethod::automatic;
  std::string gamut_parameters;
};

struct Conversion {
  colour::Signal input;   // PQ or HLG.
  colour::Signal output;  // SDR, in BT.709 or BT.2020 primaries.
  metadata::MasteringDisplay mastering;
};

// The mastering display to signal: the stated one if it is usable, with the peak of the settings if
// they have one. Its peak is one that receivers do not round (eq. A.9).
metadata::MasteringDisplay mastering_for(const std::optional<metadata::MasteringDisplay>& stated,
                                         const SenderSettings& settings);

class Sender {
 public:
  struct Decision {
    metadata::MessagePtr message;  // The same object for as long as its bytes stay the same.
    bool begins_scene = false;
    std::optional<std::string> advice;  // About the settings.
  };

  Decision decide(const pixel::SourceFrame& frame, const Conversion& conversion,
                  const SenderSettings& settings, const analysis::MeterSettings& metering,
                  std::chrono::nanoseconds elapsed);

  // Earlier pictures no longer count.
  void forget();

 private:
  analysis::Meter meter_;
  analysis::SceneCutDetector cuts_;
  TemporalFilter filter_;
  metadata::MessagePtr last_;
};

// `message` is one of a Sender's.
plan::Plan make_plan(const metadata::Message& message, const colour::Signal& input,
                     const colour::Signal& output);

}  // namespace hdrcast::slhdr
