// Runs any list of operations, as steps made of a back end's passes.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/pixel/grade_pass.h"
#include "core/pixel/lut_pass.h"
#include "core/pixel/prefetcher.h"

namespace hdrcast::pixel {
namespace {

using colour::identity;
using colour::Matrix;
using colour::Transfer;
using plan::ToneMap;
using Shape = Curve::Shape;

// The powers that take samples to light.
constexpr double as_light = 1;
constexpr double as_root = 2;

// A sample can lie far above the peak and still show, after the gamut matrix has mixed a hundredth
// of it into another.
constexpr float far_above_peak = 1024;

double root_of(double nits) { return std::sqrt(nits / colour::pq_peak); }

Matrix diagonal(double luma, double chroma) {
  return {{{luma, 0, 0}, {0, chroma, 0}, {0, 0, chroma}}};
}

struct Work {
  Strip strip;
  Rgb rgb;
  Floats root;    // The pixel's brightness,
  Floats signal;  // and the same in PQ, until the tone map replaces it with the saturation.
};

// Takes pixels from the strip and leaves them there. If it is deep, `rgb` is both ends instead, and
// the strip is spare.
class Program {
 public:
  Program(const plan::Operations& operations, const Passes& passes, bool deep)
      : passes_(&passes),
        deep_(deep),
        fine_(operations.cancels_light),
        luma_bits_(operations.luma_fraction_bits) {
    for (const plan::Operation& operation : operations.list) {
      std::visit([this](const auto& kind) { implement(kind); }, operation);
    }
  }

  void run(const Work& work) const {
    for (const Step& step : steps_) {
      fetch_ahead(work);
      step(work);
    }
  }

 private:
  using Step = std::function<void(const Work&)>;

  static void fetch_ahead(const Work& work) {
    if (work.strip.ahead) work.strip.ahead->fetch_bite();
  }

  void add(Step step) { steps_.push_back(std::move(step)); }

  void add_stage(StagePass pass, double gamma) {
    add_gamma(gamma);
    top_ = 1;
    add([stage = std::move(pass)](const Work& w) { stage(w.rgb, w.strip.places); });
  }

  void add_curve(Curve curve) {
    curve.fine = fine_;
    add([pass = passes_->prepare(curve)](const Work& w) {
      for (const Floats samples : w.rgb) {
        pass(samples);
        fetch_ahead(w);
      }
    });
  }

  void add_mix(const Matrix& matrix, double offset = 0, Bounds bounds = unbounded) {
    add([p = passes_, m = to_float(matrix), offset, bounds](const Work& w) {
      p->mix(w.rgb, m, static_cast<float>(offset), bounds);
    });
  }

  // Makes rgb hold light^(1/gamma).
  void add_gamma(double gamma) {
    if (std::exchange(in_pq_, false)) {
      gamma_ = gamma == as_light ? as_light : as_root;
      add_curve({gamma == as_light ? Shape::light_from_pq : Shape::root_from_pq});
    }
    if (gamma_ != gamma) add_curve({.exponent = std::exchange(gamma_, gamma) / gamma, .top = top_});
  }

  // Makes it hold (gain * light)^(1/gamma), with that product limited to `most`.
  void add_gamma(double gamma, double gain, double most = 1) {
    if (in_pq_) add_gamma(as_root);
    if (gamma_ == gamma && std::abs(gain - 1) < 1e-9 && top_ == 1) return;
    add_curve({.exponent = gamma_ / gamma,
               .gain = std::pow(gain, 1 / gamma),
               .top = static_cast<float>(std::pow(gain / most, -1 / gamma_))});
    gamma_ = gamma;
    top_ = static_cast<float>(std::pow(most, 1 / gamma));
  }

  void add_pq(bool last = false) {
    if (in_pq_) return;
    if (gamma_ != as_light) add_gamma(as_root);
    add_curve(
        {.shape = gamma_ == as_light ? Shape::pq_from_light : Shape::pq_from_root, .last = last});
    in_pq_ = true;
    top_ = 1;
  }

  void add_luminance(const colour::Vector& weights) {
    add([p = passes_, k = to_float(weights)](const Work& w) { p->luminance(w.rgb, k, w.root); });
  }

  void add_signal_of_root() {
    add([to_pq = passes_->prepare({Shape::pq_from_root})](const Work& w) {
      std::ranges::copy(w.root, w.signal.begin());
      to_pq(w.signal);
    });
  }

  void add_tone_gain(const ToneMap& tone, bool in_light) {
    add([p = passes_, tone, in_light](const Work& w) {
      p->map_tone(w.rgb, in_light, tone, w.root, w.signal);
    });
  }

