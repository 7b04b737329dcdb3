// The highway back end's passes, which run any list of operations.
#if defined(HDRCAST_HIGHWAY_PASSES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_PASSES_INL_H
#undef HDRCAST_HIGHWAY_PASSES_INL_H
#else
#define HDRCAST_HIGHWAY_PASSES_INL_H
#endif

#include "core/pixel/highway/fixed-inl.h"
#include "core/pixel/highway/fused-inl.h"
#include "core/pixel/highway/grade-inl.h"
#include "core/pixel/highway/lattice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {

HWY_INLINE Reals root_of(Reals light) { return square_root(between(light, tiny_light, 1)); }

// See plan::remainder_noise().
HWY_INLINE Reals without_noise(Reals remainder, Reals bound) {
  constexpr auto slope = static_cast<float>(1 / (plan::clear_of_noise - 1));
  const Reals clear =
      between(hn::MulSub(quotient(hn::Abs(remainder), bound), reals(slope), reals(slope)), 0, 1);
  return remainder * clear * clear;
}

// A table of nodes with two members, interpolated linearly at each sample of a strip.
template <class Node>
class NodeSamples {
 public:
  // The places run from 0 to 1. They are overwritten, and needed until the last call of at().
  HWY_INLINE NodeSamples(const std::vector<Node>& nodes, Floats places)
      : nodes_(nodes.data()), fractions_(places) {
    place_among(nodes.size(), indices_.data(), places,
                [places](std::size_t i) HWY_ATTR { return between(load(places, i), 0, 1); });
  }

  [[nodiscard]] HWY_INLINE std::array<Reals, 2> at(std::size_t i) const {
    const auto [first, second, next_first, next_second] = look_up_pairs(nodes_, &indices_[i]);
    const Reals t = load(fractions_, i);
    return {hn::MulAdd(next_first - first, t, first), hn::MulAdd(next_second - second, t, second)};
  }

 private:
  StripBuffer<std::int16_t> indices_;
  const Node* nodes_;
  Floats fractions_;
};

// Constants are copied into each pass, so that the compiler need not reload them after each store.
class HighwayPasses final : public Passes {
 public:
  [[nodiscard]] std::string name() const override { return hwy::TargetName(HWY_TARGET); }

  [[nodiscard]] Kernel fuse(const plan::Operations& operations) const override {
    if (auto form = fixed::Reconstruction::from(operations)) {
      return {fixed::kernel_name, FixedReconstruction(std::move(*form))};
    }
    if (auto form = fixed::ToneMap::from(operations)) {
      return {fixed::kernel_name, FixedToneMap(std::move(*form))};
    }
    if (auto form = Edges::from(operations)) {
      return {fixed::kernel_name, FusedLattice(std::move(*form))};
    }
    return make_fused_kernel(operations);
  }

  void decode(const Strip& strip, const FloatMatrix& matrix, int black, Rgb rgb,
              Bounds bounds) const override {
    const FloatMatrix m = matrix;
    const Strip s = strip;
    fill<2>(rgb, [&](std::size_t i) HWY_ATTR {
      const Triple codes{load_codes(s.y + i) - reals(static_cast<float>(black)),
                         load_codes(s.cb + i), load_codes(s.cr + i)};
      return limited(codes.through(m), bounds);
    });
  }

  void mix(Rgb rgb, const FloatMatrix& matrix, float offset, Bounds bounds) const override {
    const FloatMatrix m = matrix;
    const Reals shift = reals(offset);
    fill<2>(rgb, [&](std::size_t i)
                     HWY_ATTR { return limited(load(rgb, i).through(m, shift), bounds); });
  }

  HWY_FLATTEN void reconstruct(const Strip& strip, const FloatReconstruction& r,
                               Rgb rgb) const override {
    const Strip s = strip;
    StripBuffer<std::int16_t> indices;
    inject_chroma(s, r.injection, indices.data());

    const auto* table = r.table.data();
    fill<2>(rgb, [&](std::size_t i) HWY_ATTR {  // Eq. 28
      fetch_ahead(s, i);
      const auto entries = look_up_pairs(table, &indices[i]);
      return Triple{entries[0], load_codes(s.cb + i) * entries[1],
                    load_codes(s.cr + i) * entries[1]};
    });
    fill<2>(rgb, [&](std::size_t i) HWY_ATTR {
      const auto [luminance, u, v] = load(rgb, i);
      return r.has_k ? rebuild<true>(r, luminance, u, v) : rebuild<false>(r, luminance, u, v);
    });
  }

