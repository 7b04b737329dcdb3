#include "gl/renderer.h"

#include <gst/gl/gstglfuncs.h>

#include <stdexcept>

namespace hdrcast::gl {
namespace {

using common::own;

constexpr std::array plane_names{"plane0", "plane1", "plane2"};
constexpr int table_unit = plane_names.size();

// Its texture holds drawing::Overlay's pixels as they are.
constexpr const char* blending_text = R"(precision highp float;
in vec2 spot;
out vec4 colour;
uniform highp usampler2D pixels;
uniform vec4 units;
void main() {
  colour = units * vec4(texelFetch(pixels, ivec2(spot * vec2(textureSize(pixels, 0))), 0));
}
)";

bool is_gles(GstGLContext* context) {
  return gst_gl_context_get_gl_api(context) == GST_GL_API_GLES2;
}

GstGLContext* with_shaders(GstGLContext* context) {
  int major = 0;
  int minor = 0;
  gst_gl_context_get_gl_version(context, &major, &minor);
  if (std::pair(major, minor) >= std::pair(3, is_gles(context) ? 0 : 2)) return context;
  throw std::runtime_error("The GL context is OpenGL " +
                           std::string(is_gles(context) ? "ES " : "") + std::to_string(major) +
                           "." + std::to_string(minor) +
                           ", but OpenGL ES 3.0 or OpenGL 3.2 is needed. Use hdr-auto instead.");
}

}  // namespace

void run_in(GstGLContext* context, const std::function<void()>& work) {
  struct Task {
    const std::function<void()>* work;
    std::exception_ptr failure;
  } task{&work, nullptr};
  const GstGLContextThreadFunc run = [](GstGLContext*, gpointer data) {
    auto& given = *static_cast<Task*>(data);
    try {
      (*given.work)();
    } catch (...) {
      given.failure = std::current_exception();
    }
  };
  gst_gl_context_thread_add(context, run, &task);
  if (task.failure) std::rethrow_exception(task.failure);
}

void require_textures(GstGLContext* context, pixel::Layout layout) {
  if (depth_of(layout) == 8 || gst_gl_format_is_supported(context, GST_GL_R16)) return;
  throw std::runtime_error(
      "The GL context has no 16-bit textures, which " + std::to_string(depth_of(layout)) +
      "-bit video needs: that is OpenGL ES 3.1 with GL_EXT_texture_norm16. Use hdr-auto instead.");
}

Renderer::Texture::Texture(const GstGLFuncs* gl) : gl_(gl) {
  gl_->GenTextures(1, &name_);
  bind();
  // Floats and integers cannot be filtered.
  gl_->TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  gl_->TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
}

Renderer::Texture::~Texture() { gl_->DeleteTextures(1, &name_); }

void Renderer::Texture::bind() const { gl_->BindTexture(GL_TEXTURE_2D, name_); }

Renderer::Renderer(GstGLContext* context)
    : context_(with_shaders(context)),
      gl_(context->gl_vtable),
      blender_(link(blending_text)),
      table_(gl_) {
  gl_->GenVertexArrays(1, &vertices_);
  gl_->GenFramebuffers(1, &framebuffer_);
}

Renderer::~Renderer() {
  gl_->DeleteVertexArrays(1, &vertices_);
  gl_->DeleteFramebuffers(1, &framebuffer_);
}

common::Ptr<GstGLShader> Renderer::link(const std::string& text) const {
  const bool es = is_gles(context_);
  const auto stage = [&](guint kind, const char* source) {
    const std::string whole = std::string(es ? "#version 300 es\n" : "#version 150\n") + source;
    return gst_glsl_stage_new_with_string(
        context_, kind, es ? GST_GLSL_VERSION_300 : GST_GLSL_VERSION_150,
        es ? GST_GLSL_PROFILE_ES : GST_GLSL_PROFILE_CORE, whole.c_str());
  };
  GError* error = nullptr;
  auto program = own(gst_gl_shader_new_link_with_stages(
      context_, &error, stage(GL_VERTEX_SHADER, glsl::vertex_text),
      stage(GL_FRAGMENT_SHADER, text.c_str()), nullptr));
  if (program) return program;
  throw std::runtime_error(std::string("The GL driver refuses a shader: ") +
                           (error ? own(error)->message : "it gives no reason"));
}

