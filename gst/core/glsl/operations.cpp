// Each operation as GLSL, beside the numbers that it takes. plan/reference.cpp says what they mean.
#include "core/glsl/writer.h"
#include "core/plan/reference.h"

namespace hdrcast::glsl {
namespace {

using colour::Transfer;
using colour::Vector;

constexpr std::string_view mixing = R"(
vec3 by_matrix(vec3 c, mat3 m) { return m * c; }
vec3 within(vec3 c, vec4 limits) { return clamp(c, limits.x, limits.y); }
vec3 times(vec3 c, float gain) { return c * gain; }
)";

// BT.2100 table 4. As written there, it subtracts nearly equal numbers and raises the result to a
// high power, which single precision cannot bear. So both ways work on the distance from 1.
constexpr std::string_view pq = R"(
const float M1 = 2610.0 / 16384.0, M2 = 2523.0 / 32.0, C3 = 2392.0 / 128.0, LN2 = 0.69314718;
const float GAP = 672.0 / 4096.0;  // 1 - c1, and also c2 - c3.

vec3 nits_from_pq(vec3 signal) {
  vec3 t = log2(clamp(signal, 1e-7, 1.0)) * (LN2 / M2);
  vec3 d = -t * (1.0 + t * (1.0 / 2.0 + t * (1.0 / 6.0 + t * (1.0 / 24.0 + t * (1.0 / 120.0)))));
  return PQ_PEAK * power((GAP - d) / (GAP + C3 * d), 1.0 / M1);
}

vec3 pq_from_nits(vec3 nits) {
  vec3 y = power(min(nits * (1.0 / PQ_PEAK), 1.0), M1);
  vec3 z = GAP * (1.0 - y) / (2.0 - GAP + (2.0 * C3 + GAP) * y), z2 = z * z;
  return exp2(-2.0 * M2 / LN2 * z * (1.0 + z2 * (1.0 / 3.0 + z2 * 0.2)));
}
)";

// `law` is a ToedPower.
constexpr std::string_view sdr = R"(
vec3 sdr_light(vec3 signal, vec4 law) {
  return mix(power((signal + law.z) / (1.0 + law.z), 1.0 / law.w), signal / max(law.x, 1.0),
             lessThan(signal, vec3(law.x * law.y)));
}

vec3 sdr_signal(vec3 light, vec4 law) {
  return mix((1.0 + law.z) * power(light, law.w) - law.z, law.x * light, lessThan(light, vec3(law.y)));
}
)";

// BT.2100 table 5. `how` is the system gamma, and the least luminance as a share of the largest
// light.
constexpr std::string_view hlg = R"(
const float HLG_A = 0.17883277, HLG_B = 0.28466892, HLG_C = 0.55991073;

vec3 ootf(vec3 light, vec3 weights, vec4 how) {
  float luminance = max(dot(weights, light), how.y * largest(light));
  return luminance > 0.0 ? light * pow(luminance, how.x - 1.0) : vec3(0.0);
}

vec3 scene_from_hlg(vec3 signal, float lift) {
  vec3 e = lift + (1.0 - lift) * signal;
  return mix((exp((e - HLG_C) * (1.0 / HLG_A)) + HLG_B) * (1.0 / 12.0), e * e * (1.0 / 3.0), lessThan(e, vec3(0.5)));
}

vec3 hlg_from_scene(vec3 scene, float lift) {
  vec3 e = mix(HLG_A * log(max(12.0 * scene - HLG_B, 0.5)) + HLG_C, sqrt(3.0 * scene),
               lessThan(scene, vec3(1.0 / 12.0)));
  return max(e - lift, 0.0) / (1.0 - lift);
}
)";

// A curve is the starts of its eight pieces. A piece is seven entries: its polynomial and its count
// of powers, and then the cross terms of each power.
constexpr std::string_view reshaping = R"(
float on_piece(vec3 codes, float own, int pieces, vec4 first_starts, vec4 last_starts) {
  int at = pieces + 7 * int(dot(step(first_starts, vec4(own)) + step(last_starts, vec4(own)), vec4(1.0)) - 1.0);
  vec4 polynomial = entry(at);
  float sum = polynomial.x + own * (polynomial.y + own * polynomial.z);
  vec4 products = vec4(codes.xxy * codes.yzz, codes.x * codes.y * codes.z), high = products;
  vec3 low = codes;
  for (int order = 0; order < int(polynomial.w); ++order) {
    sum += dot(entry(at + 2 * order + 1).xyz, low) + dot(entry(at + 2 * order + 2), high);
    low *= codes;
    high *= products;
  }
  return clamp(sum, 0.0, 1.0);
}

