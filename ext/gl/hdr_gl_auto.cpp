// hdr-gl-auto: hdr-auto on GL textures.
//
//   gst-launch-1.0 filesrc location=channel.ts ! hdr-ts-video ! h265parse ! sei-parse ! vah265dec
//       ! glupload ! hdr-gl-auto ! glimagesink
#include "common/auto_filter.h"
#include "common/video_frame.h"
#include "gl/renderer.h"

namespace hdrcast::gl {
namespace {

using common::guarded;
using common::own;
using common::Ptr;

// No R'G'B' is taken, or glupload might let the driver convert a DMABuf, by a matrix of its own.
constexpr const char* input_formats =
    "P010_10LE, NV12, I420_10LE, I420, I420_12LE, I422_10LE, I422_12LE, Y42B, Y444_10LE, "
    "Y444_12LE, Y444_16LE, Y444";
constexpr const char* output_formats = "RGB10A2_LE, RGBA";

Ptr<GstCaps> texture_caps(const std::string& formats) {
  return own(
      gst_caps_from_string(("video/x-raw(" GST_CAPS_FEATURE_MEMORY_GL_MEMORY "), format = { " +
                            formats + " }, texture-target = 2D, " HDRCAST_RAW_VIDEO_SHAPE)
                               .c_str()));
}

// A frame whose planes are the names of textures.
class Textures {
 public:
  Textures(GstBuffer* buffer, const GstVideoInfo& info, GstMapFlags access) {
    if (!gst_is_gl_memory(gst_buffer_peek_memory(buffer, 0)) ||
        !gst_video_frame_map(&frame_, &info, buffer,
                             static_cast<GstMapFlags>(access | GST_MAP_GL))) {
      throw std::runtime_error("A buffer has no GL textures. Put glupload before hdr-gl-auto.");
    }
  }
  Textures(const Textures&) = delete;
  Textures& operator=(const Textures&) = delete;
  ~Textures() { gst_video_frame_unmap(&frame_); }

  [[nodiscard]] const GstVideoFrame& frame() const { return frame_; }
  [[nodiscard]] std::vector<guint> names() const {
    std::vector<guint> names;
    for (const void* plane : std::span(frame_.data).first(GST_VIDEO_FRAME_N_PLANES(&frame_))) {
      names.push_back(*static_cast<const guint*>(plane));
    }
    return names;
  }

 private:
  GstVideoFrame frame_{};
};

class HdrGlAuto final : public common::AutoFilter {
 public:
  using Parent = GstGLBaseFilter;
  using ParentClass = GstGLBaseFilterClass;
  static GType parent_type() { return GST_TYPE_GL_BASE_FILTER; }

  static constexpr common::Description description{
      "hdr-gl-auto", "GstHdrGlAuto", "Automatic HDR adaptation on the GPU",
      "Filter/Converter/Video",
      "Adapts SDR, HLG, HDR10 and every dynamic format to one display, in a shader"};

  static void init_class(GstGLBaseFilterClass* klass, std::vector<common::Property>& properties) {
    DisplayFilter::add_properties(properties);
    add_properties(properties);
    common::add_pad_template(GST_ELEMENT_CLASS(klass), "sink", GST_PAD_SINK,
                             common::with_overlays(texture_caps(input_formats)));
    common::add_pad_template(GST_ELEMENT_CLASS(klass), "src", GST_PAD_SRC,
                             texture_caps(output_formats));

    klass->gl_stop = [](GstGLBaseFilter* filter) { of(filter).renderer_.reset(); };
    auto* base = GST_BASE_TRANSFORM_CLASS(klass);
    init_transform(base);
    base->set_caps = [](GstBaseTransform* t, GstCaps* input, GstCaps* output) -> gboolean {
      if (!gst_video_info_from_caps(&of(t).output_info_, output)) return FALSE;
      of(t).accept_output(output, of(t).output_info_);
      return base_class()->set_caps(t, input, output);
    };
    base->propose_allocation = [](GstBaseTransform* t, GstQuery*, GstQuery* query) -> gboolean {
      return guarded(t, false, [&] { return of(t).offer_memory(query); });
    };
    base->decide_allocation = [](GstBaseTransform* t, GstQuery* query) -> gboolean {
      return base_class()->decide_allocation(t, query) && of(t).choose_pool(query);
    };
    base->transform = [](GstBaseTransform* t, GstBuffer* input, GstBuffer* output) {
      return guarded(t, GST_FLOW_ERROR, [&] {
        of(t).render(input, output);
        return GST_FLOW_OK;
      });
    };
  }

  explicit HdrGlAuto(GstElement* element) : AutoFilter(element) {}

 private:
  // All that a shader depends on besides the plan.
  struct Shape {
    int left;
    int top;
    pixel::Scan scan;
    glsl::Options options;

    bool operator==(const Shape&) const = default;
  };

  static HdrGlAuto& of(gpointer object) { return common::impl_of<HdrGlAuto>(object); }
  static GstBaseTransformClass* base_class() {
    return GST_BASE_TRANSFORM_CLASS(g_type_class_peek(parent_type()));
  }
  [[nodiscard]] GstGLContext* context() const { return GST_GL_BASE_FILTER(element())->context; }

