#version 300 es
// Renders a plan from hdrcast_plan_get_tables(): SL-HDR1, HDR Vivid, HDR10+, and pictures without
// dynamic metadata. It reads progressive 10-bit 4:2:0 with MPEG-2's chroma location, and writes
// full-range R'G'B'. The uniforms are the members of HdrcastTables. shader.c sets them.
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp usampler2D;

const int LAW_POWER = 0, LAW_PQ = 1, LAW_HLG = 2;
const int COMPRESS_EARLY = 1, COMPRESS_LATE = 2;

struct End {
  int black, luma_span, chroma_span;
  mat3 components;
  int law;
  float white, gamma, offset, toe_slope, toe_end;
  vec3 luminance;
  mat3 primaries;
};

struct Reconstruction {
  vec4 matrix;
  ivec2 injection;
  vec3 k;
  float gamma, peak;
};

uniform usampler2D y_plane, cb_plane, cr_plane;
uniform sampler2D reconstruction_table, tone_table;
uniform bool keeps_signals, reconstructs, maps_tone;
uniform End source, target;
uniform Reconstruction reconstruction;
uniform float highest_signal;
uniform int gamut_fit;

out vec4 colour;

// BT.2100 table 4. As written there, it subtracts nearly equal numbers and raises the result to a
// high power, which single precision cannot bear. So both ways work on the distance from 1.
const float PQ_PEAK = 10000.0;
const float M1 = 2610.0 / 16384.0, M2 = 2523.0 / 32.0, C3 = 2392.0 / 128.0;
const float GAP = 672.0 / 4096.0;  // 1 - c1, and also c2 - c3.

vec3 nits_from_pq(vec3 signal) {
  vec3 t = log(clamp(signal, 1e-7, 1.0)) / M2;
  vec3 d = -t * (1.0 + t / 2.0 * (1.0 + t / 3.0 * (1.0 + t / 4.0 * (1.0 + t / 5.0 * (1.0 + t / 6.0)))));
  return PQ_PEAK * pow(max(GAP - d, 0.0) / (GAP + C3 * d), vec3(1.0 / M1));
}

vec3 pq_from_nits(vec3 nits) {
  vec3 y = pow(clamp(nits / PQ_PEAK, 1e-30, 1.0), vec3(M1));
  vec3 d = GAP * (1.0 - y) / (1.0 + C3 * y);
  vec3 z = d / (2.0 - d), z2 = z * z;
  return exp(-2.0 * M2 * z * (1.0 + z2 * (1.0 / 3.0 + z2 * (1.0 / 5.0 + z2 / 7.0))));
}

float largest(vec3 v) { return max(v.r, max(v.g, v.b)); }

// BT.2100 table 5.
const float HLG_A = 0.17883277, HLG_B = 0.28466892, HLG_C = 0.55991073;

vec3 ootf(vec3 light, vec3 weights, float gamma) {
  // ICtCp has codes of no luminance, or less. No real colour comes down to this bound.
  float luminance = max(dot(weights, light), 0.05 * largest(light));
  return luminance > 0.0 ? light * pow(luminance, gamma - 1.0) : vec3(0.0);
}

vec3 decode(vec3 signals) {
  if (source.law == LAW_PQ) return nits_from_pq(signals);
  vec3 e = clamp(signals, 0.0, highest_signal);
  if (source.law == LAW_HLG) {
    e = mix(vec3(source.offset), vec3(1.0), e);
    vec3 scene = mix((exp((e - HLG_C) / HLG_A) + HLG_B) / 12.0, e * e / 3.0, lessThan(e, vec3(0.5)));
    return source.white * ootf(scene, source.luminance, source.gamma);
  }
  vec3 power = pow((e + source.offset) / (1.0 + source.offset), vec3(source.gamma));
  bvec3 in_toe = lessThan(e, vec3(source.toe_slope * source.toe_end));
  return source.white * mix(power, e / max(source.toe_slope, 1.0), in_toe);
}

// From light where white is 1.
vec3 encode(vec3 light) {
  if (target.law == LAW_PQ) return pq_from_nits(light * PQ_PEAK);
  if (target.law == LAW_HLG) {
    vec3 scene = ootf(light, target.luminance, 1.0 / target.gamma);
    vec3 e = mix(HLG_A * log(max(12.0 * scene - HLG_B, 0.5)) + HLG_C, sqrt(3.0 * scene),
                 lessThan(scene, vec3(1.0 / 12.0)));
    return max(e - target.offset, 0.0) / (1.0 - target.offset);
  }
  vec3 power = (1.0 + target.offset) * pow(light, vec3(1.0 / target.gamma)) - target.offset;
  return mix(power, target.toe_slope * light, lessThan(light, vec3(target.toe_end)));
}

// SL-HDR1 takes full-range codes. Halves round up; the bias keeps the division's operands positive.
int stretch(int code, int span) { return (code * 2046 + span * 2049) / (2 * span) - 1024; }

