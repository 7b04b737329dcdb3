#include "core/formats/slhdr/swatches.h"

#include <algorithm>

#include "core/pixel/passes.h"

namespace hdrcast::slhdr {

plan::Plan plan_for_swatches(plan::Plan to_gamut, double hdr_peak) {
  colour::Signal& output = to_gamut.output;
  output = {.primaries = output.primaries, .weights = output.weights, .full_range = true};
  to_gamut.target = plan::Encoding{.white = hdr_peak};
  return to_gamut;
}

SwatchPicker::SwatchPicker(const plan::Plan& to_gamut, double hdr_peak) : input_(to_gamut.input) {
  plan::Plan plan = plan_for_swatches(to_gamut, hdr_peak);
  plan.input = analysis::measured_signal(input_);
  kernel_ = pixel::make_float_kernel(lower_through_light(plan), pixel::highway_passes());
}

std::vector<Swatch> SwatchPicker::pick(const pixel::SourceFrame& frame) const {
  constexpr float luma_unit = 1.0F / 1023;
  constexpr float chroma_unit = luma_unit / (1 << plan::chroma_fraction_bits);
  const int across = std::max(frame.width / 96, 1);
  const int down = std::max(frame.height / 54, 1);
  const std::size_t count = frame.width / across;
  const std::size_t granules = (count + pixel::strip_granule - 1) / pixel::strip_granule;

  analysis::Rows rows(frame, input_, pixel::Backend::highway, across);
  std::array<pixel::StripBuffer<std::int16_t>, 3> codes;
  auto& [luma, cb, cr] = codes;
  const pixel::Strip strip{luma.data(), cb.data(), cr.data(), granules * pixel::strip_granule};
  std::vector<Swatch> swatches;
  swatches.reserve(count * (frame.height / down + 1));
  for (int y = down / 2; y < frame.height; y += down) {
    rows.select(y, std::min(y + down, frame.height - 1));
    rows.pick(across / 2, count, strip);
    kernel_.run(strip);
    for (std::size_t i = 0; i < count; ++i) {
      swatches.push_back({luma_unit * static_cast<float>(luma[i]),
                          chroma_unit * static_cast<float>(cb[i]),
                          chroma_unit * static_cast<float>(cr[i])});
    }
  }
  return swatches;
}

}  // namespace hdrcast::slhdr
