// Runs the core's shaders in a GstGLContext. Everything here is for that context's thread, and
// throws std::runtime_error with the cause.
#pragma once

#include <gst/gl/gl.h>

#include <functional>
#include <map>

#include "common/gst_ptr.h"
#include "core/drawing/overlay.h"
#include "core/glsl/shader.h"

namespace hdrcast::gl {

// From another thread: runs `work` on the context's, and passes its exception on.
void run_in(GstGLContext* context, const std::function<void()>& work);

// Throws unless the context has textures for the layout's samples.
void require_textures(GstGLContext* context, pixel::Layout layout);

class Renderer {
 public:
  // A 2D texture of the picture's size.
  struct Target {
    guint texture = 0;
    int width = 0;
    int height = 0;
    int depth = 8;
  };

  explicit Renderer(GstGLContext* context);
  Renderer(const Renderer&) = delete;
  Renderer& operator=(const Renderer&) = delete;
  ~Renderer();

  // A text is compiled only the first time.
  void compile(const std::string& text) { program_for(text); }
  [[nodiscard]] std::size_t compiled() const { return programs_.size(); }

  // For the pictures from now on.
  void use(glsl::Shader shader);
  void render(std::span<const guint> planes, const Target& target,
              std::span<const drawing::Layer> layers);

 private:
  class Texture {
   public:
    explicit Texture(const GstGLFuncs* gl);
    Texture(const Texture&) = delete;
    Texture& operator=(const Texture&) = delete;
    ~Texture();

    void bind() const;

   private:
    const GstGLFuncs* gl_;
    guint name_ = 0;
  };

  GstGLShader* program_for(const std::string& text);
  [[nodiscard]] common::Ptr<GstGLShader> link(const std::string& text) const;
  void blend(std::span<const drawing::Layer> layers, int depth);

  GstGLContext* context_;
  const GstGLFuncs* gl_;
  common::Ptr<GstGLShader> blender_;
  std::map<std::string, common::Ptr<GstGLShader>> programs_;
  GstGLShader* program_ = nullptr;
  Texture table_;
  std::vector<glsl::Vec4> uploaded_;
  std::map<std::shared_ptr<const drawing::Overlay>, Texture> overlays_;
  guint vertices_ = 0;
  guint framebuffer_ = 0;
};

}  // namespace hdrcast::gl