  void encode(Rgb rgb, const FloatMatrix& matrix, int black, const Strip& strip) const override {
    const FloatMatrix m = matrix;
    const Strip s = strip;
    for (std::size_t i = 0; i < s.size; i += hn::Lanes(d16)) {
      store_codes(load(rgb, i).through(m), load(rgb, i + real_lanes).through(m), black, s, i);
    }
  }

  HWY_FLATTEN void decompose(Rgb rgb, const FloatDecomposition& d,
                             const Strip& strip) const override {
    const Strip s = strip;
    const FloatMatrix m = d.matrix;
    const Reals peak = reals(d.peak);
    fill<2>(rgb, [&](std::size_t i) HWY_ATTR {  // Eq. C.8
      const Triple kept = load(rgb, i).each([peak](Reals c) HWY_ATTR { return at_most(c, peak); });
      return Triple{root_of(kept.dot(m[0])), kept.dot(m[1]), kept.dot(m[2])};
    });

    const NodeSamples samples(d.nodes, rgb[0]);
    const auto range = d.chroma_range;
    const auto mu = d.injection;
    const auto codes_at = [&](std::size_t i) HWY_ATTR {  // Eq. C.9 to C.11
      const auto [luma, gain] = samples.at(i);
      const Reals u = hn::Clamp(load(rgb[1], i) * gain, reals(range[0]), reals(range[1]));
      const Reals v = hn::Clamp(load(rgb[2], i) * gain, reals(range[0]), reals(range[1]));
      const Reals injected = at_least(hn::MulAdd(u, reals(mu[0]), v * reals(mu[1])), 0);
      return Triple{at_least(luma - injected, 0), u, v};
    };
    const int black = d.black;
    for (std::size_t i = 0; i < s.size; i += hn::Lanes(d16)) {
      fetch_ahead(s, i);
      store_codes(codes_at(i), codes_at(i + real_lanes), black, s, i);
    }
  }

  [[nodiscard]] CurvePass prepare(const Curve& curve) const override {
    if (CurvePass pass = exact_pass(curve)) return pass;
    return curve.fine ? orc_passes().prepare(curve) : approximate_pass(curve);
  }

  [[nodiscard]] LookPass prepare_look(const FloatLook& look) const override {
    return HighwayLook(look);
  }

  // Nodes beyond the limits do not fit 16 bits.
  [[nodiscard]] LatticePass prepare_lattice(const FloatLattice& lattice) const override {
    if (!lattice.stays_within_limits()) return orc_passes().prepare_lattice(lattice);
    return HighwayLattice(Edges::for_signals(lattice));
  }

  HWY_FLATTEN void look_up(Floats samples, const FloatCurve& curve) const override {
    const Reals gain = reals(curve.gain);
    const Reals offset = reals(curve.offset);
    map_samples(samples, [&](Reals x) HWY_ATTR { return hn::MulAdd(x, gain, offset); });
    const NodeSamples nodes(curve.nodes, samples);
    fill<2>(samples, [&](std::size_t i) HWY_ATTR { return nodes.at(i)[0]; });
  }

  void compress_gamut(Rgb rgb, const FloatMatrix& matrix, const FloatMatrix& noise,
                      const Weights& weights) const override {
    const FloatMatrix m = matrix;
    const FloatMatrix n = noise;
    const Weights k = weights;
    float most_noise = 0;
    for (const auto& row : noise) most_noise = std::max(most_noise, row[0] + row[1] + row[2]);
    const Reals clear_share = reals(static_cast<float>(plan::clear_of_noise) * most_noise);
    fill<2>(rgb, [&](std::size_t i) HWY_ATTR {
      const Triple light = load(rgb, i);
      Triple v = light.through(m);
      // Few colours are so pure.
      const Reals least = hn::Min(hn::Min(hn::Abs(v.r), hn::Abs(v.g)), hn::Abs(v.b));
      if (!hn::AllFalse(df, least < clear_share * light.largest())) {
        const Triple bounds = light.through(n, reals(tiny_light));
        v = {without_noise(v.r, bounds.r), without_noise(v.g, bounds.g),
             without_noise(v.b, bounds.b)};
      }
      const Reals grey = at_least(v.dot(k), tiny_light);
      const Reals lowest = hn::Min(hn::Min(v.r, v.g), hn::Min(v.b, reals(0)));
      const Reals highest = v.largest();
      // Moving towards grey is taking away the lowest, and then a gain that restores the luminance.
      // A gain that keeps the highest within 1 may be less.
      const Reals gain = quotient(grey, at_least(grey * (highest - lowest), grey - lowest));
      return Triple{v.r - lowest, v.g - lowest, v.b - lowest} * gain;
    });
  }

