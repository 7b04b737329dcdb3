// plan::Reshaping for a strip. Both back ends take this, and it compiles for the scalar target too.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/pixel/reshape_pass.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

#include "core/pixel/passes.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 16> df;
using Reals = hn::Vec<decltype(df)>;

HWY_INLINE Reals reals(float value) { return hn::Set(df, value); }

struct Piece {
  float start;
  Weights polynomial;
  std::size_t order;
  std::array<Weights, 7> cross_terms{};  // For each term, the factors of its three powers.
};

struct Component {
  Bounds bounds;
  std::vector<Piece> pieces;
};

Component component_of(const plan::Reshaping::Curve& curve) {
  Component component{{static_cast<float>(curve.lowest), static_cast<float>(curve.highest)}};
  for (const auto& [start, polynomial, cross_terms] : curve.pieces) {
    Piece piece{static_cast<float>(start), to_float(polynomial), cross_terms.size()};
    for (std::size_t power = 0; power < piece.order; ++power) {
      for (std::size_t i = 0; i < piece.cross_terms.size(); ++i) {
        piece.cross_terms[i].at(power) = static_cast<float>(cross_terms[power][i]);
      }
    }
    component.pieces.push_back(piece);
  }
  return component;
}

// A matrix, an offset and limits for each component.
struct Mixing {
  FloatMatrix matrix;
  Weights offset;
  std::array<Bounds, 3> bounds;
};

void mix(const Mixing mixing, const Rgb from, const Rgb to) {
  for (std::size_t i = 0; i < from[0].size(); i += hn::Lanes(df)) {
    const Reals x = hn::Load(df, &from[0][i]);
    const Reals y = hn::Load(df, &from[1][i]);
    const Reals z = hn::Load(df, &from[2][i]);
    HWY_UNROLL(3)
    for (std::size_t c = 0; c < 3; ++c) {
      const Weights& k = mixing.matrix[c];
      const Reals sum = hn::MulAdd(
          x, reals(k[0]),
          hn::MulAdd(y, reals(k[1]), hn::MulAdd(z, reals(k[2]), reals(mixing.offset[c]))));
      hn::Store(hn::Clamp(sum, reals(mixing.bounds[c].low), reals(mixing.bounds[c].high)), df,
                &to[c][i]);
    }
  }
}

HWY_INLINE Reals quadratic(const Weights& k, Reals x) {
  return hn::MulAdd(hn::MulAdd(reals(k[2]), x, reals(k[1])), x, reals(k[0]));
}

// Each piece takes over the samples from its start on. Of real curves, only those of one piece have
// cross terms.
template <bool has_cross_terms>
void add_piece(const Piece piece, bool is_first, const Rgb codes, const Floats own,
               const Floats result) {
  for (std::size_t i = 0; i < own.size(); i += hn::Lanes(df)) {
    const Reals code = hn::Load(df, &own[i]);
    Reals sum = quadratic(piece.polynomial, code);
    if constexpr (has_cross_terms) {
      const Reals x = hn::Load(df, &codes[0][i]);
      const Reals y = hn::Load(df, &codes[1][i]);
      const Reals z = hn::Load(df, &codes[2][i]);
      const std::array<Reals, 7> terms{x, y, z, x * y, x * z, y * z, x * y * z};
      HWY_UNROLL(7)
      for (std::size_t t = 0; t < terms.size(); ++t)
        sum = hn::MulAdd(quadratic(piece.cross_terms[t], terms[t]), terms[t], sum);
    }
    sum = hn::Clamp(sum, reals(0), reals(1));
    if (!is_first) sum = hn::IfThenElse(code < reals(piece.start), hn::Load(df, &result[i]), sum);
    hn::Store(sum, df, &result[i]);
  }
}

StagePass make_pass(const plan::Reshape& operation) {
  const plan::Reshaping& stage = operation.stage;
  const std::array components{component_of(stage.curves[0]), component_of(stage.curves[1]),
                              component_of(stage.curves[2])};
  const auto [matrix, offset] = stage.coding_of(operation.input);
  const Mixing to_codes{to_float(matrix),
                        to_float(offset),
                        {components[0].bounds, components[1].bounds, components[2].bounds}};
  const Mixing to_signals{
      to_float(stage.to_signals),
      to_float(colour::scaled(colour::transform(stage.to_signals, stage.neutral), -1)),
      {}};

  return [=](Rgb rgb, const Places&) {
    std::array<StripBuffer<float>, 3> buffers;
    const auto part = [&](std::size_t c) { return Floats(buffers[c]).first(rgb[0].size()); };
    const Rgb codes{part(0), part(1), part(2)};
    mix(to_codes, rgb, codes);
    for (std::size_t c = 0; c < 3; ++c) {
      for (const Piece& piece : components[c].pieces) {
        const auto add = piece.order > 0 ? add_piece<true> : add_piece<false>;
        add(piece, &piece == components[c].pieces.data(), codes, codes[c], rgb[c]);
      }
    }
    mix(to_signals, rgb, rgb);
  };
}

}  // namespace
}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hdrcast::pixel {

HWY_EXPORT(make_pass);

StagePass make_reshape_pass(const plan::Reshape& operation) {
  return HWY_DYNAMIC_DISPATCH(make_pass)(operation);
}

}  // namespace hdrcast::pixel
#endif
