// Chooses the SL-HDR1 message for each picture, and the plan that makes its SDR picture.
#pragma once

#include "core/adapt/look.h"
#include "core/analysis/meter.h"
#include "core/formats/slhdr/assumed_peak.h"
#include "core/formats/slhdr/filter.h"
#include "core/formats/slhdr/gamut_choice.h"
#include "core/formats/slhdr/house_look.h"
#include "core/metadata/message.h"

namespace hdrcast::slhdr {

enum class PayloadMode : std::uint8_t {
  parameters = parameter_mode,
  tables = table_mode,
};

// A little below that of other conversions, since here a bright colour has only the room above it.
inline constexpr double usual_sdr_white = 0.83;

struct SenderSettings : Overrides {
  double mastering_peak = 0;  // cd/m². 0: the input's.
  PayloadMode payload_mode = PayloadMode::parameters;
  double sdr_white = usual_sdr_white;  // 0: the curve follows the scene.
  double saturation = 1;               // The 1 / 1.2 of C.2.3 looks washed out with k = 0.
  double cb_injection = 0;             // C.2.3
  double cr_injection = 0.1;
  // The standard's 0.8 leaves no room for a highlight, so one that appears moves the whole curve.
  double white_stretch = 0;
  bool exact = false;
  GamutMethod gamut_method = GamutMethod::automatic;
  std::string gamut_parameters;
  adapt::Look look;  // Any but the usual one comes before `sdr_white` and the overrides.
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

  // What does not depend on the picture, and is made anew only when its setup changes.
  struct Groundwork {
    struct Setup {
      Bytes head;  // The message without its curves.
      colour::Signal input;
      colour::Signal output;
      metadata::StaticMetadata stated;
      double mastering_peak;
      double sdr_white;
      adapt::Look look;

      bool operator==(const Setup&) const = default;
    };

    Groundwork(Setup wanted, const Info& head);

    Setup setup;
    SwatchPicker picker;
    std::optional<FittedLook> look;  // Empty if the curve follows the scene.
  };

  analysis::Meter meter_;
  analysis::SceneCutDetector cuts_;
  TemporalFilter filter_;
  SaturationLimiter limiter_;
  AssumedPeak assumed_peak_;
  std::optional<Groundwork> groundwork_;
  metadata::MessagePtr last_;
};

// `message` is one of a Sender's. SDR input keeps its light.
plan::Plan make_plan(const metadata::Message& message, const colour::Signal& input,
                     const colour::Signal& output);

}  // namespace hdrcast::slhdr
