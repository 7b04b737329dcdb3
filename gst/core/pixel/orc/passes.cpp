// The orc back end: Orc does the arithmetic, and plain loops do the table look-ups.
#include "core/pixel/passes.h"

#include "colour_orc.h"
#include "core/pixel/fixed_plan.h"
#include "core/pixel/grade_pass.h"
#include "core/pixel/lut_pass.h"
#include "core/pixel/orc/curve_table.h"

namespace hdrcast::pixel {
namespace {

using orc::CurveTable;
using Shape = Curve::Shape;

int size_of(const Rgb& rgb) { return static_cast<int>(rgb[0].size()); }

template <Shape shape>
CurvePass shared_table() {
  constexpr bool is_hlg = shape == Shape::root_from_hlg || shape == Shape::hlg_from_root;
  static const CurveTable table({.shape = shape, .top = is_hlg ? 4 : 1},
                                shape == Shape::light_from_pq ? 9 : 8);
  return std::cref(table);
}

CurvePass square_or_root(const Curve& curve) {
  return [curve, gain = static_cast<float>(curve.gain)](Floats samples) {
    const int n = static_cast<int>(samples.size());
    if (curve.exponent == 2) {
      hdrcast_orc_square(samples.data(), curve.top, gain, n);
    } else {
      hdrcast_orc_root(samples.data(), tiny_light, curve.top, gain, n);
    }
  };
}

// Interpolates both members of a table's nodes, at places from 0 to 1.
void sample_nodes(const auto& nodes, Floats places, Floats first, Floats second) {
  const int segments = static_cast<int>(nodes.size()) - 1;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const float position = places[i] * static_cast<float>(segments);
    const int index = std::min(static_cast<int>(position), segments - 1);
    const float t = position - static_cast<float>(index);
    const auto [first_low, second_low] = nodes[index];
    const auto [first_high, second_high] = nodes[index + 1];
    first[i] = first_low + (first_high - first_low) * t;
    second[i] = second_low + (second_high - second_low) * t;
  }
}

// Orc finds each pixel's position among the nodes, and a plain loop walks its tetrahedron.
void map_by_lattice(const FloatLattice& lattice, Rgb rgb) {
  for (std::size_t c = 0; c < rgb.size(); ++c) {
    hdrcast_orc_scale(rgb[c].data(), lattice.gain[c], lattice.offset[c],
                      static_cast<float>(lattice.size - 1) * almost_white, size_of(rgb));
  }
  const std::array strides{1, lattice.size, lattice.size * lattice.size};
  const int across = strides[0] + strides[1] + strides[2];
  const auto result_gain = static_cast<float>(lattice.result.gain);
  const auto result_offset = static_cast<float>(lattice.result.offset);
  for (std::size_t i = 0; i < rgb[0].size(); ++i) {
    const auto* corner = lattice.cube->lattice.nodes.data();
    Weights f{};
    for (std::size_t c = 0; c < rgb.size(); ++c) {
      const int node = static_cast<int>(rgb[c][i]);
      f[c] = rgb[c][i] - static_cast<float>(node);
      corner += std::ptrdiff_t{node} * strides[c];
    }
    const auto [smallest, largest] = std::ranges::minmax_element(f);
    const float middle = f[0] + f[1] + f[2] - *smallest - *largest;
    const auto& second = corner[strides[largest - f.begin()]];
    const auto& third = corner[across - strides[smallest - f.begin()]];
    for (std::size_t c = 0; c < rgb.size(); ++c) {
      const float value = corner[0][c] + *largest * (second[c] - corner[0][c]) +
                          middle * (third[c] - second[c]) +
                          *smallest * (corner[across][c] - third[c]);
      rgb[c][i] = value * result_gain + result_offset;
    }
  }
}

class OrcPasses final : public Passes {
 public:
  [[nodiscard]] std::string name() const override { return "Orc"; }

  [[nodiscard]] Kernel fuse(const plan::Operations& operations) const override {
    return fixed::make_orc_kernel(operations);
  }

  void decode(const Strip& strip, const FloatMatrix& matrix, int black, Rgb rgb,
              Bounds bounds) const override {
    for (std::size_t c = 0; c < rgb.size(); ++c) {
      const auto [ky, kb, kr] = matrix[c];
      hdrcast_orc_decode(rgb[c].data(), strip.y, strip.cb, strip.cr, black, ky, kb, kr, bounds.low,
                         bounds.high, size_of(rgb));
    }
  }

  void mix(Rgb rgb, const FloatMatrix& matrix, float offset, Bounds bounds) const override {
    std::array<StripBuffer<float>, 2> mixed;
    const Rgb results{mixed[0], mixed[1], rgb[2]};
    for (std::size_t c = 0; c < rgb.size(); ++c) {
      const auto [kr, kg, kb] = matrix[c];
      hdrcast_orc_mix(results[c].data(), rgb[0].data(), rgb[1].data(), rgb[2].data(), kr, kg, kb,
                      offset, bounds.low, bounds.high, size_of(rgb));
    }
    for (const int c : {0, 1}) std::copy_n(mixed[c].begin(), size_of(rgb), rgb[c].begin());
  }

