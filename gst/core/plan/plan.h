// A plan is what metadata and a display boil down to for one frame: a few tables and constants.
// Its stages run in the order of the members. reference.cpp defines exactly what each one means.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "core/colour/signal.h"
#include "core/plan/gamut_mapping.h"
#include "core/plan/looks.h"
#include "core/plan/lut.h"
#include "core/plan/reshaping.h"

namespace hdrcast::plan {

// SDR to display light, by TS 103 433-1 clause 7.2.4.
struct Reconstruction {
  static constexpr int table_size = 1024;
  static constexpr int injection_bits = 14;

  std::vector<double> lut_map_y;
  std::vector<double> lut_cc;
  std::array<double, 4> matrix{};
  // In units of 2^-injection_bits, so that every back end finds the same table index.
  std::array<int, 2> injection{};
  std::array<double, 3> k{};
  double gamma = 2.4;
  double peak = 1000;  // cd/m²
};

// Display light by the input's own transfer function.
struct Decoding {
  static constexpr double highest_signal = 2;

  double white = colour::pq_peak;  // cd/m² at signal 1, for all but PQ.
  double black = 0;                // cd/m² at signal 0, for HLG.
  bool keeps_overshoot = false;    // Of SDR and HLG, up to the highest signal.
  // Light has nothing below black. So if both signals are in narrow range, as much as the input's
  // luma lies below black is taken from the output's.
  bool keeps_sub_blacks = false;
  // Gives the camera's light: HLG and PQ go without their OOTF, and `white` is scene light 1.
  bool scene_light = false;
};

// A gain on all three components, then a change of saturation. Both are functions of one measure
// of the pixel's brightness as a PQ signal, sampled evenly and interpolated linearly.
struct ToneMap {
  static constexpr int segments = 1024;

  // A curve that lifts black would jump where a pixel just stops being black, and no two back ends
  // could agree on which side it is. So the gain treats any darker measure as this level, a fifth
  // of a PQ code above black.
  static constexpr float darkest_level = 1e-5F;

  struct Node {
    float level = 0;  // What the measure becomes, as the square root of light / 10 000 cd/m².
    float saturation = 1;
  };

  enum class Style : std::uint8_t {
    max_rgb,    // Measures the largest component, and desaturates PQ signals.
    luminance,  // Measures luminance, clips at SDR white, and desaturates gamma 2.2 signals.
  };
  static constexpr double luminance_style_gamma = 2.2;

  Style style = Style::max_rgb;
  std::vector<Node> nodes;  // segments + 1
  bool desaturates = false;

  struct Value {
    double level;
    double saturation;
  };
  [[nodiscard]] Value at(double measure) const;
};

// A curve on the luma of BT.2020 signals with a gamma of 2.4, and a gain on their colour
// differences. Both are sampled evenly over the square root of luma, and interpolated linearly.
struct LumaMap {
  static constexpr int segments = 1024;

  struct Node {
    float luma = 0;
    float chroma_gain = 0;
  };

  double input_white = colour::sdr_peak;  // cd/m² at signal 1.
  double output_white = colour::sdr_peak;
  double top = 1;            // Input signals are limited to this, where the nodes end.
  double red_darkening = 0;  // The share of a positive Cr that the new luma loses.
  std::vector<Node> nodes;   // segments + 1

  struct Value {
    double luma;
    double chroma_gain;
  };
  [[nodiscard]] Value at(double luma) const;
};

// A gain on all three components, by the levels of a curve that measures their weighted sum.
struct LuminanceMap {
  colour::Vector weights = colour::bt2020_weights;
  ToneMap curve;
};

// Method A or C of BT.2446. A tone map only sees its HDR side: it follows the way up, and comes
// before the way down.
struct Bt2446 {
  bool up = false;
  std::variant<LumaMap, LuminanceMap> map;
};

// Display light to the SDR picture of SL-HDR1, by TS 103 433-1 C.1.3 with k = 0. Light is limited
// to the peak, and its power 1 / gamma is taken to Y', U and V.
struct Decomposition {
  static constexpr int segments = 1024;
  static constexpr double gamma = 2.4;
  // Of the full-range codes that it works in. Eq. C.10
  static constexpr int luma_span = 1023;
  static constexpr int lowest_chroma = -512;
  static constexpr int highest_chroma = 511;

