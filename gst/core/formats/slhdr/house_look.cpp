#include "core/formats/slhdr/house_look.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/formats/slhdr/greys.h"
#include "core/formats/slhdr/luminance.h"

namespace hdrcast::slhdr {
namespace {

using colour::Vector;

constexpr double gamma = plan::Decomposition::gamma;

// A plan's Y', Cb and Cr for light in BT.709's primaries.
class Probe {
 public:
  Probe(plan::Plan plan, double hdr_peak)
      : plan_(std::move(plan)),
        to_input_{.input = {.transfer = colour::Transfer::linear,
                            .primaries = colour::bt709,
                            .model = colour::Model::rgb},
                  .output = plan_.input,
                  .target = plan::Encoding{.white = hdr_peak}} {}
  Probe(Probe&&) = delete;  // The mappers point to the plans.

  [[nodiscard]] Vector operator()(const Vector& nits) const {
    const Vector input = encode_(colour::scaled(nits, 1 / colour::pq_peak), {});
    return colour::transform(plan::ycbcr_from_components(plan_.output), map_(input, {}));
  }

 private:
  plan::Plan plan_;
  plan::Plan to_input_;
  plan::ReferenceMapper encode_{to_input_};
  plan::ReferenceMapper map_{plan_};
};

// Of twelve hues, and as pure as faces, foliage and skies are.
std::vector<Vector> natural_colours(double hdr_peak) {
  constexpr int levels = 24;
  const PerceptualScale scale(hdr_peak);
  std::vector<Vector> colours;
  for (int hue = 0; hue < 12; ++hue) {
    for (const double purity : {0.2, 0.45}) {
      for (int level = 1; level <= levels; ++level) {
        const double brightest = hdr_peak * scale.to_light(1.0 * level / levels);
        Vector& light = colours.emplace_back();
        for (int c = 0; c < 3; ++c) {
          const double distance = std::abs(std::remainder(hue - 4 * c, 12));
          const double lack = std::clamp(distance / 2 - 1, 0.0, 1.0);
          light[c] = brightest * std::pow(1 - purity * lack, gamma);
        }
      }
    }
  }
  return colours;
}

// By least squares in Cb and Cr, of the colours near each pivot.
Saturations saturations_for(const Probe& look, const Probe& swatch, const SdrLumas& lumas,
                            double hdr_peak) {
  Saturations products{};
  Saturations squares{};
  for (const Vector& light : natural_colours(hdr_peak)) {
    const auto [y, u, v] = swatch(light);
    const Vector wanted = look(light);
    const double gain = lumas.at(y) / y;
    const AmongPivots place(lumas.at(y));
    for (const std::size_t side : {0, 1}) {
      const double weight = side == 0 ? 1 - place.fraction : place.fraction;
      products[place.below + side] += weight * gain * (u * wanted[1] + v * wanted[2]);
      squares[place.below + side] += weight * gain * gain * (u * u + v * v);
    }
  }
  // With less, a receiver could not rebuild the colours.
  constexpr double least = 0.3;
  Saturations saturations;
  std::ranges::transform(products, squares, saturations.begin(),
                         [&](double product, double square) {
                           return square > 0 ? std::max(product / square, least) : 1;
                         });
  return saturations;
}

bool follows(const GreyScale& greys, const SdrLumas& lumas, double hdr_peak) {
  constexpr int steps = 100;
  int compared = 0;
  for (int step = 10; step <= steps; ++step) {  // From above the toe of a lifted black.
    const double y = std::pow(1.0 * step / steps, 2);
    const double wanted = greys(hdr_peak * std::pow(y, gamma));
    if (wanted < 0.05 || wanted > 0.95) continue;
    if (std::abs(lumas.at(y) - wanted) > 0.01) return false;
    ++compared;
  }
  return compared > 0;
}

}  // namespace

FittedLook fit_look(const plan::Plan& look, const plan::Plan& to_gamut, double hdr_peak) {
  const Probe shown(look, hdr_peak);
  const GreyScale greys = [&](double nits) { return shown({nits, nits, nits})[0]; };
  Parameters luminance = parameters_for(greys, hdr_peak);
  const SdrLumas lumas(luminance, hdr_peak);
  const Probe swatch(plan_for_swatches(to_gamut, hdr_peak), hdr_peak);
  return {std::move(luminance), saturations_for(shown, swatch, lumas, hdr_peak),
          follows(greys, lumas, hdr_peak)};
}

}  // namespace hdrcast::slhdr