  void reconstruct(const Strip& strip, const FloatReconstruction& r, Rgb rgb) const override {
    const int n = size_of(rgb);
    StripBuffer<std::int16_t> index;
    hdrcast_orc_inject(index.data(), strip.y, strip.cb, strip.cr, r.injection[0], r.injection[1],
                       n);

    std::array<StripBuffer<float>, 5> buffers;
    auto& [luminance, correction, s0, u, v] = buffers;
    for (int i = 0; i < n; ++i) {
      const FloatReconstruction::Entry entry = r.table[index[i]];
      luminance[i] = entry.luminance;
      correction[i] = entry.correction;
    }
    hdrcast_orc_correct(u.data(), strip.cb, correction.data(), n);
    hdrcast_orc_correct(v.data(), strip.cr, correction.data(), n);
    if (r.has_k) {
      hdrcast_orc_constant_luminance(s0.data(), u.data(), v.data(), r.k[0], r.k[1], r.k[2],
                                     tiny_light, n);
    } else {
      std::fill_n(s0.begin(), n, 1.0F);
    }
    const std::array ku{0.0F, r.matrix[1], r.matrix[3]};
    const std::array kv{r.matrix[0], r.matrix[2], 0.0F};
    for (std::size_t c = 0; c < rgb.size(); ++c) {
      hdrcast_orc_rebuild(rgb[c].data(), s0.data(), u.data(), v.data(), luminance.data(), ku[c],
                          kv[c], n);
    }
  }

  void encode(Rgb rgb, const FloatMatrix& matrix, int black, const Strip& strip) const override {
    const auto encode_row = [&](std::int16_t* codes, const Weights& k, int offset) {
      constexpr int lift = 8192;
      hdrcast_orc_encode(codes, rgb[0].data(), rgb[1].data(), rgb[2].data(), k[0], k[1], k[2],
                         lift + 0.5F, lift - offset, size_of(rgb));
    };
    encode_row(strip.y, matrix[0], black);
    encode_row(strip.cb, matrix[1], 0);
    encode_row(strip.cr, matrix[2], 0);
  }

  void decompose(Rgb rgb, const FloatDecomposition& d, const Strip& strip) const override {
    const int n = size_of(rgb);
    std::array<StripBuffer<float>, 4> buffers;
    auto& [y, u, v, gain] = buffers;
    for (std::size_t c = 0; c < rgb.size(); ++c) {
      const auto [kr, kg, kb] = d.matrix[c];
      hdrcast_orc_mix_below(buffers[c].data(), rgb[0].data(), rgb[1].data(), rgb[2].data(), kr, kg,
                            kb, d.peak, n);
    }
    hdrcast_orc_root(y.data(), tiny_light, 1, 1, n);
    sample_nodes(d.nodes, Floats(y).first(n), y, gain);
    hdrcast_orc_correct_and_inject(y.data(), u.data(), v.data(), gain.data(), d.chroma_range[0],
                                   d.chroma_range[1], d.injection[0], d.injection[1], n);
    encode({Floats(y).first(n), u, v}, to_float(colour::identity), d.black, strip);
  }

  [[nodiscard]] CurvePass prepare(const Curve& curve) const override {
    switch (curve.shape) {
      case Shape::root_from_pq:
        return shared_table<Shape::root_from_pq>();
      case Shape::light_from_pq:
        return shared_table<Shape::light_from_pq>();
      case Shape::gamma_from_pq:
        return shared_table<Shape::gamma_from_pq>();
      case Shape::pq_from_root:
        return shared_table<Shape::pq_from_root>();
      case Shape::pq_from_light:
        return shared_table<Shape::pq_from_light>();
      case Shape::root_from_hlg:
        return shared_table<Shape::root_from_hlg>();
      case Shape::hlg_from_root:
        return shared_table<Shape::hlg_from_root>();
      case Shape::root_from_sdr:
      case Shape::sdr_from_root:
        break;
      case Shape::power:
        if (curve.exponent == 2 || curve.exponent == 0.5) return square_or_root(curve);
    }
    return CurveTable(curve, curve.fine ? 9 : 6);
  }

  [[nodiscard]] LookPass prepare_look(const FloatLook& look) const override {
    return make_orc_look(look);
  }

  [[nodiscard]] LatticePass prepare_lattice(const FloatLattice& lattice) const override {
    return std::bind_front(map_by_lattice, lattice);
  }

  void look_up(Floats samples, const FloatCurve& curve) const override {
    hdrcast_orc_scale(samples.data(), curve.gain, curve.offset, 1,
                      static_cast<int>(samples.size()));
    StripBuffer<float> unused;
    sample_nodes(curve.nodes, samples, samples, unused);
  }

