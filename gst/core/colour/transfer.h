// Transfer functions of BT.2100 and BT.709. Signals run from 0 to 1; luminances are in cd/m².
#pragma once

#include <cstdint>

namespace hdrcast::colour {

enum class Transfer : std::uint8_t { sdr, pq, hlg, linear };

// Between light, where white is 1, and an SDR signal.
enum class SdrLaw : std::uint8_t { gamma_2_2, bt1886, bt709, srgb, square };

inline constexpr double pq_peak = 10000;
inline constexpr double sdr_peak = 100;
inline constexpr double reference_white = 203;  // BT.2408
inline constexpr double hlg_white = 0.75;       // Its signal in HLG.
inline constexpr double hlg_reference_peak = 1000;
inline constexpr double bt1886_gamma = 2.4;

// BT.2100 table 4: the EOTF and its inverse. Arguments are limited to their range first.
double nits_from_pq(double signal);
double pq_from_nits(double nits);
// Its OOTF and the inverse, between a camera's scene light from 0 to 1 and the display's. The OETF
// is pq_from_nits() of the OOTF.
double pq_ootf(double scene);
double inverse_pq_ootf(double nits);
// The OOTF is BT.709's curve on so many times the scene light, and then BT.1886 for 100 cd/m².
inline constexpr double pq_scene_gain = 59.5208;

// BT.2100 table 5.
inline constexpr double hlg_a = 0.17883277;
inline constexpr double hlg_b = 0.28466892;
inline constexpr double hlg_c = 0.55991073;

// The OETF and its inverse, with scene light from 0 to 1.
double scene_from_hlg(double signal);
double hlg_from_scene(double scene);
// Note 5f, with its extended formula outside 400 to 2000 cd/m².
double hlg_system_gamma(double peak_nits);
// β, by which the EOTF lifts the signal.
double hlg_black_lift(double black_nits, double peak_nits);

// A power law with a straight toe: signal = slope × light below the toe's end, and above it
// (1 + offset) × light^exponent - offset.
struct ToedPower {
  double slope;
  double toe_end;
  double offset;
  double exponent;
};
// BT.709 item 1.2, IEC 61966-2-1, or a pure power with no toe.
ToedPower shape_of(SdrLaw law);
double sdr_signal(SdrLaw law, double light);
double sdr_light(SdrLaw law, double signal);

// The EETF of BT.2408 Annex 5. All five values are PQ signals.
struct PqRange {
  double black = 0;
  double peak = 1;
};
double eetf(double signal, PqRange source, PqRange display);

}  // namespace hdrcast::colour