  void add_desaturation() {
    add([p = passes_, k = to_float(colour::bt2020_weights)](const Work& w) {
      p->desaturate(w.rgb, k, w.signal);
    });
  }

  // The HLG OOTF, or its inverse, and then a gain on the root. Light is at most `most`.
  void add_ootf(const colour::Vector& weights, double gamma, double gain, double most,
                double least_luminance = 0) {
    if (gamma == 1) {  // Scene light.
      add_curve({.gain = gain, .top = far_above_peak});
      return;
    }
    add_luminance(colour::scaled(weights, 1 / most));
    if (least_luminance > 0) {
      const Curve share{.gain = std::sqrt(least_luminance / most), .top = far_above_peak};
      add([p = passes_, least = passes_->prepare(share)](const Work& w) {
        p->maximum(w.rgb, w.signal);
        least(w.signal);
        p->maximum({w.root, w.signal, w.signal}, w.root);
      });
    }
    const Curve power{
        .exponent = gamma - 1, .gain = gain * std::pow(most, (gamma - 1) / 2), .fine = fine_};
    add([p = passes_, ootf = passes_->prepare(power)](const Work& w) {
      ootf(w.root);
      p->multiply(w.rgb, w.root);
    });
  }

  // From PQ to the root of scene light, times a gain.
  void add_inverse_pq_ootf(double gain) {
    constexpr double range = colour::pq_peak / colour::sdr_peak;
    // It lifts the deepest shadows a long way, and their errors with them.
    const bool was_fine = std::exchange(fine_, true);
    add_gamma(colour::bt1886_gamma, range, range);
    fine_ = was_fine;
    add_curve({.shape = Shape::root_from_sdr,
               .gain = gain / std::sqrt(colour::pq_scene_gain),
               .top = top_});
    gamma_ = as_root;
    top_ = 1;
  }

  // From scene light, times a gain, to the root of display light.
  void add_pq_ootf(double gain) {
    add_gamma(as_root, gain * colour::pq_scene_gain, colour::pq_scene_gain);
    add_curve({.shape = Shape::sdr_from_root, .top = top_});
    add_curve({Shape::power, colour::bt1886_gamma / 2, root_of(colour::sdr_peak), top_});
    top_ = 1;
  }

  void implement(const plan::Mix& mix) { add_mix(mix.matrix); }

  void implement(const plan::ToSignals& operation) {
    const colour::Signal& input = operation.input;
    top_ = static_cast<float>(operation.top);
    const Bounds bounds{static_cast<float>(operation.bottom), top_};
    if (deep_) {
      add_mix(colour::inverse(input.components_from_signals()), 0, bounds);
      return;
    }
    add([p = passes_, m = to_float(decoding_matrix(input)), q = input.quantisation_at_10_bits(),
         bounds](const Work& w) { p->decode(w.strip, m, q.black, w.rgb, bounds); });
  }

  void implement(const plan::Reshape& operation) {
    colour::Signal as_they_are = operation.input;
    as_they_are.model = colour::Model::rgb;
    if (!deep_) implement(plan::ToSignals{as_they_are, unbounded.high, unbounded.low});
    top_ = 1;
    add([pass = make_reshape_pass(operation)](const Work& w) { pass(w.rgb, w.strip.places); });
  }

  void implement(const plan::ToLight& law) {
    const colour::Signal& input = law.signal;
    const double gain = root_of(law.white);
    const colour::ToedPower sdr = shape_of(input.law);
    if (input.transfer == Transfer::pq) {
      in_pq_ = true;
      if (law.pq_ootf) add_inverse_pq_ootf(gain);
    } else if (input.transfer == Transfer::linear) {
      add_curve({Shape::power, 0.5, gain});
    } else if (input.transfer == Transfer::sdr) {
      add_curve({sdr.toe_end > 0 ? Shape::root_from_sdr : Shape::power, 0.5 / sdr.exponent, gain,
                 top_, input.law});
    } else {
      const double beta = law.black_lift;
      if (beta > 0) add_mix(colour::scaled(identity, 1 - beta), beta);
      add_curve({.shape = Shape::root_from_hlg, .top = top_});
      // ICtCp's weights add up to 1, but one of them is negative.
      add_ootf(input.luminance_weights(), law.system_gamma, gain, 2 * colour::scene_from_hlg(top_),
               law.least_luminance);
    }
    if (top_ > 1 || (input.transfer == Transfer::hlg && law.white > 2000)) top_ = far_above_peak;
  }

