// TS 103 433-1 Annex D as GLSL. It follows plan/annex_d, which cites the equations.
#include "core/glsl/writer.h"

namespace hdrcast::glsl {
namespace {

using plan::annex_d::Gamut;
using plan::annex_d::PerHue;

// A colour is its lightness and then its chroma. A gamut is the index of its six corners among the
// constants, each with one more value for that hue.
constexpr std::string_view gamuts = R"(
const int WIDE = 0, ROTATED = 6, CROPPED = 12, TARGET = 18, ELBOW = 24;

struct Sector { int beg; int end; float k; float t; };

float cross2(vec2 a, vec2 b) { return a.x * b.y - a.y * b.x; }
float taper(float cusp_y, float y) { return min(y / cusp_y, (1.0 - y) / (1.0 - cusp_y)); }
vec4 cusp(int gamut, Sector s) { return mix(constants[gamut + s.beg], constants[gamut + s.end], s.k); }

Sector sector_of(int gamut, vec2 chroma) {
  int beg = 5;
  for (int i = 4; i >= 0; --i) {
    bool between = cross2(chroma, constants[gamut + i].yz) >= 0.0 && cross2(chroma, constants[gamut + i + 1].yz) < 0.0;
    beg = between ? i : beg;
  }
  int end = beg == 5 ? 0 : beg + 1;
  vec2 first = constants[gamut + beg].yz, last = constants[gamut + end].yz;
  float span = cross2(chroma, first) - cross2(chroma, last);
  return Sector(beg, end, cross2(chroma, first) / span, span / cross2(last, first));
}
)";

// A slice is scaled to about 1, or the products of a dark one would be too small for a float.
constexpr std::string_view hues = R"(
struct Vertex { vec2 w; vec2 p; vec2 r; };
struct Side { Vertex beg; Vertex end; };

Vertex vertex(int at, int beg, float k, float share) {
  Sector place = Sector(beg, beg == 5 ? 0 : beg + 1, k, 0.0);
  vec4 wide = cusp(at + WIDE, place);
  return Vertex(wide.yz * share, wide.yz * share * wide.w, cusp(at + ROTATED, place).yz * share);
}

// Where the slice cuts a sector's line of cusps, from 0 to 1 if it does.
float cut_of(int at, int beg, float y) {
  float first = constants[at + WIDE + beg].x;
  return (y - first) / (constants[at + WIDE + (beg + 1) % 6].x - first);
}

// The first or the second side of a sector. They are the same if the slice does not cut it.
Side side_of(int at, int beg, bool second, float y, float zoom) {
  float k = cut_of(at, beg, y);
  bool cut = k > 1e-3 && k < 1.0 - 1e-3;  // A shorter side has no direction in a float.
  vec2 from = cut && second ? vec2(k, 1.0) : vec2(0.0, taper(constants[at + WIDE + beg].x, y));
  vec2 to = cut && !second ? vec2(k, 1.0) : vec2(1.0, taper(constants[at + WIDE + (beg + 1) % 6].x, y));
  return Side(vertex(at, beg, from.x, from.y * zoom), vertex(at, beg, to.x, to.y * zoom));
}

float depth(vec2 c, vec2 a, vec2 b) { return cross2(c - a, b - a) * inversesqrt(dot(b - a, b - a)); }
vec3 through(vec2 a, vec2 b) { return cross(vec3(a, 1.0), vec3(b, 1.0)); }
vec2 meet(vec3 a, vec3 b) { vec3 point = cross(a, b); return point.xy / point.z; }

// It is in the colour's own sector, or in one next to that. The count is 6, but were that a
// constant, compilers would unroll the loop and take seconds.
Side side_after_rotation(int at, int sector, int count, float y, float zoom, vec2 h, Side best) {
  float deepest = -1e30;
  for (int i = 0; i < count; ++i) {
    Side s = side_of(at, (sector + 5 + i / 2) % 6, i % 2 == 1, y, zoom);
    float inside = min(min(depth(h, s.beg.p, s.beg.r), depth(h, s.beg.r, s.end.r)),
                       min(depth(h, s.end.r, s.end.p), depth(h, s.end.p, s.beg.p)));
    if (inside > deepest) { deepest = inside; best = s; }
  }
  return best;
}

vec2 map_hue(vec3 c, int at, float style, bool forward) {
  if (style == 0.0) return c.yz;
  if (style == 1.0) {
    Sector from = sector_of(at + (forward ? WIDE : ROTATED), c.yz);
    return cusp(at + (forward ? ROTATED : WIDE), from).yz * from.t;
  }
  float zoom = 1.0 / min(c.x, 1.0 - c.x);
  vec2 h = c.yz * zoom;
  Sector own = sector_of(at + WIDE, h);
  Side s = side_of(at, own.beg, own.k >= cut_of(at, own.beg, c.x), c.x, zoom);
  if (cross2(h - s.beg.p, s.end.p - s.beg.p) >= 0.0) return c.yz;
  if (!forward) s = side_after_rotation(at, own.beg, 3 * int(style), c.x, zoom, h, s);
  vec3 anchor = cross(through(s.beg.p, s.beg.r), through(s.end.p, s.end.r));
  vec2 q = meet(forward ? through(vec2(0.0), h) : cross(anchor, vec3(h, 1.0)), through(s.beg.p, s.end.p));
  vec2 beta = meet(through(vec2(0.0), q), through(s.beg.w, s.end.w));
  vec2 gamma = meet(cross(anchor, vec3(q, 1.0)), through(s.beg.r, s.end.r));
  vec2 from = (forward ? beta : gamma) - q;
  return mix(q, forward ? gamma : beta, dot(h - q, from) / dot(from, from)) / zoom;
}
)";

