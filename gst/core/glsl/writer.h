// Builds a shader as a chain of calls on the pixel `c`, and collects the numbers that they take.
#pragma once

#include <span>

#include "core/glsl/shader.h"

namespace hdrcast::glsl {

Vec4 vec4(double x, double y = 0, double z = 0, double w = 0);

// GLSL that is passed as it is.
struct Expression {
  std::string text;
};

class Writer {
 public:
  Writer();

  // Each text is added once, however often it is asked for. It must last for ever.
  void define(std::string_view functions);
  // c = function(c, arguments...);
  void call(std::string_view function, const auto&... arguments) {
    std::string line = "c = ";
    line += function;
    line += "(c";
    ((line += ", " + text_of(arguments)), ...);
    add_line(line + ");");
  }
  void add_line(const std::string& statement) { body_ += "  " + statement + "\n"; }

  // These give the index of the first, among the constants and for entry().
  Expression add_constants(std::span<const Vec4> values);
  Expression add_entries(std::span<const Vec4> values);

  // Each takes constants of its own.
  std::string text_of(const Vec4& value);
  std::string text_of(double value) { return text_of(vec4(value)) + ".x"; }
  std::string text_of(const colour::Vector& v) { return text_of(vec4(v[0], v[1], v[2])) + ".xyz"; }
  std::string text_of(const colour::Matrix& matrix);
  static std::string text_of(const Expression& expression) { return expression.text; }

  Shader finish() &&;

 private:
  std::vector<std::string_view> definitions_;
  std::string body_;
  Shader shader_;
};

// The parts of a shader. Between the first and the last, `c` holds what the operations pass on, and
// `place` is the pixel's in the whole frame.
void read_pixel(Writer& writer, const plan::Plan& plan, const pixel::SourceFrame& frame,
                Options options);
// With `may_compress`, a GamutMatrix has the same text whether or not it compresses.
void apply(Writer& writer, const plan::Operation& operation, bool may_compress);
void apply_annex_d(Writer& writer, const plan::GamutMapping& mapping);
void write_pixel(Writer& writer, const plan::Plan& plan, const pixel::SourceFrame& frame,
                 Options options);

}  // namespace hdrcast::glsl