  void set_dither(bool dither) override { options_.dither = dither; }
  void use_plan(plan::Plan plan, pixel::Backend) override {
    plan_ = std::move(plan);
    shape_.reset();
  }

  // Null if the query has no caps.
  [[nodiscard]] Ptr<GstBufferPool> make_pool(GstQuery* query, guint& size, guint least) const {
    GstCaps* caps = nullptr;
    gst_query_parse_allocation(query, &caps, nullptr);
    GstVideoInfo info;
    if (!caps || !gst_video_info_from_caps(&info, caps)) return nullptr;
    size = info.size;
    auto pool = own(gst_gl_buffer_pool_new(context()));
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, caps, size, least, 0);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_GL_SYNC_META);
    return gst_buffer_pool_set_config(pool.get(), config) ? std::move(pool) : nullptr;
  }

  bool offer_memory(GstQuery* query) {
    if (!gst_gl_base_filter_find_gl_context(GST_GL_BASE_FILTER(element()))) return false;
    // Before upstream fails to make a texture, and does not say why.
    if (input_caps()) start_renderer();
    guint size = 0;
    const auto pool = make_pool(query, size, 0);
    if (!pool) return false;
    gst_query_add_allocation_pool(query, pool.get(), size, 0, 0);
    for (const GType api : {GST_VIDEO_META_API_TYPE, GST_GL_SYNC_META_API_TYPE,
                            HDRCAST_META_API_TYPE, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE}) {
      gst_query_add_allocation_meta(query, api, nullptr);
    }
    return true;
  }

  bool choose_pool(GstQuery* query) const {
    guint size = 0;
    guint least = 0;
    for (guint left = gst_query_get_n_allocation_pools(query); left-- > 0;) {
      gst_query_parse_nth_allocation_pool(query, left, nullptr, nullptr, &least, nullptr);
      gst_query_remove_nth_allocation_pool(query, left);
    }
    const auto pool = make_pool(query, size, least);
    if (pool) gst_query_add_allocation_pool(query, pool.get(), size, least, 0);
    return pool != nullptr;
  }

  void start_renderer() {
    run_in(context(), [&] {
      if (!renderer_) {
        renderer_.emplace(context());
        shape_.reset();
        compiled_for_.reset();
      }
      require_textures(context(), common::layout_of(GST_VIDEO_INFO_FORMAT(&input_info())));
    });
  }

  void update_shader(const pixel::SourceFrame& frame) {
    const Shape shape{frame.left, frame.top, frame.scan, options_};
    if (shape_ == shape) return;
    Renderer& renderer = renderer_.value();
    const std::size_t before = renderer.compiled();
    const std::tuple channel(output_signal(), is_planar(frame.layout), options_);
    if (std::exchange(compiled_for_, channel) != channel) {
      for (const std::string& text : glsl::usual_texts(output_signal(), frame, options_)) {
        renderer.compile(text);
      }
    }
    glsl::Shader shader = glsl::make_shader(plan_, frame, options_);
    HDRCAST_LOG(*this, TRACE, "the shader is:\n%s", shader.text.c_str());
    renderer.use(std::move(shader));
    shape_ = shape;
    if (renderer.compiled() == before) return;
    shaders_ += renderer.compiled() - before;
    HDRCAST_LOG(*this, DEBUG, "frame %" G_GUINT64_FORMAT ": compiles %zu shaders", frame_number(),
                renderer.compiled() - before);
  }

  void render(GstBuffer* input, GstBuffer* output) {
    if (!renderer_) start_renderer();
    const Textures source(input, input_info(), GST_MAP_READ);
    const Textures target(output, output_info_, GST_MAP_WRITE);
    const pixel::SourceFrame frame =
        common::source_frame(source.frame(), input_info(), input_caps());
    // Not on the context's thread, which the sink needs too.
    const std::vector<drawing::Layer> layers = prepare(input, frame);
    run_in(context(), [&] {
      if (GstGLSyncMeta* sync = gst_buffer_get_gl_sync_meta(input))
        gst_gl_sync_meta_wait(sync, context());
      update_shader(frame);
      renderer_.value().render(
          source.names(), {target.names()[0], frame.width, frame.height, output_signal().depth},
          layers);
      if (GstGLSyncMeta* sync = gst_buffer_get_gl_sync_meta(output))
        gst_gl_sync_meta_set_sync_point(sync, context());
    });
    deliver(input, output);
  }

  GstVideoInfo output_info_{};
  glsl::Options options_;
  plan::Plan plan_;
  std::optional<Renderer> renderer_;
  std::optional<Shape> shape_;  // Empty while the renderer's shader is out of date.
  std::optional<std::tuple<colour::Signal, bool, glsl::Options>> compiled_for_;
  Counter shaders_{*this, "shaders"};
};

gboolean init_plugin(GstPlugin* plugin) {
  return common::GObjectType<HdrGlAuto>::register_in(plugin);
}

}  // namespace
}  // namespace hdrcast::gl

#define PACKAGE "hdrcast"
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, hdrcastgl, "HDR adaptation on GL textures",
                  hdrcast::gl::init_plugin, HDRCAST_VERSION, "LGPL", PACKAGE,
                  "Unknown package origin")
