// The gauge of the fast back ends, made of their passes.
#include <cmath>

#include "core/analysis/gauge.h"

namespace hdrcast::analysis {
namespace {

// Applies the matrix to the light that roots stand for, and limits that to 0 to 1.
pixel::LookPass prepare_matrix(const colour::Matrix& matrix, const pixel::Passes& passes) {
  return [&passes, m = pixel::to_float(matrix), square = passes.prepare({.exponent = 2}),
          root = passes.prepare({.exponent = 0.5})](pixel::Rgb rgb) {
    for (const pixel::Floats samples : rgb) square(samples);
    passes.mix(rgb, m, 0, {});
    for (const pixel::Floats samples : rgb) root(samples);
  };
}

class PassGauge {
 public:
  PassGauge(const SourceLight& source, const pixel::Passes& passes)
      : passes_(&passes),
        black_(source.signal.quantisation_at_10_bits().black),
        weights_(pixel::to_float(source.signal.weights)),
        matrix_(pixel::to_float(pixel::decoding_matrix(source.signal))),
        to_pq_(passes.prepare({Shape::pq_from_root})) {
    const bool hlg = source.signal.transfer == colour::Transfer::hlg;
    const bool ictcp = source.signal.model == colour::Model::ictcp;
    to_root_ =
        passes.prepare({.shape = hlg ? Shape::root_from_hlg : Shape::root_from_pq, .fine = ictcp});
    if (ictcp) rgb_from_lms_ = prepare_matrix(source.signal.light_to(colour::bt2020), passes);
    if (hlg) {
      ootf_ = passes.prepare({Shape::power, colour::hlg_system_gamma(source.hlg_peak) - 1,
                              std::sqrt(source.hlg_peak / colour::pq_peak)});
    }
  }

  void operator()(const pixel::Strip& strip, Peaks& peaks) const {
    std::array<pixel::StripBuffer<float>, 5> buffers;
    const auto part = [&](auto& buffer) { return pixel::Floats(buffer).first(strip.size); };
    const pixel::Rgb rgb{part(buffers[0]), part(buffers[1]), part(buffers[2])};
    const pixel::Floats max_rgb = part(buffers[3]);
    const pixel::Floats luminance = part(buffers[4]);

    passes_->decode(strip, matrix_, black_, rgb);
    const bool has_pq_rgb = !ootf_ && !rgb_from_lms_;
    if (has_pq_rgb) passes_->maximum(rgb, max_rgb);
    for (const pixel::Floats samples : rgb) to_root_(samples);
    if (rgb_from_lms_) rgb_from_lms_(rgb);
    if (ootf_) {
      passes_->luminance(rgb, weights_, luminance);
      ootf_(luminance);
      passes_->multiply(rgb, luminance);
    }
    if (!has_pq_rgb) {
      passes_->maximum(rgb, max_rgb);
      to_pq_(max_rgb);
    }
    passes_->luminance(rgb, weights_, luminance);
    to_pq_(luminance);

    constexpr float top = Histogram::top_code;
    passes_->encode({max_rgb, luminance, luminance}, {{{top, 0, 0}, {0, top, 0}}}, 0, strip);
    for (std::size_t c = 0; c < rgb.size(); ++c) {
      passes_->maximum({part(peaks[c]), rgb[c], rgb[c]}, part(peaks[c]));
    }
  }

 private:
  using Shape = pixel::Curve::Shape;

  const pixel::Passes* passes_;
  int black_;
  pixel::Weights weights_;
  pixel::FloatMatrix matrix_;
  pixel::CurvePass to_pq_;
  pixel::CurvePass to_root_;
  pixel::CurvePass ootf_;         // Empty for PQ.
  pixel::LookPass rgb_from_lms_;  // Empty for Y'CbCr.
};

}  // namespace

Gauge make_fast_gauge(const SourceLight& source, const pixel::Passes& passes) {
  return PassGauge(source, passes);
}

}  // namespace hdrcast::analysis