vec3 reshape(vec3 c, vec3 offset, vec3 lowest, vec3 highest, int pieces, int starts, vec3 neutral) {
  vec3 codes = clamp(c + offset, lowest, highest);
  return vec3(on_piece(codes, codes.x, pieces, constants[starts], constants[starts + 1]),
              on_piece(codes, codes.y, pieces + 56, constants[starts + 2], constants[starts + 3]),
              on_piece(codes, codes.z, pieces + 112, constants[starts + 4], constants[starts + 5])) - neutral;
}
)";

// TS 103 433-1 equations 26 to 33. `rest` is the two injections, gamma and the peak.
constexpr std::string_view rebuilding = R"(
vec3 rebuild(vec3 c, int tables, vec4 m, vec3 k, vec4 rest) {
  ivec3 codes = ivec3(floor(clamp(c * 1023.0, vec3(0, -512, -512), vec3(1023, 511, 511)) * vec3(1, 8, 8) + 0.5));
  ivec2 terms = ivec2(rest.xy) * codes.yz;
  vec4 gains = entry(tables + min(codes.x + ((max(terms.x + terms.y, 0) + 65536) >> 17), 1023));
  vec2 uv = gains.y * vec2(codes.yz) * 0.125;
  float t = dot(k, vec3(uv.x * uv.y, uv * uv));
  uv *= inversesqrt(max(t, 1.0));
  vec3 rgb = sqrt(max(1.0 - t, 0.0)) + vec3(m.x * uv.y, dot(m.yz, uv), m.w * uv.x);
  return rest.w * power(rgb * gains.x, rest.z);
}
)";
static_assert(plan::Reconstruction::injection_bits + plan::chroma_fraction_bits == 17);

// `luminance` has the weights, and whether to compress at all.
constexpr std::string_view compressing = R"(
vec3 into_gamut(vec3 c, mat3 m, mat3 noise, vec4 luminance) {
  vec3 light = m * c;
  if (luminance.w > 0.0) {
    vec3 clear = clamp((abs(light) / (noise * c + 1e-20) - 1.0) * (1.0 / 3.0), 0.0, 1.0);
    light *= clear * clear;
    float grey = max(dot(luminance.xyz, light), 0.0), lowest = -largest(-light);
    // This form of the blend leaves the lowest light at exactly 0.
    if (lowest < 0.0) light = (light - lowest) * (grey / (grey - lowest));
    light *= PQ_PEAK / max(largest(light), PQ_PEAK);
  }
  return light;
}
)";
static_assert(plan::clear_of_noise == 4);

// An entry has both ends of a segment, so one read is enough.
constexpr std::string_view curves = R"(
vec2 on_curve(int curve, float share) {
  float position = clamp(share, 0.0, 1.0) * 1024.0, segment = min(floor(position), 1023.0);
  vec4 ends = entry(curve + int(segment));
  return mix(ends.xy, ends.zw, position - segment);
}
)";
static_assert(plan::ToneMap::segments == 1024 && plan::LumaMap::segments == 1024 &&
              plan::Decomposition::segments == 1024);

// A tone curve leaves its saturation for a later call.
constexpr std::string_view toning = R"(
float saturation;

vec3 by_tone(vec3 light, float measure, int curve) {
  vec2 node = on_curve(curve, pq_from_nits(vec3(measure)).x);
  saturation = node.y;
  return light * (node.x * node.x * PQ_PEAK / max(measure, 1e-6));
}

vec3 desaturate(vec3 signals) { return mix(vec3(dot(BT2020_LUMA, signals)), signals, saturation); }
)";
static_assert(plan::ToneMap::darkest_level == 1e-5F);

// `how` is the top signal and the red darkening.
constexpr std::string_view luma_mapping = R"(
vec3 map_luma(vec3 c, int curve, vec4 how) {
  vec2 node = on_curve(curve, sqrt(max(c.x, 0.0) / how.x));
  return vec3(node.x - max(how.y * node.y * c.z, 0.0), node.y * c.yz);
}
)";

