// A plan as pixels, a curve and a 3D table.
#include <algorithm>

#include "api/handles.h"
#include "core/pixel/renderer.h"

namespace api = hdrcast::api;
namespace colour = hdrcast::colour;
namespace pixel = hdrcast::pixel;
namespace plan = hdrcast::plan;

namespace {

constexpr std::size_t longest_curve = 65536;
constexpr std::size_t largest_lut = 65;

// The nodes of a 3D table, as a 4:4:4 picture of 16 bits with a row for each plane of the cube.
class NodePicture {
 public:
  NodePicture(const colour::Signal& signal, std::size_t size)
      : packed_(signal.model == colour::Model::rgb),
        size_(size),
        nodes_(size * size * size),
        words_(nodes_ * (packed_ ? 4 : 3)) {}

  std::uint16_t& at(std::size_t node, std::size_t component) {
    return words_[packed_ ? 4 * node + component : nodes_ * component + node];
  }

  template <class Byte>
  pixel::BasicFrame<Byte> frame() {
    pixel::BasicFrame<Byte> view{packed_ ? pixel::Layout::rgba64 : pixel::Layout::i444_16,
                                 static_cast<int>(size_ * size_), static_cast<int>(size_)};
    for (int plane = 0; plane < view.info().planes(); ++plane) {
      view.planes[plane] = {reinterpret_cast<Byte*>(&at(0, plane)),
                            view.info().row_bytes(plane, view.width)};
    }
    return view;
  }

 private:
  bool packed_;
  std::size_t size_;
  std::size_t nodes_;
  std::vector<std::uint16_t> words_;
};

plan::Plan plan_for_nodes(const api::SharedPlan& shared) {
  plan::Plan plan = shared.plan;
  plan.input.depth = plan.output.depth = 16;
  if (auto& grade = plan.grade) {
    const std::size_t area = grade->run_from(shared.centre).area;
    if (area < grade->areas.size()) grade->elsewhere = grade->areas[area].look;
    grade->areas.clear();
  }
  return plan;
}

void fill_lut3d(const api::SharedPlan& shared, std::size_t size, std::span<std::uint16_t> lut) {
  NodePicture nodes(shared.plan.input, size);
  NodePicture mapped(shared.plan.output, size);
  std::vector<std::uint16_t> axis(size);
  for (std::size_t i = 0; i < size; ++i) axis[i] = (i * 0xFFFF + (size - 1) / 2) / (size - 1);
  std::size_t node = 0;
  for (const std::uint16_t third : axis) {
    for (const std::uint16_t second : axis) {
      for (const std::uint16_t first : axis) {
        nodes.at(node, 0) = first;
        nodes.at(node, 1) = second;
        nodes.at(node++, 2) = third;
      }
    }
  }

  pixel::Renderer renderer;
  renderer.prepare(plan_for_nodes(shared), pixel::Backend::automatic);
  renderer.render(nodes.frame<const std::uint8_t>(), mapped.frame<std::uint8_t>(), 1);
  for (std::size_t i = 0; i < lut.size(); ++i) lut[i] = mapped.at(i / 3, i % 3);
}

}  // namespace

void hdrcast_plan_free(HdrcastPlan* plan) { api::take_back(plan); }

uint64_t hdrcast_plan_get_id(const HdrcastPlan* plan) { return plan ? plan->shared->id : 0; }

const char* hdrcast_plan_get_process(const HdrcastPlan* plan) {
  return plan ? plan->process : nullptr;
}

const char* hdrcast_plan_get_fault(const HdrcastPlan* plan) {
  return plan && plan->fault ? plan->fault->c_str() : nullptr;
}

HdrcastStatus hdrcast_plan_map_pixel(const HdrcastPlan* plan, int x, int y, const double* input,
                                     double* output) {
  return api::guarded([&] {
    colour::Vector components{};
    std::copy_n(&api::given(input, "input"), components.size(), components.begin());
    for (const double component : components) api::require_range(component, -2, 2, "input");
    const plan::ReferenceMapper mapper(api::given(plan, "plan").shared->plan);
    std::ranges::copy(mapper(components, {x, y}), &api::given(output, "output"));
  });
}

HdrcastStatus hdrcast_plan_get_curve(const HdrcastPlan* plan, size_t count, float* curve) {
  return api::guarded([&] {
    api::require_range(count, 2, longest_curve, "count");
    const std::span points(&api::given(curve, "curve"), count);
    const api::SharedPlan& shared = *api::given(plan, "plan").shared;
    const plan::ReferenceMapper mapper(shared.plan);
    const colour::Vector white =
        colour::transform(shared.plan.input.components_from_signals(), {1, 1, 1});
    for (std::size_t i = 0; i < count; ++i) {
      const double grey = static_cast<double>(i) / static_cast<double>(count - 1);
      points[i] = static_cast<float>(mapper(colour::scaled(white, grey), shared.centre)[0]);
    }
  });
}

HdrcastStatus hdrcast_plan_get_lut3d(const HdrcastPlan* plan, size_t size, uint16_t* lut) {
  return api::guarded([&] {
    api::require_range(size, 2, largest_lut, "size");
    fill_lut3d(*api::given(plan, "plan").shared, size,
               {&api::given(lut, "lut"), 3 * size * size * size});
  });
}
