#include <cmath>
#include <numbers>

#include "core/formats/hdr10plus/syntax.h"
#include "core/formats/registry.h"
#include "core/metadata/syntax.h"

namespace hdrcast::hdr10plus {
namespace {

int coded(double pixels, int least = 0) {
  return static_cast<int>(std::lround(std::clamp<double>(pixels, least, 0xFFFF)));
}

// Both corners are pixels of the window.
void scale_along(const metadata::Scaling::Axis& axis, int& first, int& last, int& centre) {
  first = coded(axis.before + axis.within(first));
  last = coded(axis.before + axis.touching(last + 1) - 1);
  centre = coded(axis.before + (centre + 0.5) * axis.ratio() - 0.5);
}

// Stretching one way more than the other also turns an ellipse. Its new axes are the roots of the
// eigenvalues of [xx xy; xy yy].
void scale_ellipses(Geometry& g, double across, double down) {
  constexpr double degree = std::numbers::pi / 180;
  const double a = std::max(g.semimajor_axis_external_ellipse, 1);
  const double b = g.semiminor_axis_external_ellipse;
  const double cosine = std::cos(g.rotation_angle * degree);
  const double sine = std::sin(g.rotation_angle * degree);
  const double xx = std::pow(across * std::hypot(a * cosine, b * sine), 2);
  const double yy = std::pow(down * std::hypot(a * sine, b * cosine), 2);
  const double xy = across * down * (a * a - b * b) * sine * cosine;
  const double spread = std::hypot((xx - yy) / 2, xy);
  const double major = std::sqrt((xx + yy) / 2 + spread);
  g.rotation_angle = coded(180 + std::atan2(2 * xy, xx - yy) / 2 / degree) % 180;
  g.semimajor_axis_internal_ellipse = coded(g.semimajor_axis_internal_ellipse * major / a, 1);
  g.semimajor_axis_external_ellipse = coded(major, 1);
  g.semiminor_axis_external_ellipse = coded(across * down * a * b / major, 1);
}

// A message persists, because encoders send it only when it changes.
class Syntax final : public metadata::PlainSyntax<Metadata, write> {
 public:
  using PlainSyntax::PlainSyntax;

  [[nodiscard]] std::optional<metadata::Kind> recognise(ByteView payload) const override {
    if (!starts_with(payload, {0xB5, 0x00, 0x3C, 0x00, 0x01, 0x04})) return std::nullopt;
    return metadata::Kind{metadata::Format::hdr10plus};
  }

  [[nodiscard]] std::any scaled(const metadata::Message& message,
                                const metadata::Scaling& scaling) const override {
    if (message.get<Metadata>().windows.size() < 2) return {};
    Metadata fields = message.get<Metadata>();
    for (Window& window : std::span(fields.windows).subspan(1)) {
      Geometry& g = window.geometry;
      scale_along(scaling.x, g.window_upper_left_corner_x, g.window_lower_right_corner_x,
                  g.center_of_ellipse_x);
      scale_along(scaling.y, g.window_upper_left_corner_y, g.window_lower_right_corner_y,
                  g.center_of_ellipse_y);
      scale_ellipses(g, scaling.x.ratio(), scaling.y.ratio());
    }
    return fields;
  }
};

constexpr Syntax coding("hdr10plus", "HDR10+");
constexpr std::array transfers{colour::Transfer::pq};

}  // namespace

constinit const metadata::Definition definition{.name = coding.name,
                                                .title = coding.title,
                                                .syntax = &coding,
                                                .transfers = transfers,
                                                .implies_pq = true,
                                                .thinned_by_x265 = true,
                                                .dvb_component = {0xFB, 0x08},
                                                .hdmi_type = 4,
                                                .stock_name = "hdr10+"};

}  // namespace hdrcast::hdr10plus