// A look is its trimmed curve and toe, and then its power, chroma weight, saturation gain and peak.
// An area is its corners, and then its look.
constexpr std::string_view grading = R"(
vec3 grade(vec3 light, ivec2 place, int areas, float count, vec4 curve, vec4 trim) {
  for (int i = 0; i < int(count); ++i) {
    ivec4 box = ivec4(entry(areas + 3 * i));
    if (all(greaterThanEqual(place, box.xy)) && all(lessThanEqual(place, box.zw))) {
      curve = entry(areas + 3 * i + 1);
      trim = entry(areas + 3 * i + 2);
    }
  }
  vec3 u = (curve.x + curve.y * light) / (1.0 + curve.z * light);
  vec3 toe = clamp(u / (4.0 * max(curve.w, 1e-20)) + 0.75, 0.0, 1.0);
  toe *= toe;
  u = min(mix(u, curve.w * toe * toe, lessThan(u, vec3(curve.w))), 1.0);
  u *= pow(max(u, 1e-4), vec3(trim.x - 1.0));
  vec3 ratio = max(u / max(dot(BT2020_LUMA, u), 1e-30), 1e-2);
  return trim.w * min(u * pow((1.0 + trim.y) * ratio, vec3(trim.z)), 1.0);
}
)";
static_assert(plan::Look::lowest_powered == 1e-4 && plan::Look::lowest_saturated == 1e-2);

// `low` is a table's first input and its size, and `gain` leads from there to a count of nodes.
constexpr std::string_view looking_up = R"(
vec3 scale(vec3 c, vec4 by) { return by.x * c + by.y; }

vec3 through_curves(vec3 c, int nodes, vec4 low, vec3 gain) {
  vec3 position = clamp((c - low.xyz) * gain, 0.0, low.w - 1.0), cell = min(floor(position), low.w - 2.0);
  ivec3 at = nodes + ivec3(cell);
  return mix(vec3(entry(at.x).x, entry(at.y).y, entry(at.z).z),
             vec3(entry(at.x + 1).x, entry(at.y + 1).y, entry(at.z + 1).z), position - cell);
}

vec3 through_lattice(vec3 c, int nodes, vec4 low, vec3 gain) {
  vec3 position = clamp((c - low.xyz) * gain, 0.0, low.w - 1.0), cell = min(floor(position), low.w - 2.0);
  vec3 f = position - cell;
  ivec3 stride = ivec3(1.0, low.w, low.w * low.w), offsets = ivec3(cell) * stride;
  int first = nodes + offsets.x + offsets.y + offsets.z, last = first + stride.x + stride.y + stride.z;
  float most = largest(f), least = -largest(-f), middle = f.x + f.y + f.z - most - least;
  int second = first + (f.x == most ? stride.x : f.y == most ? stride.y : stride.z);
  int third = last - (f.z == least ? stride.z : f.y == least ? stride.y : stride.x);
  return (1.0 - most) * entry(first).xyz + (most - middle) * entry(second).xyz +
         (middle - least) * entry(third).xyz + least * entry(last).xyz;
}
)";

// TS 103 433-1 equations C.8 to C.11.
constexpr std::string_view decomposing = R"(
vec3 decompose(vec3 c, int curve, vec4 injection) {
  vec2 node = on_curve(curve, sqrt(max(c.x, 0.0)));
  vec2 uv = clamp(c.yz * node.y, -512.0, 511.0);
  return vec3(max(node.x - max(dot(injection.xy, uv), 0.0), 0.0), uv) / 1023.0;
}
)";

Vec4 numbers_of(colour::SdrLaw law) {
  const auto [slope, toe_end, offset, exponent] = shape_of(law);
  return vec4(slope, toe_end, offset, exponent);
}

std::array<Vec4, 2> numbers_of(const plan::Look& look) {
  const plan::RationalCurve curve = look.trimmed_curve();
  return {vec4(curve.c1, curve.c2, curve.c3, look.toe_end()),
          vec4(look.trim.power, look.trim.chroma_weight, look.trim.saturation_gain, look.peak)};
}

class Visitor {
 public:
  Visitor(Writer& writer, bool may_compress) : w_(&writer), may_compress_(may_compress) {
    writer.define(mixing);
  }

  void operator()(const plan::Mix& mix) const { by_matrix(mix.matrix); }

  void operator()(const plan::ToSignals& operation) const {
    by_matrix(colour::inverse(operation.input.components_from_signals()));
    within(operation.bottom, operation.top);
  }

