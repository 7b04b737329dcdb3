#include "core/glsl/shader.h"

#include <mutex>

#include "api/frames.h"
#include "api/handles.h"

namespace api = hdrcast::api;
namespace glsl = hdrcast::glsl;

static_assert(HDRCAST_SHADER_TABLE_WIDTH == glsl::table_width);

struct HdrcastShader : api::Pinned {
  HdrcastShader(const hdrcast::plan::Plan& plan, const HdrcastFrame& source, int flags)
      : output(plan.output),
        frame(api::shape_from(source, plan.input, "source")),
        options{(flags & HDRCAST_SHADER_INTEGER_TEXTURES) != 0,
                (flags & HDRCAST_SHADER_DITHER) != 0} {
    api::require_range(flags, 0, HDRCAST_SHADER_INTEGER_TEXTURES | HDRCAST_SHADER_DITHER, "flags");
    if (!glsl::can_read(frame.layout)) {
      throw api::Failure(HDRCAST_UNSUPPORTED,
                         "source.layout must be Y'CbCr in two or three planes");
    }
    made = glsl::make_shader(plan, frame, options);
  }

  hdrcast::colour::Signal output;
  hdrcast::pixel::SourceFrame frame;
  glsl::Options options;
  glsl::Shader made;
  // Few shaders are asked for these.
  mutable std::once_flag listed;
  mutable std::vector<std::string> usual_texts;
};

namespace {

const float* floats_of(const std::vector<glsl::Vec4>* values, std::size_t per_unit, size_t* units) {
  if (units) *units = values ? values->size() / per_unit : 0;
  return values && !values->empty() ? values->front().data() : nullptr;
}

}  // namespace

HdrcastStatus hdrcast_shader_new(const HdrcastPlan* plan, const HdrcastFrame* source, int flags,
                                 HdrcastShader** shader) {
  return api::hand_out(shader, "shader", [&] {
    return HdrcastShader(api::given(plan, "plan").shared->plan, api::given(source, "source"),
                         flags);
  });
}

void hdrcast_shader_free(HdrcastShader* shader) { api::take_back(shader); }

const char* hdrcast_shader_get_vertex_text(const HdrcastShader* shader) {
  return shader ? glsl::vertex_text : nullptr;
}

const char* hdrcast_shader_get_text(const HdrcastShader* shader) {
  return shader ? shader->made.text.c_str() : nullptr;
}

const char* hdrcast_shader_get_usual_text(const HdrcastShader* shader, size_t index) {
  if (!shader) return nullptr;
  const HdrcastStatus status = api::guarded([&] {
    std::call_once(shader->listed, [&] {
      shader->usual_texts = glsl::usual_texts(shader->output, shader->frame, shader->options);
    });
  });
  const bool found = status == HDRCAST_OK && index < shader->usual_texts.size();
  return found ? shader->usual_texts[index].c_str() : nullptr;
}

const float* hdrcast_shader_get_constants(const HdrcastShader* shader, size_t* count) {
  return floats_of(shader ? &shader->made.constants : nullptr, 1, count);
}

const float* hdrcast_shader_get_table(const HdrcastShader* shader, size_t* rows) {
  return floats_of(shader ? &shader->made.table : nullptr, glsl::table_width, rows);
}
