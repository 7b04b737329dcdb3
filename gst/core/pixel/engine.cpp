#include "core/pixel/engine.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/pixel/passes.h"
#include "core/pixel/sites.h"
#include "core/pixel/stretch.h"

namespace hdrcast::pixel {
namespace {

bool uses_highway(Backend backend) {
  return backend == Backend::automatic || backend == Backend::highway;
}

// Legal but absurd metadata can make a tone curve nearly vertical. Where its argument comes through
// our approximations, only Orc's finer tables stay within a code.
bool magnifies_errors(const plan::Operations& operations) {
  const auto leaps = [](plan::ToneMap::Node a, plan::ToneMap::Node b) {
    return std::abs(a.level - b.level) > 0.02F * std::max(a.level, b.level) + 1.5e-4F;
  };
  const auto* tone = operations.find<plan::Tone>();
  return tone && !tone->measures_input &&
         std::ranges::adjacent_find(tone->map.nodes, leaps) != tone->map.nodes.end();
}

// The scheme's strips are words at any depth.
Kernel in_words(DeepKernel deep, const Job& job, const RowSteps& steps, int luma_bits) {
  const colour::Quantisation out = strip_quantisation(job.plan->output, luma_bits);
  auto run = [run = std::move(deep.run), steps = &steps, scales = job.word_scales(), out,
              range = job.range(0).with_fraction(luma_bits)](const Strip& strip) {
    const std::array words{strip.y, strip.cb, strip.cr};
    const int size = static_cast<int>(strip.size);
    std::array<StripBuffer<float>, 3> floats;
    for (const int c : {0, 1, 2}) steps->to_floats(floats[c].data(), words[c], scales[c], size);
    run({{floats[0].data(), floats[1].data(), floats[2].data()},
         strip.size,
         strip.places,
         strip.ahead});
    const auto to_words = [&](int c, int zero, int span, CodeRange limits) {
      Thresholds offsets;
      offsets.fill(static_cast<float>(zero) + 0.5F);
      steps->to_codes(words[c], floats[c].data(), static_cast<float>(span), offsets, limits, size);
    };
    to_words(0, out.black, out.luma_span, range);
    constexpr int most = sites::largest_chroma << plan::chroma_fraction_bits;
    for (const int c : {1, 2}) {
      to_words(c, 0, out.chroma_span << plan::chroma_fraction_bits, {-most, most});
    }
  };
  return {std::move(deep.name), std::move(run)};
}

// G is looked up by the source's own codes, so only what a kernel sees is stretched.
void stretch_luma_first(Kernel& kernel, const colour::Signal& input, const RowSteps& steps) {
  kernel.run = [run = std::move(kernel.run), steps = &steps,
                stretch = Stretch(input, true)](const Strip& strip) {
    stretch.luma(*steps, strip.y, strip.y, static_cast<int>(strip.size));
    run(strip);
  };
}

}  // namespace

const RowSteps& row_steps_of(Backend backend) {
  return uses_highway(backend) ? highway_row_steps() : orc_row_steps();
}

const SiteSteps& site_steps_of(Backend backend) {
  return uses_highway(backend) ? highway_site_steps() : orc_site_steps();
}

Engine::Engine(const Job& job, Backend backend)
    : steps(&row_steps_of(backend)), site_steps(&site_steps_of(backend)) {
  const plan::Plan& plan = *job.plan;
  plan::Operations operations = lower(plan);
  if (job.by_sites) operations.luma_fraction_bits = sites::luma_fraction_bits(plan.output);
  const bool orc = backend == Backend::orc || magnifies_errors(operations);
  const Passes& passes = orc ? orc_passes() : highway_passes();
  // By the pixel, a Strip's luma comes out already rounded, too late for dither.
  if (fits_words(plan.input) && fits_words(plan.output) && !keeps_signals(plan) &&
      (job.by_sites || !job.dithers)) {
    kernel = passes.fuse(operations);
    if (!kernel.run) kernel = make_float_kernel(operations, passes);
    allow_excursions(kernel, operations, passes);
  } else {
    deep_kernel = make_deep_kernel(operations, passes);
    allow_excursions(deep_kernel, operations, passes);
    if (job.by_sites) {
      kernel = in_words(std::exchange(deep_kernel, {}), job, *steps, operations.luma_fraction_bits);
    }
  }
  if (job.by_sites && job.stretches_input()) stretch_luma_first(kernel, plan.input, *steps);
  name = passes.name() + " " + kernel.name + deep_kernel.name;
}

}  // namespace hdrcast::pixel