  void operator()(const plan::Reshape& operation) const {
    constexpr std::size_t most_pieces = 8;
    constexpr std::size_t piece_size = 7;
    const plan::Reshaping& stage = operation.stage;
    std::vector<Vec4> entries(stage.curves.size() * most_pieces * piece_size);
    std::vector<Vec4> starts(stage.curves.size() * 2, vec4(2, 2, 2, 2));  // Above any code.
    Vector lowest{};
    Vector highest{};
    for (std::size_t c = 0; c < stage.curves.size(); ++c) {
      const plan::Reshaping::Curve& curve = stage.curves[c];
      lowest[c] = curve.lowest;
      highest[c] = curve.highest;
      for (std::size_t i = 0; i < curve.pieces.size(); ++i) {
        const auto& [start, p, cross_terms] = curve.pieces[i];
        starts[2 * c + i / 4][i % 4] = i == 0 ? -1 : static_cast<float>(start);
        std::size_t at = (c * most_pieces + i) * piece_size;
        entries[at] = vec4(p[0], p[1], p[2], static_cast<double>(cross_terms.size()));
        for (const std::array<double, 7>& k : cross_terms) {
          entries[++at] = vec4(k[0], k[1], k[2]);
          entries[++at] = vec4(k[3], k[4], k[5], k[6]);
        }
      }
    }
    const auto [matrix, offset] = stage.coding_of(operation.input);
    by_matrix(matrix);
    const Expression pieces = w_->add_entries(entries);
    call(reshaping, "reshape", offset, lowest, highest, pieces, w_->add_constants(starts),
         stage.neutral);
    by_matrix(stage.to_signals);
    within(0, 1);
  }

  void operator()(const plan::ToLight& law) const {
    const colour::Signal& input = law.signal;
    if (input.transfer == Transfer::pq) {
      call(pq, "nits_from_pq");
      if (!law.pq_ootf) return;
      times(1 / colour::sdr_peak);
      w_->call("power", 1 / colour::bt1886_gamma);
      call(sdr, "sdr_light", numbers_of(colour::SdrLaw::bt709));
      times(1 / colour::pq_scene_gain);
    } else if (input.transfer == Transfer::sdr) {
      call(sdr, "sdr_light", numbers_of(input.law));
    } else if (input.transfer == Transfer::hlg) {
      call(hlg, "scene_from_hlg", law.black_lift);
      w_->call("ootf", input.luminance_weights(), vec4(law.system_gamma, law.least_luminance));
    }
    times(law.white);
  }

  void operator()(const plan::Rebuild& operation) const {
    const plan::Reconstruction& r = operation.tables;
    std::vector<Vec4> entries(r.lut_map_y.size());
    std::ranges::transform(r.lut_map_y, r.lut_cc, entries.begin(),
                           [](double luma, double chroma) { return vec4(luma, chroma); });
    call(rebuilding, "rebuild", w_->add_entries(entries),
         vec4(r.matrix[0], r.matrix[1], r.matrix[2], r.matrix[3]), r.k,
         vec4(r.injection[0], r.injection[1], r.gamma, r.peak));
  }

  void operator()(const plan::GamutMatrix& operation) const {
    const colour::Matrix matrix = colour::scaled(operation.matrix, operation.gain);
    if (operation.luminance || may_compress_) {
      const Vector k = operation.luminance.value_or(Vector{});
      call(compressing, "into_gamut", matrix, plan::noise_matrix(matrix, operation.noise),
           vec4(k[0], k[1], k[2], operation.luminance.has_value()));
    } else {
      by_matrix(matrix);
    }
    within(0, colour::pq_peak);
  }

  void operator()(const plan::GamutMapping& mapping) const { apply_annex_d(*w_, mapping); }

  void operator()(const plan::Tone& operation) const {
    const plan::ToneMap& tone = operation.map;
    if (tone.style == plan::ToneMap::Style::max_rgb) {
      by_tone("largest(c)", tone);
      if (!tone.desaturates) return;
      for (const char* step : {"pq_from_nits", "desaturate", "nits_from_pq"}) w_->call(step);
      return;
    }
    constexpr double gamma = plan::ToneMap::luminance_style_gamma;
    by_tone("dot(BT2020_LUMA, c)", tone);
    to_power_signals(colour::sdr_peak, gamma);
    w_->call("desaturate");
    w_->call("power", gamma);
    times(colour::sdr_peak);
  }

  void operator()(const plan::LumaMap& map) const {
    const colour::Matrix to_ycbcr = colour::ycbcr_from_rgb(colour::bt2020_weights);
    times(1 / map.input_white);
    w_->call("power", 1 / colour::bt1886_gamma);
    within(0, map.top);
    by_matrix(to_ycbcr);
    const Expression curve = add_curve(map.nodes);
    call(luma_mapping, "map_luma", curve, vec4(map.top, map.red_darkening));
    by_matrix(colour::inverse(to_ycbcr));
    w_->call("power", colour::bt1886_gamma);
    times(map.output_white);
    within(0, colour::pq_peak);
  }

  void operator()(const plan::LuminanceMap& map) const {
    by_tone("dot(" + w_->text_of(map.weights) + ", c)", map.curve);
    within(0, colour::pq_peak);
  }

