#include "core/pixel/renderer.h"

#include <functional>
#include <utility>

#include "api/frames.h"
#include "api/handles.h"

namespace hdrcast::api {
namespace {

using pixel::Backend;

// In the order of its C enum, which cannot change.
constexpr std::array c_backends{Backend::automatic, Backend::reference, Backend::orc,
                                Backend::highway};
constexpr std::array c_chroma_rates{pixel::ChromaRate::automatic, pixel::ChromaRate::pixel,
                                    pixel::ChromaRate::site};
constexpr std::size_t longest_stride = 1 << 24;

template <class Byte>
pixel::BasicFrame<Byte> frame_from(const HdrcastFrame& frame, const colour::Signal& signal,
                                   const std::string& name) {
  const pixel::SourceFrame shape = shape_from(frame, signal, name);
  pixel::BasicFrame<Byte> view{shape.layout, shape.width,  shape.height,
                               {},           shape.siting, shape.scan};
  const pixel::LayoutInfo& info = view.info();
  for (int plane = 0; plane < info.planes(); ++plane) {
    const std::string index{'[', static_cast<char>('0' + plane), ']'};
    auto* data = static_cast<Byte*>(frame.planes[plane]);
    given(data, (name + ".planes" + index).c_str());
    require_range(frame.strides[plane], info.row_bytes(plane, frame.width), longest_stride,
                  name + ".strides" + index);
    view.planes[plane] = {data, static_cast<std::ptrdiff_t>(frame.strides[plane])};
  }
  return view;
}

// From the plane's first sample to its last.
ByteView extent_of(const auto& frame, int plane) {
  const int rows = frame.rows(frame.info().first_component_in(plane));
  return {frame.row(plane, 0),
          frame.row(plane, rows - 1) + frame.info().row_bytes(plane, frame.width)};
}

void require_a_pair(const pixel::SourceFrame& source, const pixel::TargetFrame& target) {
  if (source.width != target.width || source.height != target.height ||
      source.scan != target.scan) {
    throw Failure(HDRCAST_BAD_ARGUMENT, "source and target differ in size or scan");
  }
  for (int from = 0; from < source.info().planes(); ++from) {
    for (int to = 0; to < target.info().planes(); ++to) {
      const ByteView a = extent_of(source, from);
      const ByteView b = extent_of(target, to);
      if (std::less()(a.data(), b.data() + b.size()) && std::less()(b.data(), a.data() + a.size()))
        throw Failure(HDRCAST_BAD_ARGUMENT, "source and target overlap");
    }
  }
}

}  // namespace
}  // namespace hdrcast::api

namespace api = hdrcast::api;

struct HdrcastRenderer {
  HdrcastRenderer(hdrcast::pixel::Backend chosen, int count) : backend(chosen), threads(count) {}

  void render(const api::SharedPlan& shared, const HdrcastFrame& from, const HdrcastFrame& to) {
    const auto source = api::frame_from<const std::uint8_t>(from, shared.plan.input, "source");
    const auto target = api::frame_from<std::uint8_t>(to, shared.plan.output, "target");
    api::require_a_pair(source, target);
    if (std::exchange(prepared_id, 0) != shared.id) renderer.prepare(shared.plan, backend);
    renderer.set_dither(dither);
    renderer.set_chroma_rate(chroma_rate);
    prepared_id = shared.id;
    renderer.render(source, target, threads);
  }

  hdrcast::pixel::Backend backend;
  int threads;
  bool dither = true;
  hdrcast::pixel::ChromaRate chroma_rate = hdrcast::pixel::ChromaRate::automatic;
  std::uint64_t prepared_id = 0;
  hdrcast::pixel::Renderer renderer;
};

HdrcastStatus hdrcast_renderer_new(HdrcastBackend backend, int threads,
                                   HdrcastRenderer** renderer) {
  return api::hand_out(renderer, "renderer", [&] {
    api::require_range(threads, 0, hdrcast::pixel::max_threads, "threads");
    return HdrcastRenderer(api::item_of(api::c_backends, backend, "backend"), threads);
  });
}

void hdrcast_renderer_free(HdrcastRenderer* renderer) { api::take_back(renderer); }

HdrcastStatus hdrcast_renderer_set_dither(HdrcastRenderer* renderer, int dither) {
  return api::guarded([&] { api::given(renderer, "renderer").dither = dither != 0; });
}

HdrcastStatus hdrcast_renderer_set_chroma_rate(HdrcastRenderer* renderer, HdrcastChromaRate rate) {
  return api::guarded([&] {
    api::given(renderer, "renderer").chroma_rate = api::item_of(api::c_chroma_rates, rate, "rate");
  });
}

HdrcastStatus hdrcast_renderer_render(HdrcastRenderer* renderer, const HdrcastPlan* plan,
                                      const HdrcastFrame* source, const HdrcastFrame* target) {
  return api::guarded([&] {
    api::given(renderer, "renderer")
        .render(*api::given(plan, "plan").shared, api::given(source, "source"),
                api::given(target, "target"));
  });
}
