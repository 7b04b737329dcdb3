// A plan::Look in the orc back end.
#include "colour_orc.h"
#include "core/pixel/grade_pass.h"
#include "core/pixel/orc/curve_table.h"
#include "grade_orc.h"

namespace hdrcast::pixel {
namespace {

using orc::CurveTable;
using plan::Look;

class OrcLook {
 public:
  explicit OrcLook(const FloatLook& look) : look_(look) {
    constexpr int precision = 6;
    if (look.power != 1) power_.emplace(Curve{.exponent = look.power - 1}, precision);
    if (look.saturation != 0) {
      saturation_.emplace(Curve{.exponent = look.saturation,
                                .gain = look.chroma_gain,
                                .top = FloatLook::highest_ratio},
                          precision);
    }
  }

  void operator()(Rgb rgb) const {
    const int n = static_cast<int>(rgb[0].size());
    StripBuffer<float> gain;
    const auto scale_by = [&](const CurveTable& table, Floats samples) {
      table(Floats(gain).first(n));
      hdrcast_orc_grade_scale(samples.data(), gain.data(), n);
    };

    for (const Floats samples : rgb) {
      hdrcast_orc_grade_curve(samples.data(), look_.c1, look_.c2, look_.c3, look_.toe_end,
                              look_.toe_rate, tiny_light, n);
      if (!power_) continue;
      hdrcast_orc_grade_at_least(gain.data(), samples.data(), Look::lowest_powered, n);
      scale_by(*power_, samples);
    }
    if (saturation_) {
      StripBuffer<float> luminance;
      const auto [kr, kg, kb] = to_float(colour::bt2020_weights);
      hdrcast_orc_mix(luminance.data(), rgb[0].data(), rgb[1].data(), rgb[2].data(), kr, kg, kb, 0,
                      tiny_light, 1, n);
      for (const Floats samples : rgb) {
        hdrcast_orc_grade_ratio(gain.data(), samples.data(), luminance.data(),
                                Look::lowest_saturated, n);
        scale_by(*saturation_, samples);
      }
    }
    for (const Floats samples : rgb) hdrcast_orc_grade_light(samples.data(), look_.peak, n);
  }

 private:
  FloatLook look_;
  std::optional<CurveTable> power_;
  std::optional<CurveTable> saturation_;
};

}  // namespace

LookPass make_orc_look(const FloatLook& look) { return OrcLook(look); }

}  // namespace hdrcast::pixel