  void compress_gamut(Rgb rgb, const FloatMatrix& matrix, const FloatMatrix& noise,
                      const Weights& weights) const override {
    const int n = size_of(rgb);
    const auto [r, g, b] = rgb;
    std::array<StripBuffer<float>, 3> buffers;
    for (std::size_t c = 0; c < rgb.size(); ++c) {
      hdrcast_orc_mix(buffers[c].data(), r.data(), g.data(), b.data(), noise[c][0], noise[c][1],
                      noise[c][2], tiny_light, tiny_light, unbounded.high, n);
    }
    mix(rgb, matrix, 0, unbounded);
    for (std::size_t c = 0; c < rgb.size(); ++c) {
      hdrcast_orc_without_noise(rgb[c].data(), buffers[c].data(),
                                static_cast<float>(1 / (plan::clear_of_noise - 1)), n);
    }
    auto& [grey, lowest, gain] = buffers;
    hdrcast_orc_mix(grey.data(), r.data(), g.data(), b.data(), weights[0], weights[1], weights[2],
                    0, tiny_light, unbounded.high, n);
    hdrcast_orc_fit_gamut(lowest.data(), gain.data(), r.data(), g.data(), b.data(), grey.data(), n);
    for (const Floats samples : rgb) {
      hdrcast_orc_fit(samples.data(), lowest.data(), gain.data(), n);
    }
  }

  void luminance(Rgb rgb, const Weights& weights, Floats result) const override {
    hdrcast_orc_mix_light(result.data(), rgb[0].data(), rgb[1].data(), rgb[2].data(), weights[0],
                          weights[1], weights[2], tiny_light, size_of(rgb));
  }

  void maximum(Rgb rgb, Floats result) const override {
    hdrcast_orc_maximum(result.data(), rgb[0].data(), rgb[1].data(), rgb[2].data(), size_of(rgb));
  }

  void multiply(Rgb rgb, Floats gain) const override {
    hdrcast_orc_multiply(rgb[0].data(), rgb[1].data(), rgb[2].data(), gain.data(), size_of(rgb));
  }

  void multiply_within_one(Rgb rgb, float gain) const override {
    StripBuffer<float> largest;
    StripBuffer<float> gains;
    maximum(rgb, largest);
    std::fill_n(gains.begin(), size_of(rgb), 1.0F);
    hdrcast_orc_divide(gains.data(), largest.data(), 1 / gain, size_of(rgb));
    multiply(rgb, gains);
  }

  void map_tone(Rgb rgb, bool in_light, const plan::ToneMap& tone, Floats root,
                Floats signal) const override {
    StripBuffer<float> gain;
    sample_nodes(tone.nodes, signal, gain, signal);
    hdrcast_orc_divide(gain.data(), root.data(), plan::ToneMap::darkest_level, size_of(rgb));
    multiply(rgb, gain);
    if (in_light) multiply(rgb, gain);
  }

  void desaturate(Rgb rgb, const Weights& weights, Floats saturation) const override {
    hdrcast_orc_desaturate(rgb[0].data(), rgb[1].data(), rgb[2].data(), saturation.data(),
                           weights[0], weights[1], weights[2], size_of(rgb));
  }

  void map_luma(Rgb rgb, const std::vector<plan::LumaMap::Node>& nodes, float red) const override {
    const int n = size_of(rgb);
    const auto [r, g, b] = rgb;
    const auto [kr, kg, kb] = to_float(colour::bt2020_weights);
    std::array<StripBuffer<float>, 3> buffers;
    auto& [y, luma, gain] = buffers;
    hdrcast_orc_mix(y.data(), r.data(), g.data(), b.data(), kr, kg, kb, 0, 0, 1, n);
    std::copy_n(y.begin(), n, luma.begin());
    hdrcast_orc_root(luma.data(), tiny_light, 1, 1, n);
    sample_nodes(nodes, Floats(luma).first(n), luma, gain);
    hdrcast_orc_darken_red(y.data(), r.data(), red, n);
    for (const Floats samples : rgb) {
      hdrcast_orc_replace_luma(samples.data(), y.data(), gain.data(), luma.data(), n);
    }
  }

  bool find_sub_blacks(const Strip& strip, int black, int shift,
                       std::int16_t* below) const override {
    hdrcast_orc_find_sub_blacks(below, strip.y, 16 * black + ((1 << shift) >> 1), shift,
                                static_cast<int>(strip.size));
    return true;
  }

  void lower_luma(const Strip& strip, const std::int16_t* below, CodeRange range) const override {
    hdrcast_orc_lower_luma(strip.y, below, range.lowest, range.highest,
                           static_cast<int>(strip.size));
  }

  void find_sub_blacks(Rgb components, const Weights& luma, Floats below) const override {
    const auto [first, second, third] = components;
    hdrcast_orc_mix(below.data(), first.data(), second.data(), third.data(), -luma[0], -luma[1],
                    -luma[2], 0, 0, unbounded.high, size_of(components));
  }

  void subtract(Floats samples, Floats amount) const override {
    hdrcast_orc_subtract(samples.data(), amount.data(), static_cast<int>(samples.size()));
  }
};

}  // namespace

const Passes& orc_passes() {
  static const OrcPasses passes;
  return passes;
}

}  // namespace hdrcast::pixel
