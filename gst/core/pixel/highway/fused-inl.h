// SL-HDR1 to PQ in floating point, for the plans that are on air and have no 16-bit form. Its table
// look-ups run beside the arithmetic of a curve, for which only AVX-512 has the registers. One loop
// for all would be slower: a core cannot look far enough ahead to overlap such long chains.
#if defined(HDRCAST_HIGHWAY_FUSED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_FUSED_INL_H
#undef HDRCAST_HIGHWAY_FUSED_INL_H
#else
#define HDRCAST_HIGHWAY_FUSED_INL_H
#endif

#include "core/pixel/highway/segments-inl.h"
#include "core/pixel/highway/triples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {

#if HWY_TARGET <= HWY_AVX3

// If it `mixes`, it goes by way of light and a matrix to wider primaries. Otherwise
// its gamma is 2, and gives roots.
template <bool has_k, bool mixes>
class FusedReconstruction {
 public:
  // No component is rebuilt to more than `top`.
  FusedReconstruction(FloatReconstruction tables, double gamma, float top,
                      const colour::Matrix& gamut, const colour::Signal& output, int luma_bits)
      : tables_(std::move(tables)),
        to_light_({.exponent = gamma, .top = top}, 16),
        gamut_(to_float(gamut)),
        to_pq_({mixes ? Curve::Shape::pq_from_light : Curve::Shape::pq_from_root}, mixes ? 32 : 16),
        encoding_(to_float(encoding_matrix(output, luma_bits))),
        black_(strip_quantisation(output, luma_bits).black) {}

  HWY_FLATTEN void operator()(const Strip& strip) const {
    const Strip s = strip;
    StripBuffer<std::int16_t> indices;
    StripBuffer<float, 2> entries;
    inject_chroma(s, tables_.injection, indices.data());
    std::array<StripBuffer<float>, 3> buffers;
    const Rgb rgb{buffers[0], buffers[1], buffers[2]};

    const auto to_light = to_light_.loaded();
    const auto rebuild_at = [&](std::size_t i) HWY_ATTR {
      const Reals low = load(entries, 2 * i);
      const Reals high = load(entries, 2 * i + real_lanes);
      const Reals luminance = hn::ConcatEven(df, high, low);
      const Reals correction = hn::ConcatOdd(df, high, low);
      const Triple v = rebuild<has_k>(tables_, luminance, load_codes(s.cb + i) * correction,
                                      load_codes(s.cr + i) * correction);
      store(mixes ? v.each(to_light) : v, rgb, i);
    };
    const auto find = [&, table = tables_.table.data()](std::size_t start) HWY_ATTR {
      for_each_index(&indices[start], word_lanes, [&](std::size_t i, std::size_t index) {
        std::memcpy(&entries[2 * (start + i)], table + index, sizeof *table);
      });
    };
    find_then_use(s.size, find, [&](std::size_t i) HWY_ATTR {
      rebuild_at(i);
      rebuild_at(i + real_lanes);
    });

    const auto to_pq = to_pq_.loaded_for_any();
    for (std::size_t i = 0; i < s.size; i += real_lanes) {
      fetch_ahead(s, i);
      const Triple v = load(rgb, i);
      store((mixes ? v.through(gamut_, reals(faintest_light)) : v).each(to_pq), rgb, i);
    }
    const FloatMatrix m = encoding_;
    for (std::size_t i = 0; i < s.size; i += word_lanes) {
      store_codes(load(rgb, i).through(m), load(rgb, i + real_lanes).through(m), black_, s, i);
    }
  }

 private:
  // A twentieth of a code. It covers the dip below 0 of to_light_'s first segment.
  static constexpr float faintest_light = 1e-11F;

  FloatReconstruction tables_;
  SegmentedCurve<2> to_light_;
  FloatMatrix gamut_;
  SegmentedCurve<mixes ? 3 : 2> to_pq_;
  FloatMatrix encoding_;
  int black_;
};

inline Kernel make_fused_kernel(const plan::Operations& operations) {
  const auto [source, matrix, curve, target] =
      operations.match<plan::Rebuild, plan::GamutMatrix, plan::FromLight, plan::FromSignals>();
  if (!source || source->tables.gamma < 2 || (matrix && matrix->luminance) || !curve ||
      curve->signal.transfer != colour::Transfer::pq || !target) {
    return {};
  }
  const auto gamut = matrix ? colour::scaled(matrix->matrix, matrix->gain) : colour::identity;
  const double gamma = source->tables.gamma;
  const colour::Signal& output = target->output;
  FloatReconstruction tables(source->tables);
  const float top = tables.highest_component();
  const auto subtracts = [](const colour::Vector& row) { return std::ranges::min(row) < 0; };
  if (top > 16 || std::ranges::any_of(gamut, subtracts)) return {};

  const bool has_k = tables.has_k;
  const auto make = [&]<bool k, bool mixes>() -> Kernel {
    return {"fused", FusedReconstruction<k, mixes>(std::move(tables), gamma, top, gamut, output,
                                                   operations.luma_fraction_bits)};
  };
  if (!has_k) return make.operator()<false, true>();
  if (gamma == 2 && gamut == colour::identity) return make.operator()<true, false>();
  return make.operator()<true, true>();
}

#else

inline Kernel make_fused_kernel(const plan::Operations&) { return {}; }

#endif

}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