  void implement(const plan::Rebuild& operation) {
    if (deep_) {  // To a strip in full range.
      constexpr int unit = 1 << plan::chroma_fraction_bits;
      add_mix(colour::scaled(plan::ycbcr_from_components(operation.input), 1023), 0, {-512, 1023});
      add([p = passes_, m = to_float(diagonal(1, unit))](const Work& w) {
        p->encode(w.rgb, m, 0, w.strip);
        for (std::size_t i = 0; i < w.strip.size; ++i) {
          w.strip.y[i] = std::max<std::int16_t>(w.strip.y[i], 0);
          w.strip.cb[i] = std::min<std::int16_t>(w.strip.cb[i], 511 * unit);
          w.strip.cr[i] = std::min<std::int16_t>(w.strip.cr[i], 511 * unit);
        }
      });
    }
    add([p = passes_, r = FloatReconstruction(operation.tables)](const Work& w) {
      p->reconstruct(w.strip, r, w.rgb);
    });
    gamma_ = operation.tables.gamma;
    top_ = far_above_peak;
  }

  void implement(const plan::GamutMatrix& operation) {
    const Matrix matrix = colour::scaled(operation.matrix, operation.gain);
    if (operation.luminance && matrix == colour::scaled(identity, matrix[0][0])) {
      // Where the primaries stay, nothing falls below 0, and a gain on the roots is all it takes.
      add_gamma(as_root);
      add([p = passes_, root = static_cast<float>(std::sqrt(matrix[0][0]))](const Work& w) {
        p->multiply_within_one(w.rgb, root);
      });
    } else if (operation.luminance) {
      add_gamma(as_light);
      add([p = passes_, m = to_float(matrix),
           noise = to_float(plan::noise_matrix(matrix, operation.noise)),
           k = to_float(*operation.luminance)](const Work& w) {
        p->compress_gamut(w.rgb, m, noise, k);
      });
    } else if (matrix != identity) {
      add_gamma(as_light);
      add_mix(matrix, 0, {});
    } else if (top_ > 1) {
      add_gamma(as_root, 1);
    }
    top_ = 1;
  }

  void implement(const plan::GamutMapping& mapping) {
    add_stage(make_gamut_pass(mapping), as_root);
  }
  void implement(const plan::AreaLooks& looks) {
    add_stage(pass_by_area(looks, *passes_), as_light);
  }

  void implement(const plan::Tone& operation) {
    const ToneMap& tone = operation.map;
    if (operation.measures_input)
      add([p = passes_](const Work& w) { p->maximum(w.rgb, w.signal); });
    const bool by_luminance = tone.style == ToneMap::Style::luminance;
    const bool in_light = !in_pq_ && gamma_ == as_light && !by_luminance;
    if (!in_light) add_gamma(as_root);
    if (by_luminance) {
      add_luminance(colour::bt2020_weights);
    } else {
      add([p = passes_](const Work& w) { p->maximum(w.rgb, w.root); });
      if (in_light) {
        add([to_root = passes_->prepare({.exponent = 0.5})](const Work& w) { to_root(w.root); });
      }
    }
    if (!operation.measures_input) add_signal_of_root();
    add_tone_gain(tone, in_light);

    if (by_luminance) {
      constexpr double gamma = ToneMap::luminance_style_gamma;
      add_gamma(gamma, colour::pq_peak / colour::sdr_peak);
      if (tone.desaturates) add_desaturation();
      add_curve({Shape::power, gamma / 2, root_of(colour::sdr_peak)});
      gamma_ = as_root;
    } else if (tone.desaturates) {
      add_pq();
      add_desaturation();
    }
  }

  void implement(const plan::LumaMap& map) {
    constexpr double gamma = colour::bt1886_gamma;
    add_gamma(gamma, colour::pq_peak / (map.input_white * std::pow(map.top, gamma)));
    // The result is (light / 10 000 cd/m²)^(1/gamma).
    const double unit = std::pow(map.output_white / colour::pq_peak, 1 / gamma);
    std::vector nodes = map.nodes;
    for (auto& [luma, chroma_gain] : nodes) {
      luma *= static_cast<float>(unit);
      chroma_gain *= static_cast<float>(unit * map.top);
    }
    const double red = map.red_darkening / (2 * (1 - colour::bt2020_weights[0]));
    add([p = passes_, nodes, red](const Work& w) {
      p->map_luma(w.rgb, nodes, static_cast<float>(red));
    });
  }

  void implement(const plan::LuminanceMap& map) {
    add_gamma(as_root);
    add_luminance(map.weights);
    add_signal_of_root();
    add_tone_gain(map.curve, false);
    add_curve({});  // The limit.
  }

  void implement(const plan::Lut& lut) {
    for (std::size_t c = 0; lut.cube->curves.size > 0 && c < 3; ++c) {
      add([p = passes_, curve = FloatCurve(lut, c), c](const Work& w) {
        p->look_up(w.rgb[c], curve);
      });
    }
    const FloatLattice lattice(lut);
    if (lattice.size > 0) {
      add([pass = passes_->prepare_lattice(lattice)](const Work& w) { pass(w.rgb); });
    }
    if (!lattice.stays_within_limits()) {
      add_mix(identity, 0, {plan::Lut::lowest_signal, plan::Lut::highest_signal});
    }
  }