  void operator()(const plan::AreaLooks& looks) const {
    std::vector<Vec4> entries;
    for (const auto& [first, last, look] : looks.areas) {
      const auto [curve, trim] = numbers_of(look);
      entries.insert(entries.end(), {vec4(first.x, first.y, last.x, last.y), curve, trim});
    }
    const auto [curve, trim] = numbers_of(looks.elsewhere);
    call(grading, "grade", Expression{"place"}, w_->add_entries(entries),
         static_cast<double>(looks.areas.size()), curve, trim);
  }

  void operator()(const plan::FromLight& law) const {
    const colour::Signal& output = law.signal;
    if (output.transfer != Transfer::pq || law.pq_ootf) {
      times(1 / law.white);
      within(0, law.headroom);
    }
    if (output.transfer == Transfer::sdr) {
      call(sdr, "sdr_signal", numbers_of(output.law));
    } else if (output.transfer == Transfer::hlg) {
      call(hlg, "ootf", output.luminance_weights(), vec4(1 / law.system_gamma));
      w_->call("hlg_from_scene", law.black_lift);
    } else if (output.transfer == Transfer::pq) {
      if (law.pq_ootf) {
        times(colour::pq_scene_gain);
        call(sdr, "sdr_signal", numbers_of(colour::SdrLaw::bt709));
        w_->call("power", colour::bt1886_gamma);
        times(colour::sdr_peak);
      }
      call(pq, "pq_from_nits");
    }
  }

  void operator()(const plan::Lut& lut) const {
    call(looking_up, "scale", vec4(lut.from_signal().gain, lut.from_signal().offset));
    look_up("through_curves", lut.cube->curves);
    look_up("through_lattice", lut.cube->lattice);
    w_->call("scale", vec4(lut.to_signal().gain, lut.to_signal().offset));
    within(plan::Lut::lowest_signal, plan::Lut::highest_signal);
  }

  void operator()(const plan::FromSignals& operation) const {
    const colour::Signal& output = operation.output;
    if (output.model != colour::Model::rgb) by_matrix(output.components_from_signals());
  }

  void operator()(const plan::Decompose& operation) const {
    const auto& [output, tables] = operation;
    to_power_signals(tables.peak, plan::Decomposition::gamma);
    by_matrix(tables.matrix);
    const Expression curve = add_curve(tables.nodes);
    call(decomposing, "decompose", curve, vec4(tables.injection[0], tables.injection[1]));
    by_matrix(colour::inverse(plan::ycbcr_from_components(output)));
  }

 private:
  void call(std::string_view definition, const char* function, const auto&... arguments) const {
    w_->define(definition);
    w_->call(function, arguments...);
  }

  void by_matrix(const colour::Matrix& matrix) const { w_->call("by_matrix", matrix); }
  void within(double low, double high) const { w_->call("within", vec4(low, high)); }
  void times(double gain) const { w_->call("times", gain); }

  void to_power_signals(double white, double gamma) const {
    times(1 / white);
    within(0, 1);
    w_->call("power", 1 / gamma);
  }

  template <class Node>
  [[nodiscard]] Expression add_curve(const std::vector<Node>& nodes) const {
    std::vector<Vec4> segments;
    segments.reserve(nodes.size());
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      const auto [a, b] = nodes[i - 1];
      const auto [c, d] = nodes[i];
      segments.push_back({a, b, c, d});
    }
    w_->define(curves);
    return w_->add_entries(segments);
  }

  void by_tone(const std::string& measure, const plan::ToneMap& tone) const {
    w_->define(pq);
    const Expression curve = add_curve(tone.nodes);
    call(toning, "by_tone", Expression{measure}, curve);
  }

  void look_up(const char* function, const plan::Cube::Table& table) const {
    if (table.size == 0) return;
    std::vector<Vec4> nodes;
    nodes.reserve(table.nodes.size());
    for (const auto [red, green, blue] : table.nodes) nodes.push_back({red, green, blue});
    Vector gain{};
    for (const int c : {0, 1, 2}) gain[c] = (table.size - 1) / (table.high[c] - table.low[c]);
    w_->call(function, w_->add_entries(nodes),
             vec4(table.low[0], table.low[1], table.low[2], table.size), gain);
  }

  Writer* w_;
  bool may_compress_;
};

}  // namespace

void apply(Writer& writer, const plan::Operation& operation, bool may_compress) {
  std::visit(Visitor(writer, may_compress), operation);
}

}  // namespace hdrcast::glsl
