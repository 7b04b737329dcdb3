// ST 2094-10 to and from the neutral description of a scene.
#include "core/formats/registry.h"
#include "core/formats/st2094_10/syntax.h"
#include "core/translation/blocks.h"

namespace hdrcast::st2094_10 {
namespace {

using translation::Losses;
using translation::Scene;

Scene describe(const metadata::Message& message, Losses& losses) {
  return translation::scene_of(message.get<Data>().blocks, losses);
}

metadata::Message express(const Scene& scene, const analysis::Recipe& recipe, Losses& losses) {
  Data data{.blocks = scene.blocks};
  if (data.blocks.empty()) {
    data = maker.make(scene.portrait, recipe).get<Data>();
    carry_curves(scene, data.blocks, losses);
  }
  for (Block& block : data.blocks) {
    if (auto* trim = std::get_if<TrimPass>(&block)) trim->ms_weight = TrimPass{}.ms_weight;
  }
  return {{metadata::Format::st2094_10}, write(data), data};
}

}  // namespace

constexpr translation::Interpreter interpreter{describe, express};

}  // namespace hdrcast::st2094_10
