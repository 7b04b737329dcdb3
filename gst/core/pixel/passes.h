// The vocabulary of the floating-point kernel: a back end supplies these passes over a strip, and
// float_kernel.cpp strings them together for any list of operations.
//
// Light is in units of 10 000 cd/m². Where no matrix needs it as it is, it travels as its "root",
// the square root. A gain is still a multiplication there, and the curves are gentler.
#pragma once

#include <span>

#include "core/pixel/kernel.h"
#include "core/pixel/row_steps.h"
#include "core/plan/operations.h"

namespace hdrcast::pixel {

using Floats = std::span<float>;
using Rgb = std::array<Floats, 3>;
using Weights = std::array<float, 3>;
using FloatMatrix = std::array<Weights, 3>;

Weights to_float(const colour::Vector& v);
FloatMatrix to_float(const colour::Matrix& m);

// From Y', Cb and Cr of a strip, less black, to R'G'B' from 0 to 1.
colour::Matrix decoding_matrix(const colour::Signal& input);
// Of a strip's output, whose luma has so many fractional bits.
colour::Quantisation strip_quantisation(const colour::Signal& output, int luma_bits);
// From R'G'B' to that output, less black.
colour::Matrix encoding_matrix(const colour::Signal& output, int luma_bits);

// Stands for no light, to keep square roots and logarithms away from zero.
inline constexpr float tiny_light = 1e-30F;
inline constexpr float almost_white = 1 - 1e-6F;

// A function of one sample, which is never negative.
struct Curve {
  enum class Shape : std::uint8_t {
    root_from_pq,
    light_from_pq,
    gamma_from_pq,  // (light / 10 000 cd/m²)^(1/2.4)
    pq_from_root,   // Limits the root to 1 first.
    pq_from_light,  // Likewise.
    root_from_hlg,  // The root of scene light from 0 to 1.
    hlg_from_root,
    root_from_sdr,  // The root of light from 0 to 1, by a law with a toe.
    sdr_from_root,
    power,  // gain * x^exponent
  };

  Shape shape = Shape::power;
  double exponent = 1;
  double gain = 1;
  float top = 1;  // Larger samples count as this in a power, and may in the others.
  colour::SdrLaw law = colour::SdrLaw::bt709;
  bool fine = false;  // A later subtraction magnifies its errors, so speed matters less.
  bool last = false;  // Its result is only rounded, to 10 bits or fewer, so it may be rough.

  [[nodiscard]] double exact(double x) const;
};

using CurvePass = std::function<void(Floats)>;
using LatticePass = std::function<void(Rgb)>;
// These map in place, to between 0 and 1.
using LookPass = std::function<void(Rgb)>;
using StagePass = std::function<void(Rgb, const Places&)>;

struct Bounds {
  float low = 0;
  float high = 1;
};
inline constexpr Bounds unbounded{-1e6F, 1e6F};

// A plan::Reconstruction in the units of a strip.
struct FloatReconstruction {
  struct Entry {
    float luminance;   // lutMapY, scaled so that its power gamma is light / 10 000 cd/m².
    float correction;  // lutCC, per unit of strip chroma.
  };

  explicit FloatReconstruction(const plan::Reconstruction& exact);

  // No pixel is rebuilt to more, nor is this below 1.
  [[nodiscard]] float highest_component() const;

  std::vector<Entry> table;  // With one entry to spare, which look-ups may read.
  std::array<float, 4> matrix{};
  std::array<int, 2> injection{};
  std::array<float, 3> k{};
  bool has_k = false;
};

// A plan::Decomposition in the units of a strip. It takes (light / 10 000 cd/m²)^(1/2.4).
struct FloatDecomposition {
  FloatDecomposition(const plan::Decomposition& exact, const colour::Quantisation& output);

  float peak;
  FloatMatrix matrix;
  std::vector<plan::Decomposition::Node> nodes;
  std::array<float, 2> chroma_range{};
  std::array<float, 2> injection{};
  int black;
};

struct FloatLook;
struct FloatCurve;
struct FloatLattice;

class Passes {
 public:
  Passes() = default;
  Passes(const Passes&) = delete;
  Passes& operator=(const Passes&) = delete;
  virtual ~Passes() = default;

