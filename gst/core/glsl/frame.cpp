// From textures to components, and from components to codes, as pixel/reference_rows.cpp does it.
#include "core/glsl/writer.h"
#include "core/pixel/job.h"

namespace hdrcast::glsl {
namespace {

constexpr std::string_view normalised_planes = R"(
uniform highp sampler2D plane0, plane1, plane2;
)";

constexpr std::string_view integer_planes = R"(
uniform highp usampler2D plane0, plane1, plane2;
)";

constexpr std::string_view paired_chroma = R"(
vec2 chroma_texel(ivec2 at) { return vec2(texelFetch(plane1, at, 0).xy); }
)";

constexpr std::string_view planar_chroma = R"(
vec2 chroma_texel(ivec2 at) { return vec2(texelFetch(plane1, at, 0).x, texelFetch(plane2, at, 0).x); }
)";

// A `coding` is the gain from a texel to a code, the zero, and a gain to 10 bits.
constexpr std::string_view plain_samples = R"(
vec2 above_zero(vec2 texel, vec3 coding, vec3 stretch) {
  return texel * (coding.x * coding.z) - coding.y * coding.z;
}
)";

// plan::full_range_luma() and its like. The slack keeps exact halves going up.
constexpr std::string_view stretched_samples = R"(
vec2 above_zero(vec2 texel, vec3 coding, vec3 stretch) {
  vec2 codes = (floor(texel * coding.x + 0.008) - coding.y) * coding.z;
  return clamp(floor(codes * stretch.x + 0.5003), stretch.y, stretch.z);
}
)";

// pixel::ChromaAxis::up() on both axes. `axes` has whether each is halved, and each one's phase.
// `limits` has the lowest column and row, and the highest, for each field.
constexpr std::string_view reading = R"(
float luma_at(ivec2 at, vec3 coding, vec3 stretch) {
  return above_zero(vec2(texelFetch(plane0, at, 0).x), coding, stretch).x;
}

vec2 chroma_at(ivec2 at, vec3 coding, vec3 stretch, ivec4 axes, int interleaved, vec4 first_limits,
               vec4 second_limits) {
  ivec2 field = ivec2(0, at.y & interleaved), fields = ivec2(1, 1 + interleaved);
  ivec2 index = ivec2(at.x, at.y >> interleaved);
  ivec2 offset = axes.xy * (4 * (index & 1) - axes.zw - 2 * field);
  ivec4 limits = ivec4(field.y == 0 ? first_limits : second_limits);
  ivec2 own = (index >> axes.xy) * fields + field;
  ivec2 a = clamp(own, limits.xy, limits.zw);
  ivec2 b = clamp(own + sign(offset) * fields, limits.xy, limits.zw);
  vec2 share = abs(vec2(offset)) * 0.125;
  vec2 own_row = mix(above_zero(chroma_texel(a), coding, stretch),
                     above_zero(chroma_texel(ivec2(b.x, a.y)), coding, stretch), share.x);
  vec2 other_row = mix(above_zero(chroma_texel(ivec2(a.x, b.y)), coding, stretch),
                       above_zero(chroma_texel(b), coding, stretch), share.x);
  return floor(8.0 * mix(own_row, other_row, share.y) + 0.51) * 0.125;
}
)";

// `range` is the lowest code, the highest, and the inverse of the top code.
constexpr std::string_view writing = R"(
vec3 to_codes(vec3 c, vec3 zero, vec3 span, vec3 range, float threshold) {
  return clamp(floor(zero + span * c + threshold), range.x, range.y) * range.z;
}
)";

// Bayer's matrix of 8 by 8, as in pixel::Job. `how` is its strength, and whether fields take turns.
constexpr std::string_view dithering = R"(
float dither(ivec2 pixel, vec4 how) {
  int y = pixel.y >> int(how.y), d = pixel.x ^ y;
  int rank = (d & 1) << 5 | (y & 1) << 4 | (d & 2) << 2 | (y & 2) << 1 | (d & 4) >> 1 | (y & 4) >> 2;
  return 0.5 + how.x * (float(rank) - 31.5) * (1.0 / 64.0);
}
)";

// The lowest and the highest sample that the pixels of one field take chroma from.
std::pair<int, int> reach_of(const pixel::ChromaAxis& axis, int field) {
  const int first = axis.field_of(axis.start + field);
  const int last = axis.size - 1 - axis.field_of(axis.start + axis.size - 1 + field);
  const auto [a, b] = std::pair(axis.up(first), axis.up(std::max(last, first)));
  return {std::min(a.near, a.far), std::max(b.near, b.far)};
}