int chroma_at(usampler2D plane, int x, int y) {
  ivec2 place = clamp(ivec2(x, y), ivec2(0), textureSize(plane, 0) - 1);
  int code = int(texelFetch(plane, place, 0).r) - 512;
  return reconstructs ? clamp(stretch(code, source.chroma_span), -512, 511) : code;
}

// In eighths of a code, which is exact. SL-HDR1's table index depends on it.
int upsample(usampler2D plane, ivec2 pixel) {
  int left = pixel.x >> 1, right = (pixel.x + 1) >> 1;
  int near = pixel.y >> 1, far = near + 2 * (pixel.y & 1) - 1;
  return 3 * (chroma_at(plane, left, near) + chroma_at(plane, right, near)) +
         chroma_at(plane, left, far) + chroma_at(plane, right, far);
}

// TS 103 433-1 equations 26 to 33.
vec3 reconstruct(int luma, ivec2 chroma) {
  ivec2 terms = reconstruction.injection * chroma;
  int index = min(luma + ((max(terms.x + terms.y, 0) + (1 << 16)) >> 17), 1023);
  vec2 entry = texelFetch(reconstruction_table, ivec2(index, 0), 0).rg;

  vec2 c = entry.g * vec2(chroma) / 8.0;
  float t = dot(reconstruction.k, vec3(c.x * c.y, c * c));
  if (t > 1.0) c *= inversesqrt(t);
  vec4 m = reconstruction.matrix;
  vec3 rgb = sqrt(max(1.0 - t, 0.0)) + vec3(m[0] * c.y, m[1] * c.x + m[2] * c.y, m[3] * c.x);
  return reconstruction.peak * pow(max(rgb * entry.r, 0.0), vec3(reconstruction.gamma));
}

vec3 map_tone(vec3 light) {
  float position = pq_from_nits(vec3(largest(light))).r * 1024.0;
  int index = min(int(position), 1023);
  vec2 node = mix(texelFetch(tone_table, ivec2(index, 0), 0).rg,
                  texelFetch(tone_table, ivec2(index + 1, 0), 0).rg, position - float(index));
  const float DARKEST = 1e-6;  // cd/m²
  light *= node.r * node.r * PQ_PEAK / max(largest(light), DARKEST);
  if (node.g == 1.0) return light;
  vec3 signals = pq_from_nits(light);
  return nits_from_pq(mix(vec3(dot(vec3(0.2627, 0.6780, 0.0593), signals)), signals, node.g));
}

// Where a pure colour should leave nothing of a component, the rounding of 10-bit HDR leaves a
// little, which SDR's gamma would show as stripes.
vec3 change_primaries(mat3 m, vec3 light, int step) {
  vec3 mixed = m * light;
  if (gamut_fit != step || source.law == LAW_POWER || target.law != LAW_POWER) return mixed;
  vec3 noise = 0.0175 * (mat3(max(-m[0], 0.0), max(-m[1], 0.0), max(-m[2], 0.0)) * light);
  vec3 clear = clamp((abs(mixed) / (noise + 1e-12) - 1.0) / 3.0, 0.0, 1.0);
  return mixed * clear * clear;
}

// Too pure a colour moves towards the grey of its luminance, and too bright a one is dimmed.
vec3 compress_gamut(vec3 light, float top) {
  float grey = max(dot(target.luminance, light), 0.0);
  float lowest = -largest(-light);
  // This form of the blend leaves the lowest light at exactly 0.
  if (lowest < 0.0) light = (light - lowest) * (grey / (grey - lowest));
  return light * top / max(largest(light), top);
}

// The library refuses tables for a plan that needs other steps than these, or another order.
void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  int luma = int(texelFetch(y_plane, pixel, 0).r) - source.black;
  ivec2 chroma = ivec2(upsample(cb_plane, pixel), upsample(cr_plane, pixel));
  vec3 signals = source.components * vec3(float(luma) / float(source.luma_span),
                                          vec2(chroma) / float(8 * source.chroma_span));
  if (!keeps_signals) {
    vec3 light = reconstructs ? reconstruct(clamp(stretch(luma, source.luma_span), 0, 1023), chroma)
                              : decode(signals);
    light = change_primaries(source.primaries, light, COMPRESS_EARLY);
    if (gamut_fit == COMPRESS_EARLY) light = compress_gamut(light, PQ_PEAK);
    light = clamp(light, 0.0, PQ_PEAK);
    if (maps_tone) light = map_tone(light);
    light = change_primaries(target.primaries, light, COMPRESS_LATE) / target.white;
    if (gamut_fit == COMPRESS_LATE) light = compress_gamut(light, 1.0);
    signals = encode(clamp(light, 0.0, 1.0));
  }
  // For Y'CbCr, apply target.components here, and then the target's black and spans.
  colour = vec4(signals, 1.0);
}
