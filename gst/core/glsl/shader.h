// A list of operations as one fragment shader. Its text follows only the list's shape: all numbers
// are in an array of uniforms and in one table, so new metadata needs no compiling.
#pragma once

#include <string>

#include "core/pixel/frame.h"
#include "core/plan/operations.h"

namespace hdrcast::glsl {

using Vec4 = std::array<float, 4>;

inline constexpr int table_width = 1024;

// The texts have no #version line. They suit GLSL ES 3.00 and GLSL 1.50.
struct Shader {
  // It reads the samplers plane0, plane1 and perhaps plane2 at `spot`, which runs from 0 to 1 over
  // the picture, and gives the output's three codes as shares of the top code.
  std::string text;
  std::vector<Vec4> constants;  // For the uniform of that name.
  std::vector<Vec4> table;      // Whole rows, for the sampler of that name. It may be empty.
};

// Three vertices with no attributes cover the viewport, with the picture's first row at y = 0.
extern const char* const vertex_text;

struct Options {
  bool integer_textures = false;  // Or else they are normalised.
  bool dither = false;            // If the output has fewer bits than the input.

  bool operator==(const Options&) const = default;
};

// Y'CbCr in two or three planes.
constexpr bool can_read(pixel::Layout layout) {
  return !is_rgb(layout) && info_of(layout).planes() > 1;
}

// Of the frame, only the shape counts.
Shader make_shader(const plan::Plan& plan, const pixel::SourceFrame& frame, Options options);

// The texts that a channel may need for this output, to be compiled before it starts.
std::vector<std::string> usual_texts(const colour::Signal& output, const pixel::SourceFrame& frame,
                                     Options options);

}  // namespace hdrcast::glsl