  void implement(const plan::FromLight& law) {
    const colour::Signal& output = law.signal;
    const double gain = colour::pq_peak / law.white;
    const colour::ToedPower sdr = shape_of(output.law);
    fine_ = false;
    if (output.transfer == Transfer::pq) {
      if (law.pq_ootf) add_pq_ootf(gain);
      add_pq(!deep_ && output.model != colour::Model::ictcp);
    } else if (output.transfer == Transfer::linear) {
      add_gamma(as_light, gain);
    } else if (output.transfer == Transfer::sdr && sdr.toe_end == 0) {
      add_gamma(1 / sdr.exponent, gain, law.headroom);
    } else if (output.transfer == Transfer::sdr) {
      add_gamma(as_root, gain, law.headroom);
      add_curve({.shape = Shape::sdr_from_root, .top = top_, .law = output.law});
    } else {
      // The OOTF's own gain brings the headroom back, which saves a pass.
      add_gamma(as_root, gain / law.headroom);
      add_ootf(output.luminance_weights(), 1 / law.system_gamma,
               std::pow(law.headroom, 0.5 / law.system_gamma), 2);
      add_curve({.shape = Shape::hlg_from_root, .top = 4});
      const double beta = law.black_lift;
      if (beta > 0)
        add_mix(colour::scaled(identity, 1 / (1 - beta)), -beta / (1 - beta), {0, unbounded.high});
    }
  }

  void implement(const plan::FromSignals& operation) {
    const colour::Signal& output = operation.output;
    if (deep_) {
      add_mix(output.components_from_signals());
      return;
    }
    add([p = passes_, m = to_float(encoding_matrix(output, luma_bits_)),
         q = strip_quantisation(output, luma_bits_)](const Work& w) {
      p->encode(w.rgb, m, q.black, w.strip);
    });
  }

  void implement(const plan::Decompose& operation) {
    const auto& [output, tables] = operation;
    fine_ = false;
    if (in_pq_) {
      add_curve({Shape::gamma_from_pq});
    } else {
      add_gamma(plan::Decomposition::gamma, 1);
    }
    // The most that a strip can hold.
    const colour::Signal twelve_bits{.full_range = true, .depth = 12};
    const auto codes = deep_ ? twelve_bits.quantisation() : strip_quantisation(output, luma_bits_);
    add([p = passes_, d = FloatDecomposition(tables, codes)](const Work& w) {
      p->decompose(w.rgb, d, w.strip);
    });
    if (!deep_) return;
    const double span = twelve_bits.quantisation().luma_span;
    const Matrix matrix =
        colour::product(colour::inverse(plan::ycbcr_from_components(output)),
                        diagonal(1 / span, 1 / (span * (1 << plan::chroma_fraction_bits))));
    add([p = passes_, m = to_float(matrix)](const Work& w) {
      p->decode(w.strip, m, 0, w.rgb, unbounded);
    });
  }

  const Passes* passes_;
  bool deep_;
  bool fine_;
  int luma_bits_;
  std::vector<Step> steps_;
  // After the steps so far, rgb holds PQ signals, or else light^(1/gamma) up to the top. A step
  // asks for the form that it needs, so that no curve is there only to be undone by the next.
  bool in_pq_ = false;
  double gamma_ = as_root;
  float top_ = 1;
};

}  // namespace

Kernel make_float_kernel(const plan::Operations& operations, const Passes& passes) {
  auto run = [program = Program(operations, passes, false)](const Strip& strip) {
    std::array<StripBuffer<float>, 5> buffers;
    const auto part = [&](std::size_t i) { return Floats(buffers[i]).first(strip.size); };
    program.run({strip, {part(0), part(1), part(2)}, part(3), part(4)});
  };
  return {"float", std::move(run)};
}

DeepKernel make_deep_kernel(const plan::Operations& operations, const Passes& passes) {
  auto run = [program = Program(operations, passes, true)](const DeepStrip& strip) {
    std::array<StripBuffer<std::int16_t>, 3> codes;
    std::array<StripBuffer<float>, 2> measures;
    const auto part = [&](float* samples) { return Floats(samples, strip.size); };
    const auto [first, second, third] = strip.components;
    program.run(
        {{codes[0].data(), codes[1].data(), codes[2].data(), strip.size, strip.places, strip.ahead},
         {part(first), part(second), part(third)},
         part(measures[0].data()),
         part(measures[1].data())});
  };
  return {"deep", std::move(run)};
}

}  // namespace hdrcast::pixel