constexpr std::string_view compression = R"(
float warped_room(float y, float cusp_y, float delta, float t) {
  bool upper = y >= cusp_y - delta;
  float beta = upper ? 1.0 - cusp_y : cusp_y, height = upper ? 1.0 - y : y;
  return 2.0 * height / (beta + sqrt(max(beta * beta + 4.0 * (upper ? delta : -delta) * height, 0.0))) / t;
}

// Each axis is its end and its elbow.
float chroma_gain(float preserved, vec2 from, vec2 to) {
  if (preserved >= 1.0) return 1.0;
  if (from.x <= 1.0) return to.x;
  if (from.y >= 1.0) return mix(preserved, to.y, (1.0 - preserved) / (from.y - preserved));
  return mix(to.y, to.x, (1.0 - from.y) / (from.x - from.y));
}

vec3 compress(vec3 c, int at, bool maps_chroma, bool forward) {
  Sector s = sector_of(at + ROTATED, c.yz), cropped = sector_of(at + CROPPED, c.yz);
  vec4 top = cusp(at + ROTATED, s);
  float delta = (top.x - cusp(at + TARGET, sector_of(at + TARGET, c.yz)).x) * top.w;
  delta = clamp(delta, 0.45 * (top.x - 1.0), 0.45 * top.x);
  float y = forward ? c.x - delta * s.t * s.t : c.x;
  float room = taper(cusp(at + CROPPED, cropped).x, y) / cropped.t;
  float wide_room = warped_room(y, top.x, delta, s.t);
  float preserved = cusp(at + CROPPED, s).w * room;
  vec2 ends = max(vec2(wide_room, room), preserved);
  vec2 elbows = mix(vec2(preserved), ends, vec2(cusp(at + TARGET, s).w, cusp(at + ELBOW, s).w));
  vec2 wide = vec2(ends.x, elbows.x), standard = vec2(ends.y, elbows.y);
  float gain = maps_chroma ? chroma_gain(preserved, forward ? wide : standard, forward ? standard : wide) : 1.0;
  if (forward) return vec3(y, c.yz * gain);
  gain = min(gain, wide_room);
  return vec3(y + delta * gain * gain * s.t * s.t, c.yz * gain);
}

// `how` is the peak, the style of the hue mapping, and whether chroma is mapped.
vec3 map_gamut(vec3 light, mat3 to_limits, mat3 to_yuv, mat3 from_yuv, int at, vec4 how, bool forward) {
  float white = forward ? how.x : max(how.x, largest(light));
  vec3 c = to_yuv * clamp(to_limits * light / white, 0.0, 1.0);
  if (abs(c.y) + abs(c.z) > 1e-5 * c.x + 1e-14) {
    c.x = min(c.x, 1.0 - 1e-6);
    if (forward) c.yz = map_hue(c, at, how.y, true);
    c = compress(c, at, how.z > 0.0, forward);
    if (!forward) c.yz = map_hue(c, at, how.y, false);
  }
  // At the edge of the gamut a light is 0 but for rounding, which PQ would show.
  vec3 rgb = from_yuv * c;
  return min(min(white, PQ_PEAK) * rgb * step(4e-6 * largest(rgb), rgb), forward ? white : PQ_PEAK);
}
)";
static_assert(plan::annex_d::Compression::largest_shift == 0.45);

}  // namespace

void apply_annex_d(Writer& writer, const plan::GamutMapping& mapping) {
  std::vector<Vec4> corners;
  const auto add = [&](const Gamut& gamut, const PerHue<double>& more) {
    for (std::size_t hue = 0; hue < more.size(); ++hue) {
      const auto [y, chroma] = gamut.corners[hue];
      corners.push_back(vec4(y, chroma.u, chroma.v, more[hue]));
    }
  };
  const plan::annex_d::Compression& c = mapping.compression;
  add(mapping.hue.wide, mapping.hue.preserved);
  add(c.rotated, c.lightness_weights);
  add(c.cropped, c.preserved);
  add(c.lightness_target, c.wide_elbow);
  add({}, c.standard_elbow);
  for (const std::string_view functions : {gamuts, hues, compression}) writer.define(functions);
  const bool forward = mapping.direction == plan::GamutMapping::Direction::forward;
  writer.call("map_gamut", mapping.to_limits, mapping.to_yuv, mapping.from_yuv,
              writer.add_constants(corners),
              vec4(mapping.peak, static_cast<int>(mapping.hue.style), c.maps_chroma),
              Expression{forward ? "true" : "false"});
}

}  // namespace hdrcast::glsl
