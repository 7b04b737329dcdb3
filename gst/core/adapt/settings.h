// The display that pictures are adapted to, and its viewer's wishes. Luminances are in cd/m².
#pragma once

#include <algorithm>

#include "core/adapt/look.h"
#include "core/colour/transfer.h"

namespace hdrcast::adapt {

// A viewer's own values for the variables of a sender's curve: TS 103 433-1 E.4.
struct Tuning {
  static constexpr double as_sent = -1;  // Any negative value leaves the stream's.

  double alt_black_level_offset = as_sent;
  double alt_white_level_offset = as_sent;
  double alt_shadow_gain = as_sent;
  double alt_highlight_gain = as_sent;
  double alt_mid_tone_width = as_sent;
  double untuned_peak = 100;  // L_min
  double tuned_peak = 0;      // L_max. 0: half the mastering peak.

  [[nodiscard]] bool has_alternatives() const {
    return std::max({alt_black_level_offset, alt_white_level_offset, alt_shadow_gain,
                     alt_highlight_gain, alt_mid_tone_width}) >= 0;
  }
  bool operator==(const Tuning&) const = default;
};

// Each process takes what it has a use for.
struct Settings {
  double display_peak = 0;  // 0: PQ and linear light are not limited, and HLG is for 1000.
  double display_black = 0;
  double reference_white = colour::reference_white;  // Of SDR, in and out.
  double linear_peak = colour::pq_peak;              // Linear light's signal 1.
  double source_peak = 0;                            // 0: from the static metadata.
  bool compresses_gamut = true;
  bool expands = false;       // A channel's picture may be made brighter than its master.
  double graphics_level = 0;  // Of menus in the picture, or 0 for none.
  colour::SdrLaw sdr_law = colour::SdrLaw::gamma_2_2;  // Where a format leaves it open.
  Tuning tuning;
  double sdr_white = 0;  // The SDR signal that HDR's reference white becomes. 0: the usual one.
  Look look;

  bool operator==(const Settings&) const = default;
};

inline constexpr double usual_display_peak = 1000;
inline constexpr double usual_sdr_white = 0.85;

// What a tone curve is made for.
struct Display {
  double peak = usual_display_peak;
  double black = 0;
  bool sdr = false;

  bool operator==(const Display&) const = default;
};

}  // namespace hdrcast::adapt