  [[nodiscard]] virtual std::string name() const = 0;
  // One kernel for a whole list that is common on air. It is empty for any other list.
  [[nodiscard]] virtual Kernel fuse(const plan::Operations& operations) const = 0;

  virtual void decode(const Strip& strip, const FloatMatrix& matrix, int black, Rgb rgb,
                      Bounds bounds = {}) const = 0;
  // The matrix, then the offset, then the bounds.
  virtual void mix(Rgb rgb, const FloatMatrix& matrix, float offset, Bounds bounds) const = 0;
  // R2, G2 and B2 of TS 103 433-1 eq. 32, limited to 0 and above.
  virtual void reconstruct(const Strip& strip, const FloatReconstruction& r, Rgb rgb) const = 0;
  virtual void encode(Rgb rgb, const FloatMatrix& matrix, int black, const Strip& strip) const = 0;
  // Eq. C.8 to C.12. It spoils `rgb`.
  virtual void decompose(Rgb rgb, const FloatDecomposition& d, const Strip& strip) const = 0;

  [[nodiscard]] virtual CurvePass prepare(const Curve& curve) const = 0;
  [[nodiscard]] virtual LookPass prepare_look(const FloatLook& look) const = 0;
  [[nodiscard]] virtual LatticePass prepare_lattice(const FloatLattice& lattice) const = 0;
  virtual void look_up(Floats samples, const FloatCurve& curve) const = 0;

  // Light, as plan::Encoding does it. `noise` is from plan::noise_matrix().
  virtual void compress_gamut(Rgb rgb, const FloatMatrix& matrix, const FloatMatrix& noise,
                              const Weights& weights) const = 0;
  // From roots to a root, with the weights applied to light.
  virtual void luminance(Rgb rgb, const Weights& weights, Floats result) const = 0;

  virtual void maximum(Rgb rgb, Floats result) const = 0;
  virtual void multiply(Rgb rgb, Floats gain) const = 0;
  // By the gain, or by less if that would take the pixel's largest component above 1.
  virtual void multiply_within_one(Rgb rgb, float gain) const = 0;
  // `signal` and `root` are one measure of each pixel. Scales the pixel so that the root becomes
  // the table's level at the signal, and leaves the table's saturation in `signal`.
  // The pixel is in roots, or else in light.
  virtual void map_tone(Rgb rgb, bool in_light, const plan::ToneMap& tone, Floats root,
                        Floats signal) const = 0;
  virtual void desaturate(Rgb rgb, const Weights& weights, Floats saturation) const = 0;
  // As plan::LumaMap, on signals that are 1 at its top. `red` is the share of R' - Y' that luma
  // loses.
  virtual void map_luma(Rgb rgb, const std::vector<plan::LumaMap::Node>& nodes,
                        float red) const = 0;

  // How far each luma code lies below black, or 0, in sixteenths that are then shifted down and
  // rounded. If it is false, none does, and nothing was written.
  virtual bool find_sub_blacks(const Strip& strip, int black, int shift,
                               std::int16_t* below) const = 0;
  // Then limits it to the range.
  virtual void lower_luma(const Strip& strip, const std::int16_t* below, CodeRange range) const = 0;
  // The same for components.
  virtual void find_sub_blacks(Rgb components, const Weights& luma, Floats below) const = 0;
  virtual void subtract(Floats samples, Floats amount) const = 0;
};

const Passes& orc_passes();
// Orc's on a processor that has none of Highway's vector targets.
const Passes& highway_passes();

// On roots. It is far too large for Orc's programs, so both back ends take Highway's.
StagePass make_gamut_pass(const plan::GamutMapping& mapping);
// Likewise, from the input's components to signals.
StagePass make_reshape_pass(const plan::Reshape& operation);

// The passes must outlive the kernel.
Kernel make_float_kernel(const plan::Operations& operations, const Passes& passes);
DeepKernel make_deep_kernel(const plan::Operations& operations, const Passes& passes);
// For a kernel of any kind. These put the operations' sub-blacks around it, and keep a strip's luma
// to the output's codes if the operations can take it past black or white.
void allow_excursions(Kernel& kernel, const plan::Operations& operations, const Passes& passes);
void allow_excursions(DeepKernel& kernel, const plan::Operations& operations, const Passes& passes);

}  // namespace hdrcast::pixel
