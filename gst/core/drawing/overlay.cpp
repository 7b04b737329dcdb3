#include "core/drawing/overlay.h"

#include <bit>
#include <cmath>
#include <cstring>

#include "core/pixel/samples.h"
#include "core/plan/reference.h"

namespace hdrcast::drawing {
namespace {

using colour::Transfer;
using Pixel = Overlay::Pixel;

constexpr int hash_bits = 14;
constexpr int word_bits = 16;

plan::Plan plan_for(const colour::Signal& signal, double white) {
  double top = colour::pq_peak;
  if (signal.transfer == Transfer::hlg) top = colour::hlg_reference_peak;
  if (signal.transfer == Transfer::sdr) top = colour::reference_white;
  return {.input = {.primaries = colour::bt709, .model = colour::Model::rgb, .law = signal.law},
          .source = plan::Decoding{std::min(white, top)},
          .output = signal,
          .target = plan::Encoding{top}};
}

Pixel pixel_of(Colour colour, const plan::ReferenceMapper& mapper, const colour::Signal& signal) {
  if (colour.alpha == 0) return {};
  const colour::Vector components =
      mapper(colour::scaled(colour::Vector{1. * colour.red, 1. * colour.green, 1. * colour.blue},
                            1.0 / colour.alpha),
             {});
  const double alpha = colour.alpha / 255.0;
  const colour::Quantisation range = signal.quantisation();
  Pixel result{.kept = static_cast<std::uint16_t>(std::lround((1 - alpha) * Pixel::unit))};
  for (std::size_t c = 0; c < components.size(); ++c) {
    const double code = c == 0 || signal.model == colour::Model::rgb
                            ? range.black + range.luma_span * components[c]
                            : (1 << (signal.depth - 1)) + range.chroma_span * components[c];
    const double legal = std::clamp<double>(code, 0, (1 << signal.depth) - 1);
    result.added[c] = std::lround(std::ldexp(legal * alpha, word_bits - signal.depth));
  }
  return result;
}

// What one sample gets from the overlay.
struct Share {
  unsigned added = 0;
  unsigned kept = 0;
};

// Mixes the samples from `first` on in one row of a component.
void mix_row(const pixel::TargetFrame& frame, int component, int first, int row,
             std::span<const Share> shares) {
  const pixel::LayoutInfo& info = frame.info();
  const int spare = word_bits - info.depth;
  const unsigned top = info.top_code();
  const auto mixed = [=](unsigned code, Share share) {
    const unsigned word = share.added + (((code << spare) * share.kept) >> Pixel::unit_bits);
    return std::min((word + ((1U << spare) >> 1)) >> spare, top);
  };
  const int plane = info.plane[component];
  const std::ptrdiff_t step = info.components_in(plane) * info.sample_size();
  if (info.is_tight()) {
    const pixel::SourceFrame source{.layout = frame.layout,
                                    .planes = {{{frame.planes[0].data, frame.planes[0].stride}}}};
    for (const Share share : shares) {
      set_code(frame, component, first, row, mixed(code_at(source, component, first, row), share));
      ++first;
    }
    return;
  }
  std::uint8_t* at =
      frame.row(plane, row) + first * step + info.order[component] * info.sample_size();
  const int shift = info.storage == pixel::Storage::high_words ? spare : 0;
  const bool bytes = info.storage == pixel::Storage::bytes;
  for (const Share share : shares) {
    if (bytes) {
      *at = mixed(*at, share);
    } else {
      std::uint16_t word = 0;
      std::memcpy(&word, at, sizeof word);
      word = mixed(std::min<unsigned>(word >> shift, top), share) << shift;
      std::memcpy(at, &word, sizeof word);
    }
    at += step;
  }
}

// Adds a row of pixels to the samples that they lie in. The first pixel is `offset` pixels into the
// first sample.
void gather(std::span<const Pixel> pixels, int component, int offset, int x_shift,
            std::span<Share> shares) {
  for (const Pixel& pixel : pixels) {
    const unsigned alpha = Pixel::unit - pixel.kept;
    Share& share = shares[offset++ >> x_shift];
    share.added += component == pixel::fourth_component ? 2 * alpha : pixel.added[component];
    share.kept -= alpha;
  }
}

// The rows of the plane's pixels that a row of subsampled chroma serves.
std::array<int, 2> rows_of_chroma(int row, pixel::Scan scan) {
  if (scan != pixel::Scan::interleaved) return {2 * row, 2 * row + 1};
  const int first = row / 2 * 4 + row % 2;
  return {first, first + 2};
}

}  // namespace

void Overlay::blend_onto(const pixel::TargetFrame& frame, int left, int top) const {
  const int begin = std::max(left, 0);
  const int end = std::min(left + width_, frame.width);
  if (begin >= end) return;
  // The visible pixels in a row of the planes, if any.
  const auto pixels_in = [&](int plane_row) -> std::span<const Pixel> {
    const int y = plane_row - frame.top;
    const int own = frame.frame_row(y) - top;
    if (y < 0 || y >= frame.height || own < 0 || own >= height_) return {};
    return std::span(pixels_).subspan(own * width_ + begin - left, end - begin);
  };

  const pixel::LayoutInfo& info = frame.info();
  std::vector<Share> shares;
  for (int component = 0; component < (has_alpha(frame.layout) ? 4 : 3); ++component) {
    const int x_shift = info.x_shift(component);
    const int y_shift = info.y_shift(component);
    const int bits = x_shift + y_shift;
    const int first = (frame.left + begin) >> x_shift;
    const int count = ((frame.left + end - 1) >> x_shift) - first + 1;
    for (int i = 0; i < frame.rows(component); ++i) {
      const int row = (frame.top >> y_shift) + i;
      const auto [upper, lower] = y_shift ? rows_of_chroma(row, frame.scan) : std::array{row, -1};
      const std::array rows{pixels_in(upper), pixels_in(lower)};
      if (rows[0].empty() && rows[1].empty()) continue;
      shares.assign(count, {.kept = unsigned{Pixel::unit} << bits});
      for (const auto pixels : rows) {
        gather(pixels, component, (frame.left + begin) & x_shift, x_shift, shares);
      }
      for (Share& share : shares) share = {share.added >> bits, share.kept >> bits};
      mix_row(frame, component, first, row, shares);
    }
  }
}

Palette::Palette(const colour::Signal& signal, double white)
    : plan_(plan_for(signal, white)), known_(1 << hash_bits) {}

void Palette::encode(std::span<const Colour> pixels, int width, Overlay& overlay) {
  const plan::ReferenceMapper mapper(plan_);
  overlay.width_ = width;
  overlay.height_ = static_cast<int>(pixels.size()) / std::max(width, 1);
  overlay.pixels_.resize(pixels.size());
  std::ranges::transform(pixels, overlay.pixels_.begin(), [&](Colour colour) {
    constexpr std::uint32_t golden_ratio = 0x9E3779B1;
    const auto key = std::bit_cast<std::uint32_t>(colour);
    Entry& entry = known_[key * golden_ratio >> (32 - hash_bits)];
    if (std::bit_cast<std::uint32_t>(entry.colour) != key) {
      entry = {colour, pixel_of(colour, mapper, plan_.output)};
    }
    return entry.pixel;
  });
}

}  // namespace hdrcast::drawing
