// Chooses the SL-HDR1 message for each picture, and the plan that makes its SDR picture.
#pragma once

#include "core/analysis/meter.h"
#include "core/analysis/scene_cuts.h"
#include "core/formats/slhdr/assumed_peak.h"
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
  colour::Signal input;   // PQ, HLG or SDR.
  colour::Signal output;  // SDR, in BT.709 or BT.2020 primaries.
  metadata::StaticMetadata stated;
  metadata::MessagePtr source_message;  // The SL-HDR1 that an SDR picture came with, if any.
};

class Sender {
 public:
  struct Decision {
    metadata::MessagePtr message;  // The same object for as long as its bytes stay the same.
    bool begins_scene = false;
    bool new_mastering = false;  // The message before named another mastering display.
    std::vector<std::string> advice;
  };

  Decision decide(const pixel::SourceFrame& frame, const Conversion& conversion,
                  const SenderSettings& settings, const analysis::MeterSettings& metering,
                  std::chrono::nanoseconds elapsed);

  // Earlier pictures no longer count, as when a programme starts.
  void forget();

 private:
  Info follow_hdr(const pixel::SourceFrame& frame, const Conversion& conversion,
                  const SenderSettings& settings, const analysis::MeterSettings& metering,
                  std::chrono::nanoseconds elapsed, Decision& decision);

  analysis::Meter meter_;
  analysis::SceneCutDetector cuts_;
  TemporalFilter filter_;
  AssumedPeak assumed_peak_;
  metadata::MessagePtr last_;
};

// `message` is one of a Sender's. SDR input keeps its light.
plan::Plan make_plan(const metadata::Message& message, const colour::Signal& input,
                     const colour::Signal& output);

}  // namespace hdrcast::slhdr
