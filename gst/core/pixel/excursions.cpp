// What lies below black and above white.
#include "core/pixel/passes.h"

namespace hdrcast::pixel {

void allow_excursions(Kernel& kernel, const plan::Operations& operations, const Passes& passes) {
  const auto* target = operations.find<plan::FromSignals>();
  if (!target) return;
  const colour::Signal& output = target->output;
  const auto* curve = operations.find<plan::FromLight>();
  const bool overshoots = operations.find<plan::Lut>() || (curve && curve->headroom > 1);
  const auto& ends = operations.sub_blacks;
  if (!ends && !overshoots) return;
  kernel.run = [run = std::move(kernel.run), p = &passes, overshoots, keeps = ends.has_value(),
                black = ends ? ends->input.quantisation_at_10_bits().black : 0,
                range = usable_codes(output.depth, output.full_range)
                            .with_fraction(operations.luma_fraction_bits),
                shift = 14 - output.depth - operations.luma_fraction_bits](const Strip& strip) {
    static constexpr StripBuffer<std::int16_t> nothing{};
    StripBuffer<std::int16_t> below;
    const bool found = keeps && p->find_sub_blacks(strip, black, shift, below.data());
    run(strip);
    if (found || overshoots) p->lower_luma(strip, found ? below.data() : nothing.data(), range);
  };
}

void allow_excursions(DeepKernel& kernel, const plan::Operations& operations,
                      const Passes& passes) {
  if (!operations.sub_blacks) return;
  const plan::SubBlacks& ends = *operations.sub_blacks;
  kernel.run = [run = std::move(kernel.run), p = &passes,
                luma = to_float(plan::luma_weights(ends.input)),
                white = plan::white_components(ends.output)](const DeepStrip& strip) {
    const auto part = [&](float* samples) { return Floats(samples, strip.size); };
    const auto [first, second, third] = strip.components;
    const Rgb components{part(first), part(second), part(third)};
    StripBuffer<float> below;
    p->find_sub_blacks(components, luma, part(below.data()));
    run(strip);
    for (std::size_t c = 0; c < components.size(); ++c) {
      if (white[c] > 0) p->subtract(components[c], part(below.data()));
    }
  };
}

}  // namespace hdrcast::pixel
