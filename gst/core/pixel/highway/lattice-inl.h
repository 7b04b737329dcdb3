// Tetrahedral interpolation in a lattice. edges.h describes its table.
#if defined(HDRCAST_HIGHWAY_LATTICE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_LATTICE_INL_H
#undef HDRCAST_HIGHWAY_LATTICE_INL_H
#else
#define HDRCAST_HIGHWAY_LATTICE_INL_H
#endif

#include <bit>

#include "core/pixel/highway/edges.h"
#include "core/pixel/highway/triples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {

using Ints = hn::Vec<decltype(d32)>;

HWY_INLINE Ints ints(int value) { return hn::Set(d32, value); }

// For each pixel of a strip, the two edges of its tetrahedron and the weights of their ends.
class Tetrahedra {
 public:
  HWY_INLINE Tetrahedra(const Edges& edges, std::size_t size, const auto& pixel_at)
      : table_(edges.table.data()) {
    constexpr int one = 1 << Edges::weight_bits;
    constexpr int zero = std::bit_cast<int>(rounder);
    const FloatMatrix m = edges.matrix;
    const Weights offset = edges.offset;
    const std::array stride{Edges::per_node, Edges::per_node * edges.size,
                            Edges::per_node * edges.size * edges.size};
    const int across = stride[0] + stride[1] + stride[2];
    // A little short, so that the last node lies in the last cell.
    const Ints top = ints(zero + (edges.size - 1) * one - 1);
    // What `zero` adds to the sum of the strides.
    const auto surplus = static_cast<int>(static_cast<unsigned>(zero / one) * across);

    for (std::size_t i = 0; i < size; i += real_lanes) {
      const Triple v = pixel_at(i);
      const auto position = [&](int c) HWY_ATTR {
        const Ints bits = hn::BitCast(d32, v.dot(m[c], reals(offset[c])) + reals(rounder));
        return hn::Min(hn::Max(bits, ints(zero)), top);
      };
      const std::array at{position(0), position(1), position(2)};
      const auto start = [&](int c) HWY_ATTR {
        return hn::ShiftRight<Edges::weight_bits>(at[c]) * ints(stride[c]);
      };
      const Ints cell = start(0) + start(1) + start(2);
      const Ints r = at[0] & ints(one - 1);
      const Ints g = at[1] & ints(one - 1);
      const Ints b = at[2] & ints(one - 1);
      const Ints largest = hn::Max(hn::Max(r, g), b);
      const Ints smallest = hn::Min(hn::Min(r, g), b);
      const Ints middle = r ^ g ^ b ^ largest ^ smallest;

      const auto leaving = [&](int c) HWY_ATTR { return ints(c * Edges::per_edge - surplus); };
      const auto arriving = [&](int c) HWY_ATTR {
        return ints(across - stride[c] + c * Edges::per_edge - surplus);
      };
      // Where fractions are equal, the two choices still fall on different axes.
      const Ints first = hn::IfThenElse(r == largest, leaving(0),
                                        hn::IfThenElse(g == largest, leaving(1), leaving(2)));
      const Ints last = hn::IfThenElse(b == smallest, arriving(2),
                                       hn::IfThenElse(g == smallest, arriving(1), arriving(0)));
      hn::Store(cell + first, d32, &edges_[0][i]);
      hn::Store(cell + last, d32, &edges_[1][i]);
      hn::Store((ints(one) - largest) | hn::ShiftLeft<16>(largest - middle), d32, &weights_[0][i]);
      hn::Store((middle - smallest) | hn::ShiftLeft<16>(smallest), d32, &weights_[1][i]);
    }
  }

  // The table's three values, with the fractional bits of a weight.
  [[nodiscard]] HWY_INLINE std::array<Ints, 3> at(std::size_t i) const {
    const auto first = look_up_four(table_, &edges_[0][i]);
    const auto last = look_up_four(table_, &edges_[1][i]);
    const Words first_weights = hn::BitCast(d16, hn::Load(d32, &weights_[0][i]));
    const Words last_weights = hn::BitCast(d16, hn::Load(d32, &weights_[1][i]));
    const auto value = [&](int c) HWY_ATTR {
      Ints other = ints(0);
      Ints sum = ints(0);
      sum =
          hn::ReorderWidenMulAccumulate(d32, hn::BitCast(d16, first[c]), first_weights, sum, other);
      sum = hn::ReorderWidenMulAccumulate(d32, hn::BitCast(d16, last[c]), last_weights, sum, other);
      return hn::RearrangeToOddPlusEven(sum, other);
    };
    return {value(0), value(1), value(2)};
  }

 private:
  std::array<StripBuffer<std::int32_t>, 2> edges_;
  std::array<StripBuffer<std::int32_t>, 2> weights_;
  const Edges::Ends* table_;
};

// From signals to signals.
class HighwayLattice {
 public:
  explicit HighwayLattice(Edges edges) : edges_(std::move(edges)) {}

  HWY_FLATTEN void operator()(Rgb rgb) const {
    const Tetrahedra found(edges_, size_of(rgb),
                           [&](std::size_t i) HWY_ATTR { return load(rgb, i); });
    const auto signal = [](Ints value) HWY_ATTR {
      constexpr float scale = 1 / (Edges::unit * (1 << Edges::weight_bits));
      return hn::MulAdd(hn::ConvertTo(df, value), reals(scale), reals(Edges::middle));
    };
    fill<1>(rgb, [&](std::size_t i) HWY_ATTR {
      const auto [r, g, b] = found.at(i);
      return Triple{signal(r), signal(g), signal(b)};
    });
  }

 private:
  Edges edges_;
};

// From codes to codes. The input's matrix is part of the positions, and the output's of the table.
class FusedLattice {
 public:
  explicit FusedLattice(Edges edges) : edges_(std::move(edges)) {}

  HWY_FLATTEN void operator()(const Strip& strip) const {
    const Strip s = strip;
    const Tetrahedra found(edges_, s.size, [&](std::size_t i) HWY_ATTR {
      return Triple{load_codes(s.y + i), load_codes(s.cb + i), load_codes(s.cr + i)};
    });
    const int luma_shift = edges_.luma_shift;
    // A shift by 16 is to take the upper words.
    static_assert(Edges::weight_bits + Edges::chroma_bits == 16);
    const auto upper = [](Ints low, Ints high) HWY_ATTR {
      return hn::ConcatOdd(d16, hn::BitCast(d16, high), hn::BitCast(d16, low));
    };
    for (std::size_t i = 0; i < s.size; i += word_lanes) {
      fetch_ahead(s, i);
      const auto low = found.at(i);
      const auto high = found.at(i + real_lanes);
      const Words luma = upper(hn::ShiftLeft<Edges::chroma_bits>(low[0]),
                               hn::ShiftLeft<Edges::chroma_bits>(high[0]));
      hn::Store(hn::ShiftRightSame(luma, luma_shift), d16, s.y + i);
      hn::Store(upper(low[1], high[1]), d16, s.cb + i);
      hn::Store(upper(low[2], high[2]), d16, s.cr + i);
    }
  }

 private:
  Edges edges_;
};

}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