  struct Node {
    float luma = 0;         // Y_pre0
    float chroma_gain = 0;  // 1 / β0
  };

  double peak = 1000;  // cd/m²
  colour::Matrix matrix{};
  std::array<double, 2> injection{};
  // segments + 1, evenly spaced over the square root of Y', and interpolated linearly.
  std::vector<Node> nodes;

  struct Value {
    double luma;
    double chroma_gain;
  };
  [[nodiscard]] Value at(double y) const;
};

// Display light to the output's transfer function.
struct Encoding {
  double white = colour::sdr_peak;  // As in Decoding.
  double black = 0;
  // Keeps the hue of a colour that the output cannot hold: too pure a one moves towards the grey of
  // its luminance, and too bright a one is dimmed. Otherwise each component is clipped.
  bool compresses_gamut = false;
  double headroom = 1;       // SDR and HLG hold so many times their white, as super-whites.
  bool scene_light = false;  // As in Decoding.
};

struct Plan {
  colour::Signal input;
  // It gives the signals in place of the input's matrix. The input then counts as BT.2020 PQ.
  std::optional<Reshaping> reshaping;
  std::variant<Decoding, Reconstruction> source;
  // Light is then converted to the working primaries, by this or else by the matrix, and limited to
  // what PQ can hold.
  std::optional<GamutMapping> expansion;
  colour::Primaries working = colour::bt2020;
  std::optional<ToneMap> tone;
  std::optional<Bt2446> method;
  std::optional<AreaLooks> grade;
  // To the output's primaries, by this or else by the matrix.
  std::optional<GamutMapping> compression;
  colour::Signal output;
  std::variant<Encoding, Decomposition> target;
  // It takes the input's R'G'B' to the output's, in place of every stage above. The output cannot
  // be ICtCp.
  std::optional<Lut> lut;
};

// From the light of the input's signals to RGB in these primaries.
colour::Matrix light_to(const Plan& plan, const colour::Primaries& primaries);

// True if light would come out as it went in. Such a plan only puts the signals into the output's
// components, and clips nothing.
bool keeps_signals(const Plan& plan);

// True if the gamut is compressed on the way to the working primaries, where a tone map then limits
// it, and not on the way out.
bool compresses_early(const Plan& plan);

// A matrix to narrower primaries subtracts light. Where the remainder should be 0, as in a pure
// BT.709 colour, the input's rounding leaves a little, which SDR's gamma would show as stripes. So
// before the gamut is compressed, a remainder within this share of what was subtracted counts as 0.
// From `clear_of_noise` times as much, it is left alone.
double remainder_noise(const Plan& plan);
inline constexpr double clear_of_noise = 4;
// From the light before `matrix` to that bound on each remainder.
colour::Matrix noise_matrix(colour::Matrix matrix, double noise);

// Whether the plan asks for that, and both its signals have codes below black.
bool keeps_sub_blacks(const Plan& plan);

// The weights of a pixel's components in its luma, and the components of its white.
colour::Vector luma_weights(const colour::Signal& signal);
colour::Vector white_components(const colour::Signal& signal);

// cd/m² at signal 1, for a Decoding or an Encoding.
double white_of(const colour::Signal& signal, const auto& end) {
  return signal.transfer == colour::Transfer::pq && !end.scene_light ? colour::pq_peak : end.white;
}

double system_gamma_of(const auto& end) {
  return end.scene_light ? 1 : colour::hlg_system_gamma(end.white);
}

}  // namespace hdrcast::plan