Vec4 limits_of(const pixel::ChromaGrid& grid, int field) {
  const auto [left, right] = reach_of(grid.x, 0);
  const auto [top, bottom] = reach_of(grid.y, field);
  return vec4(left, top, right, bottom);
}

double code_per_texel(const pixel::LayoutInfo& info, Options options) {
  const int largest = info.storage == pixel::Storage::bytes ? 0xFF : 0xFFFF;
  const double top = options.integer_textures ? 1 : largest;
  return top / (1 << info.shift_in_word());
}

}  // namespace

void read_pixel(Writer& writer, const plan::Plan& plan, const pixel::SourceFrame& frame,
                Options options) {
  const pixel::LayoutInfo& info = frame.info();
  const bool stretches =
      pixel::fits_words(plan.input) && std::holds_alternative<plan::Reconstruction>(plan.source);
  writer.define(options.integer_textures ? integer_planes : normalised_planes);
  writer.define(is_planar(frame.layout) ? planar_chroma : paired_chroma);
  writer.define(stretches ? stretched_samples : plain_samples);
  writer.define(reading);

  const auto declare = [&](const char* start, const auto& value, const char* end) {
    writer.add_line(start + writer.text_of(value) + end);
  };
  declare("ivec2 pixel = ivec2(spot * ", vec4(frame.width, frame.height), ".xy);");
  const int row_step = frame.frame_row(1) - frame.frame_row(0);
  declare("ivec4 origin = ivec4(", vec4(frame.left, frame.top, row_step, frame.frame_row(0)), ");");
  writer.add_line("ivec2 place = ivec2(pixel.x, pixel.y * origin.z + origin.w);");

  const int gain = 1 << std::max(10 - info.depth, 0);
  std::array<std::string, 2> codings;
  std::array<double, 2> units{};
  for (const int chroma : {0, 1}) {
    const auto [zero, span] = pixel::coding_of(plan.input, frame.layout, chroma);
    codings[chroma] =
        writer.text_of(colour::Vector{code_per_texel(info, options), 1.0 * zero, 1.0 * gain});
    const double lowest = chroma ? -512 : 0;
    codings[chroma] +=
        ", " + writer.text_of(colour::Vector{1023.0 / (gain * span), lowest, lowest + 1023});
    units[chroma] = 1.0 / (stretches ? 1023 : gain * span);
  }
  const pixel::ChromaGrid grid = grid_of(frame);
  declare("ivec4 axes = ivec4(", vec4(grid.x.halved, grid.y.halved, grid.x.phase, grid.y.phase),
          ");");
  std::string fields = "int(" + writer.text_of(grid.y.fields - 1.0) + ")";
  for (const int field : {0, 1}) fields += ", " + writer.text_of(limits_of(grid, field));
  writer.add_line("vec3 c = vec3(luma_at(pixel + origin.xy, " + codings[0] + "),");
  writer.add_line("    chroma_at(pixel + origin.xy, " + codings[1] + ", axes, " + fields + "));");
  declare("c *= ", colour::Vector{units[0], units[1], units[1]}, ";");
}

void write_pixel(Writer& writer, const plan::Plan& plan, const pixel::SourceFrame& frame,
                 Options options) {
  const colour::Signal& output = plan.output;
  Expression threshold{"0.5"};
  // An output of 8 bits has the same text for any input.
  if (options.dither && output.depth < std::max(plan.input.depth, 10)) {
    writer.define(dithering);
    const Vec4 how = vec4(output.depth < plan.input.depth, frame.scan == pixel::Scan::interleaved);
    threshold.text = "dither(pixel, " + writer.text_of(how) + ")";
  }
  const bool rgb = output.model == colour::Model::rgb;
  const colour::Quantisation q = output.quantisation();
  const double zero = rgb ? q.black : 1 << (output.depth - 1);
  const double span = rgb ? q.luma_span : q.chroma_span;
  const auto [lowest, highest] = pixel::usable_codes(output.depth, output.full_range);
  writer.define(writing);
  writer.call("to_codes", colour::Vector{1.0 * q.black, zero, zero},
              colour::Vector{1.0 * q.luma_span, span, span},
              colour::Vector{1.0 * lowest, 1.0 * highest, 1.0 / ((1 << output.depth) - 1)},
              threshold);
  writer.add_line("colour = vec4(c, 1.0);");
}

}  // namespace hdrcast::glsl
