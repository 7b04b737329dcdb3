#include "core/glsl/writer.h"

namespace hdrcast::glsl {
namespace {

constexpr std::string_view head = R"(precision highp float;
precision highp int;
in vec2 spot;
out vec4 colour;
uniform highp sampler2D table;
)";

constexpr std::string_view basics = R"(
const float PQ_PEAK = 10000.0;
const vec3 BT2020_LUMA = vec3(0.2627, 0.6780, 0.0593);

vec4 entry(int index) { return texelFetch(table, ivec2(index & 1023, index >> 10), 0); }
float largest(vec3 v) { return max(v.x, max(v.y, v.z)); }
vec3 power(vec3 v, float exponent) { return pow(max(v, 1e-30), vec3(exponent)); }
)";
static_assert(table_width == 1024);

}  // namespace

Vec4 vec4(double x, double y, double z, double w) {
  return {static_cast<float>(x), static_cast<float>(y), static_cast<float>(z),
          static_cast<float>(w)};
}

Writer::Writer() : definitions_{basics} {}

void Writer::define(std::string_view functions) {
  if (std::ranges::count(definitions_, functions) == 0) definitions_.push_back(functions);
}

Expression Writer::add_constants(std::span<const Vec4> values) {
  const std::size_t first = shader_.constants.size();
  shader_.constants.insert(shader_.constants.end(), values.begin(), values.end());
  return {std::to_string(first)};
}

// The index is a constant too, since it depends on the sizes of the tables before.
Expression Writer::add_entries(std::span<const Vec4> values) {
  const auto first = static_cast<double>(shader_.table.size());
  shader_.table.insert(shader_.table.end(), values.begin(), values.end());
  return {"int(" + text_of(first) + ")"};
}

std::string Writer::text_of(const Vec4& value) {
  return "constants[" + add_constants({&value, 1}).text + "]";
}

std::string Writer::text_of(const colour::Matrix& matrix) {
  std::string text = "mat3(";
  for (const int column : {0, 1, 2}) {
    text += text_of(colour::Vector{matrix[0][column], matrix[1][column], matrix[2][column]});
    text += column < 2 ? ", " : ")";
  }
  return text;
}

Shader Writer::finish() && {
  shader_.text = head;
  shader_.text += "uniform vec4 constants[" + std::to_string(shader_.constants.size()) + "];\n";
  for (const std::string_view functions : definitions_) shader_.text += functions;
  shader_.text += "\nvoid main() {\n" + body_ + "}\n";
  shader_.table.resize((shader_.table.size() + table_width - 1) / table_width * table_width);
  return std::move(shader_);
}

}  // namespace hdrcast::glsl
