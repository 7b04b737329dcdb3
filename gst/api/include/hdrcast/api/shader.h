/* A plan as one GLSL fragment shader, the same that hdr-gl-auto runs. The library calls no GL. */
#ifndef HDRCAST_HDRCAST_H
#error "Include <hdrcast/hdrcast.h> instead."
#endif

#define HDRCAST_SHADER_TABLE_WIDTH 1024

typedef enum HDRCAST_ANY_INT {
  /* The planes are textures such as R16UI, which OpenGL ES 3.0 has. Without this they are
   * normalised, such as R8, RG8, R16 and RG16, as DMABufs are imported. */
  HDRCAST_SHADER_INTEGER_TEXTURES = 1,
  HDRCAST_SHADER_DITHER = 2 /* If the display has fewer bits than the picture. */
} HdrcastShaderFlags;

typedef struct HdrcastShader HdrcastShader;

/* `source` describes the textures: Y'CbCr in two or three planes. Its `planes` and `strides` are
 * not read. `flags` is a sum of HdrcastShaderFlags. */
HdrcastStatus hdrcast_shader_new(const HdrcastPlan* plan, const HdrcastFrame* source, int flags,
                                 HdrcastShader** shader);
void hdrcast_shader_free(HdrcastShader* shader);

/* Put "#version 300 es" or "#version 150" on a line before each text.
 *
 * The vertex shader needs no attributes: draw three vertices. It has the picture's first row at the
 * viewport's y = 0. One of your own must give `out vec2 spot`, from 0 to 1 over the picture. */
const char* hdrcast_shader_get_vertex_text(const HdrcastShader* shader);
/* It reads the samplers `plane0`, `plane1` and perhaps `plane2`, and gives the display's three
 * codes as shares of the top code. It holds no number from the metadata, so keep a program for each
 * text. */
const char* hdrcast_shader_get_text(const HdrcastShader* shader);
/* The texts that other pictures may need for this display, layout and flags, to be compiled before
 * a channel starts. NULL after the last. */
const char* hdrcast_shader_get_usual_text(const HdrcastShader* shader, size_t index);

/* `count` times four floats, for the uniform `vec4 constants[]`. */
const float* hdrcast_shader_get_constants(const HdrcastShader* shader, size_t* count);
/* For the sampler `table`: an RGBA32F texture with nearest filtering, HDRCAST_SHADER_TABLE_WIDTH
 * wide. `rows` may be 0. */
const float* hdrcast_shader_get_table(const HdrcastShader* shader, size_t* rows);