  void luminance(Rgb rgb, const Weights& weights, Floats result) const override {
    const Weights k = weights;
    fill<4>(result, [&](std::size_t i) HWY_ATTR { return root_of(load(rgb, i).squared().dot(k)); });
  }

  void maximum(Rgb rgb, Floats result) const override {
    fill<4>(result, [&](std::size_t i) HWY_ATTR { return load(rgb, i).largest(); });
  }

  void multiply(Rgb rgb, Floats gain) const override {
    fill<2>(rgb, [&](std::size_t i) HWY_ATTR { return load(rgb, i) * load(gain, i); });
  }

  void multiply_within_one(Rgb rgb, float gain) const override {
    fill<2>(rgb, [&](std::size_t i) HWY_ATTR {
      const Triple v = load(rgb, i);
      return v * quotient(reals(1), at_least(v.largest(), 1 / gain));
    });
  }

  HWY_FLATTEN void map_tone(Rgb rgb, bool in_light, const plan::ToneMap& tone, Floats root,
                            Floats signal) const override {
    const NodeSamples samples(tone.nodes, signal);
    fill<2>(rgb, [&](std::size_t i) HWY_ATTR {
      const auto [level, saturation] = samples.at(i);
      const Reals gain = quotient(level, at_least(load(root, i), plan::ToneMap::darkest_level));
      store(saturation, signal, i);
      return load(rgb, i) * (in_light ? gain * gain : gain);
    });
  }

  void desaturate(Rgb rgb, const Weights& weights, Floats saturation) const override {
    const Weights k = weights;
    fill<2>(rgb,
            [&](std::size_t i) HWY_ATTR { return load(rgb, i).saturated(k, load(saturation, i)); });
  }

  HWY_FLATTEN void map_luma(Rgb rgb, const std::vector<plan::LumaMap::Node>& nodes,
                            float red) const override {
    const Weights k = to_float(colour::bt2020_weights);
    StripBuffer<float> buffer;
    const Floats places = Floats(buffer).first(size_of(rgb));
    fill<4>(places, [&](std::size_t i) HWY_ATTR { return root_of(load(rgb, i).dot(k)); });
    const NodeSamples samples(nodes, places);
    fill<2>(rgb, [&](std::size_t i) HWY_ATTR {
      const auto [luma, gain] = samples.at(i);
      const Triple v = load(rgb, i);
      const Reals y = v.dot(k);
      const Reals lost = hn::MulAdd(at_least(v.r - y, 0), reals(red), y);
      return limited(Triple{hn::MulAdd(v.r - lost, gain, luma), hn::MulAdd(v.g - lost, gain, luma),
                            hn::MulAdd(v.b - lost, gain, luma)},
                     {});
    });
  }

  bool find_sub_blacks(const Strip& strip, int black, int shift,
                       std::int16_t* below) const override {
    const Strip s = strip;
    Words lowest = words(black);
    for (std::size_t i = 0; i < s.size; i += word_lanes) {
      lowest = hn::Min(lowest, hn::Load(d16, s.y + i));
    }
    if (hn::AllFalse(d16, lowest < words(black))) return false;
    const Words start = words(16 * black + ((1 << shift) >> 1));
    for (std::size_t i = 0; i < s.size; i += word_lanes) {
      const Words under = hn::Max(start - hn::ShiftLeft<4>(hn::Load(d16, s.y + i)), words(0));
      hn::Store(hn::ShiftRightSame(under, shift), d16, below + i);
    }
    return true;
  }

  void lower_luma(const Strip& strip, const std::int16_t* below, CodeRange range) const override {
    const Strip s = strip;
    for (std::size_t i = 0; i < s.size; i += word_lanes) {
      const Words luma = hn::Load(d16, s.y + i) - hn::Load(d16, below + i);
      hn::Store(hn::Clamp(luma, words(range.lowest), words(range.highest)), d16, s.y + i);
    }
  }

  void find_sub_blacks(Rgb components, const Weights& luma, Floats below) const override {
    const Weights k{-luma[0], -luma[1], -luma[2]};
    fill<4>(below, [&](std::size_t i) HWY_ATTR { return at_least(load(components, i).dot(k), 0); });
  }

  void subtract(Floats samples, Floats amount) const override {
    fill<4>(samples, [&](std::size_t i) HWY_ATTR { return load(samples, i) - load(amount, i); });
  }
};

}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
