// The curves of ITU-R BT.2446, between HDR that peaks at 1000 cd/m² and SDR that peaks at 100.
#pragma once

namespace hdrcast::colour::bt2446 {

inline constexpr double hdr_peak = 1000;

// Method A maps luma. On both sides that is of signals with a gamma of 2.4, which are 1 at the
// peak.
double a_sdr_luma(double hdr_luma);
double a_hdr_luma(double sdr_luma);
// Colour differences follow luma, and are also multiplied by these.
inline constexpr double a_chroma_down = 1 / 1.1;
inline constexpr double a_chroma_up = 1.075;
// On the way down, luma loses this share of a positive Cr.
inline constexpr double a_red_darkening = 0.1;

// Method C maps luminance, in cd/m².
double c_sdr_nits(double hdr_nits);
double c_hdr_nits(double sdr_nits);

}  // namespace hdrcast::colour::bt2446
