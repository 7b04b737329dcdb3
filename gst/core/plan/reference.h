// One pixel through a plan, in double precision. The fast back ends are tested against this.
#pragma once

#include "core/plan/plan.h"

namespace hdrcast::plan {

// Chroma keeps three fractional bits after upsampling, which makes that filter exact.
inline constexpr int chroma_fraction_bits = 3;

// ICtCp has codes for light of no luminance, or less, where HLG's OOTF has no limit. So the OOTF
// takes at least this share of the largest of L, M and S. No BT.2020 colour has less than 0.065.
inline constexpr double least_ictcp_luminance = 0.05;

// A 4:4:4 pixel at 10 bits. For a Reconstruction it is in full range.
struct Pixel {
  int y = 0;
  int cb = 0;  // Centred on 0, with fractional bits.
  int cr = 0;
};

// TS 103 433-1 7.2.1 leaves these unspecified. They follow BT.2100, rounding halves up. Chroma is
// centred on 0.
int full_range_luma(int code, const colour::Quantisation& from);
int full_range_chroma(int code, const colour::Quantisation& from);

// Equations 26 to 33: cd/m² in the SDR picture's primaries, with no upper limit.
colour::Vector reconstruct(const Reconstruction& tables, Pixel pixel);

// Eq. C.8 to C.11: from cd/m² in the SDR picture's primaries to Y', Cb and Cr, on a scale of 0
// to 1.
colour::Vector decompose(const Decomposition& tables, const colour::Vector& light);

// The max_rgb style of ToneMap, for a pixel whose largest component is to become `nits`. Light in
// and out is in cd/m².
colour::Vector map_max_rgb(const colour::Vector& light, double nits, double saturation);

// From light to light, in cd/m², and limited to what PQ can hold.
colour::Vector apply(const LumaMap& map, const colour::Vector& light);
colour::Vector apply(const LuminanceMap& map, const colour::Vector& light);

// A table takes R'G'B', which ICtCp gives by way of light. HLG needs no display for that.
std::pair<Decoding, Encoding> ictcp_to_rgb(const colour::Signal& input);

class ReferenceMapper {
 public:
  // The plan must outlive the mapper.
  explicit ReferenceMapper(const Plan& plan);

  // From the input's components to the output's, as colour::Signal scales them. Either may lie
  // outside its range.
  [[nodiscard]] colour::Vector operator()(const colour::Vector& components, Place place) const;

 private:
  [[nodiscard]] colour::Vector decode(const Decoding& decoding,
                                      const colour::Vector& signals) const;
  [[nodiscard]] colour::Vector encode(const Encoding& encoding, colour::Transfer transfer,
                                      const colour::Vector& light) const;
  [[nodiscard]] colour::Vector signals_of(const colour::Vector& components) const;
  [[nodiscard]] colour::Vector rgb_of(const colour::Vector& signals) const;
  [[nodiscard]] colour::Vector through_light(const colour::Vector& components, Place place) const;

  const Plan* plan_;
  bool keeps_signals_;
  bool keeps_sub_blacks_;
  bool compresses_early_;
  double noise_;
  colour::Matrix signals_from_input_;
  colour::Matrix to_working_;
  colour::Matrix from_working_;
  colour::Matrix output_from_signals_;
  colour::Vector input_luminance_;
  colour::Vector output_luminance_;
};

// SL-HDR1 works on Y'CbCr. This gives it from the components of its SDR picture.
colour::Matrix ycbcr_from_components(const colour::Signal& signal);

}  // namespace hdrcast::plan
