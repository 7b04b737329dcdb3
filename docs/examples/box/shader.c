/* Adapts frames on the GPU with the library's shaders. It needs no
 * window. example.h has the arguments.
 *
 *   cc shader.c $(pkg-config --cflags --libs hdrcast-1.0 egl glesv2) -o shader */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl3.h>

#include "example.h"

/* Texture units. The frame's planes have 0 to 2. */
enum { TABLE_UNIT = 3, UNITS };

/* A program for each text. */
enum { MOST_PROGRAMS = 64 };
typedef struct {
  char* text;
  GLuint name;
} Program;

static EGLDisplay start_gles(void) {
  EGLDisplay display =
      eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
  require(eglInitialize(display, NULL, NULL) == EGL_TRUE, "EGL has no surfaceless display");
  const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
  EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
  require(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context),
          "EGL has no OpenGL ES 3 context");
  return display;
}

static void attach_shader(GLuint program, GLenum stage, const char* text) {
  const GLuint shader = glCreateShader(stage);
  const char* const parts[] = {"#version 300 es\n", text};
  glShaderSource(shader, 2, parts, NULL);
  glCompileShader(shader);
  GLint compiled = 0;
  char log[4096] = "";
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  glGetShaderInfoLog(shader, sizeof log, NULL, log);
  require(compiled, log);
  glAttachShader(program, shader);
}

static GLuint use_program(Program* programs, const HdrcastShader* shader, const char* text) {
  Program* found = programs;
  while (found->text && strcmp(found->text, text) != 0) {
    require(++found < programs + MOST_PROGRAMS, "There are too many shaders");
  }
  if (!found->text) {
    const size_t size = strlen(text) + 1;
    found->text = malloc(size);
    require(found->text != NULL, "Out of memory");
    memcpy(found->text, text, size);
    found->name = glCreateProgram();
    attach_shader(found->name, GL_VERTEX_SHADER, hdrcast_shader_get_vertex_text(shader));
    attach_shader(found->name, GL_FRAGMENT_SHADER, text);
    glLinkProgram(found->name);
  }
  glUseProgram(found->name);
  require(glGetError() == GL_NO_ERROR, "The shaders do not link");
  return found->name;
}

static void make_textures(const HdrcastFrame* frame) {
  for (int unit = 0; unit < UNITS; ++unit) {
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  }
  GLuint store = 0;
  GLuint framebuffer = 0;
  glGenRenderbuffers(1, &store);
  glBindRenderbuffer(GL_RENDERBUFFER, store);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_RGB10_A2, frame->width, frame->height);
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, store);
  glViewport(0, 0, frame->width, frame->height);
  glDisable(GL_DITHER);
  glPixelStorei(GL_UNPACK_ALIGNMENT, 2);
}

static void use_plan(Program* programs, const HdrcastPlan* plan, const HdrcastFrame* frame) {
  HdrcastShader* shader = NULL;
  check(hdrcast_shader_new(plan, frame, HDRCAST_SHADER_INTEGER_TEXTURES, &shader));
  if (!programs->text) { /* So that no change of programme waits for the compiler. */
    const char* text = NULL;
    for (size_t i = 0; (text = hdrcast_shader_get_usual_text(shader, i)); ++i) {
      use_program(programs, shader, text);
    }
  }
  const GLuint program = use_program(programs, shader, hdrcast_shader_get_text(shader));
  const char* const samplers[] = {"plane0", "plane1", "plane2", "table"};
  for (int unit = 0; unit < UNITS; ++unit) {
    glUniform1i(glGetUniformLocation(program, samplers[unit]), unit);
  }
  size_t count = 0;
  const float* constants = hdrcast_shader_get_constants(shader, &count);
  glUniform4fv(glGetUniformLocation(program, "constants"), (GLsizei)count, constants);
  const float* table = hdrcast_shader_get_table(shader, &count);
  glActiveTexture(GL_TEXTURE0 + TABLE_UNIT);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, HDRCAST_SHADER_TABLE_WIDTH, (GLsizei)count, 0, GL_RGBA,
               GL_FLOAT, table);
  hdrcast_shader_free(shader);
}

/* A box would import its decoder's buffers instead. */
static void upload_frame(const HdrcastFrame* frame) {
  for (int plane = 0; plane < 3; ++plane) {
    const int shift = plane > 0;
    glActiveTexture(GL_TEXTURE0 + plane);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R16UI, (frame->width + shift) >> shift,
                 (frame->height + shift) >> shift, 0, GL_RED_INTEGER, GL_UNSIGNED_SHORT,
                 frame->planes[plane]);
  }
}

/* And it would show this instead. */
static void download_frame(const HdrcastFrame* frame) {
  const size_t count = (size_t)frame->width * frame->height;
  uint32_t* pixels = calloc(count, sizeof *pixels);
  require(pixels != NULL, "Out of memory");
  glReadPixels(0, 0, frame->width, frame->height, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, pixels);
  require(glGetError() == GL_NO_ERROR, "OpenGL ES could not render the frame");
  const int shifts[] = {10, 20, 0}; /* Of green, blue and red. */
  for (int plane = 0; plane < 3; ++plane) {
    uint16_t* codes = frame->planes[plane];
    for (size_t i = 0; i < count; ++i) codes[i] = pixels[i] >> shifts[plane] & 1023;
  }
  free(pixels);
}

int main(int argc, char** argv) {
  Example example = start_example(argc, argv);
  EGLDisplay display = start_gles();
  Program programs[MOST_PROGRAMS] = {{NULL, 0}};
  make_textures(&example.target);

  uint64_t uploaded = 0;
  for (int i = FIRST_PAYLOAD; i < argc; ++i) {
    HdrcastMessage* message = read_message(argv[i]);
    HdrcastPlan* plan = next_plan(&example, message);
    if (hdrcast_plan_get_id(plan) != uploaded) use_plan(programs, plan, &example.source);
    uploaded = hdrcast_plan_get_id(plan);
    upload_frame(&example.source);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    download_frame(&example.target);
    write_frame(&example);
    hdrcast_plan_free(plan);
    hdrcast_message_free(message);
  }

  for (int i = 0; i < MOST_PROGRAMS; ++i) free(programs[i].text);
  eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglTerminate(display);
  end_example(&example);
  return 0;
}
