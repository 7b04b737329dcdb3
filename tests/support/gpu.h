// A GL context of Mesa's with no window, and our renderer in it.
#pragma once

#include <gst/gl/gl.h>
#include <gst/gl/gstglfuncs.h>

#include "gl/renderer.h"

namespace hdrcast::test {

class Gpu {
 public:
  explicit Gpu(GstGLAPI api) {
    g_setenv("GST_GL_WINDOW", "egl-device", FALSE);
    g_setenv("GST_GL_PLATFORM", "egl", FALSE);
    gst_init(nullptr, nullptr);
    const auto display = common::own(gst_gl_display_new());
    gst_gl_display_filter_gl_api(display.get(), api);
    context_ = common::own(gst_gl_context_new(display.get()));
    if (!gst_gl_context_create(context_.get(), nullptr, nullptr)) {
      throw std::runtime_error("Mesa gives no context");
    }
    run([&] { renderer_ = std::make_unique<gl::Renderer>(context_.get()); });
  }
  Gpu(const Gpu&) = delete;
  Gpu& operator=(const Gpu&) = delete;
  ~Gpu() {
    gl::run_in(context_.get(), [&] { renderer_.reset(); });
  }

  // The rest is only for such work. A GL error is thrown.
  void run(const std::function<void()>& work) const {
    gl::run_in(context_.get(), [&] {
      work();
      if (const GLenum error = calls().GetError())
        throw std::runtime_error("GL error " + std::to_string(error));
    });
  }

  [[nodiscard]] const GstGLFuncs& calls() const { return *context_->gl_vtable; }
  gl::Renderer& renderer() { return *renderer_; }

  // The frame's rows have no padding.
  std::vector<guint> upload(const pixel::SourceFrame& frame) {
    std::vector<guint> planes;
    calls().PixelStorei(GL_UNPACK_ALIGNMENT, 1);
    for (int plane = 0; plane < frame.info().planes(); ++plane) {
      const bool pairs = frame.info().components_in(plane) == 2;
      const bool bytes = frame.info().depth == 8;
      const auto formats = bytes ? std::array{GL_R8, GL_RG8} : std::array{GL_R16, GL_RG16};
      planes.push_back(new_texture());
      calls().TexImage2D(GL_TEXTURE_2D, 0, formats.at(pairs ? 1 : 0), frame.columns(plane),
                         frame.rows(plane), 0, pairs ? GL_RG : GL_RED,
                         bytes ? GL_UNSIGNED_BYTE : GL_UNSIGNED_SHORT, frame.row(plane, 0));
    }
    return planes;
  }

  gl::Renderer::Target new_target(int width, int height, int depth) {
    const guint texture = new_texture();
    calls().TexImage2D(GL_TEXTURE_2D, 0, depth == 8 ? GL_RGBA8 : GL_RGB10_A2, width, height, 0,
                       GL_RGBA, type_of(depth), nullptr);
    return {texture, width, height, depth};
  }

  // A word for each pixel, with red in its lowest bits.
  [[nodiscard]] std::vector<std::uint32_t> download(const gl::Renderer::Target& target) const {
    std::vector<std::uint32_t> words(std::size_t{1} * target.width * target.height);
    guint framebuffer = 0;
    calls().GenFramebuffers(1, &framebuffer);
    calls().BindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    calls().FramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D,
                                 target.texture, 0);
    calls().ReadPixels(0, 0, target.width, target.height, GL_RGBA, type_of(target.depth),
                       words.data());
    calls().DeleteFramebuffers(1, &framebuffer);
    return words;
  }

  void delete_textures() {
    calls().DeleteTextures(static_cast<int>(textures_.size()), textures_.data());
    textures_.clear();
  }

 private:
  static GLenum type_of(int depth) {
    return depth == 8 ? GL_UNSIGNED_BYTE : GL_UNSIGNED_INT_2_10_10_10_REV;
  }

  guint new_texture() {
    calls().GenTextures(1, &textures_.emplace_back());
    calls().BindTexture(GL_TEXTURE_2D, textures_.back());
    calls().TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    return textures_.back();
  }

  common::Ptr<GstGLContext> context_;
  std::unique_ptr<gl::Renderer> renderer_;
  std::vector<guint> textures_;
};

}  // namespace hdrcast::test