GstGLShader* Renderer::program_for(const std::string& text) {
  if (const auto found = programs_.find(text); found != programs_.end()) return found->second.get();
  GstGLShader* program = programs_.emplace(text, link(text)).first->second.get();
  gst_gl_shader_use(program);
  for (int unit = 0; unit < table_unit; ++unit) {
    gst_gl_shader_set_uniform_1i(program, plane_names[unit], unit);
  }
  gst_gl_shader_set_uniform_1i(program, "table", table_unit);
  gst_gl_context_clear_shader(context_);
  return program;
}

void Renderer::use(glsl::Shader shader) {
  program_ = program_for(shader.text);
  gst_gl_shader_use(program_);
  gst_gl_shader_set_uniform_4fv(program_, "constants", shader.constants.size(),
                                shader.constants.front().data());
  gst_gl_context_clear_shader(context_);
  if (shader.table.empty() || shader.table == uploaded_) return;
  uploaded_ = std::move(shader.table);
  table_.bind();
  // New storage, so that the upload need not wait for the picture before.
  gl_->TexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, glsl::table_width,
                  static_cast<int>(uploaded_.size()) / glsl::table_width, 0, GL_RGBA, GL_FLOAT,
                  uploaded_.data());
}

void Renderer::render(std::span<const guint> planes, const Target& target,
                      std::span<const drawing::Layer> layers) {
  gl_->BindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
  gl_->FramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target.texture, 0);
  if (gl_->CheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
    gl_->BindFramebuffer(GL_FRAMEBUFFER, 0);
    throw std::runtime_error("The GL context cannot render to a texture of " +
                             std::to_string(target.width) + "x" + std::to_string(target.height) +
                             " with " + std::to_string(target.depth) + " bits.");
  }
  gl_->ActiveTexture(GL_TEXTURE0 + table_unit);
  table_.bind();
  for (std::size_t unit = planes.size(); unit-- > 0;) {
    gl_->ActiveTexture(GL_TEXTURE0 + unit);
    gl_->BindTexture(GL_TEXTURE_2D, planes[unit]);
  }
  gl_->BindVertexArray(vertices_);
  gl_->Disable(GL_DITHER);
  gl_->Viewport(0, 0, target.width, target.height);
  gst_gl_shader_use(program_);
  gl_->DrawArrays(GL_TRIANGLES, 0, 3);
  blend(layers, target.depth);
  gst_gl_context_clear_shader(context_);
  gl_->BindVertexArray(0);
  gl_->FramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
  gl_->BindFramebuffer(GL_FRAMEBUFFER, 0);
}

// Only the pixels under a layer are touched again.
void Renderer::blend(std::span<const drawing::Layer> layers, int depth) {
  std::erase_if(overlays_, [&](const auto& kept) {
    return std::ranges::count(layers, kept.first, &drawing::Layer::overlay) == 0;
  });
  if (layers.empty()) return;
  gst_gl_shader_use(blender_.get());
  const float unit = 1 / static_cast<float>(((1 << depth) - 1) << (16 - depth));
  gst_gl_shader_set_uniform_4f(blender_.get(), "units", unit, unit, unit,
                               1.0F / drawing::Overlay::Pixel::unit);
  gl_->Enable(GL_BLEND);
  gl_->BlendFuncSeparate(GL_ONE, GL_SRC_ALPHA, GL_ZERO, GL_ONE);
  for (const auto& [overlay, left, top] : layers) {
    const auto [texture, is_new] = overlays_.try_emplace(overlay, gl_);
    texture->second.bind();
    if (is_new) {
      gl_->TexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16UI, overlay->width(), overlay->height(), 0,
                      GL_RGBA_INTEGER, GL_UNSIGNED_SHORT, overlay->pixels().data());
    }
    gl_->Viewport(left, top, overlay->width(), overlay->height());
    gl_->DrawArrays(GL_TRIANGLES, 0, 3);
  }
  gl_->Disable(GL_BLEND);
}

}  // namespace hdrcast::gl
