#include "core/glsl/writer.h"

namespace hdrcast::glsl {
namespace {

using colour::Transfer;
using plan::Operation;

template <class... Kinds>
bool is(const Operation& operation) {
  return (std::holds_alternative<Kinds>(operation) || ...);
}

// lower() leaves out a matrix that changes nothing. With both in place, a channel needs few shapes.
std::vector<Operation> with_both_matrices(std::vector<Operation> list) {
  const auto source = std::ranges::find_if(list, is<plan::ToLight, plan::Rebuild>);
  if (source == list.end()) return list;
  const std::ptrdiff_t first = source - list.begin() + 1;
  if (!is<plan::GamutMatrix, plan::GamutMapping>(list[first])) {
    list.insert(list.begin() + first, plan::GamutMatrix{});
  }
  const auto target = std::ranges::find_if(list, is<plan::FromLight, plan::Decompose>);
  if (target - 1 == list.begin() + first || !is<plan::GamutMatrix>(*(target - 1))) {
    list.insert(target, plan::GamutMatrix{});
  }
  return list;
}

Shader make_shader(const plan::Plan& plan, plan::Operations operations,
                   const pixel::SourceFrame& frame, Options options) {
  Writer writer;
  read_pixel(writer, plan, frame, options);
  const bool narrow = !plan.output.full_range;
  if (narrow) {
    const auto luma = operations.sub_blacks ? plan::luma_weights(plan.input) : colour::Vector{};
    writer.add_line("float below_black = min(dot(c, " + writer.text_of(luma) + "), 0.0);");
  }
  // Whether the last matrix compresses changes along a channel, except to PQ.
  const bool varies = plan.output.transfer != Transfer::pq && !compresses_early(plan);
  const std::vector<Operation> list = with_both_matrices(std::move(operations.list));
  for (std::size_t i = 0; i < list.size(); ++i) {
    apply(writer, list[i], varies && i + 1 < list.size() && is<plan::FromLight>(list[i + 1]));
  }
  if (narrow) {
    writer.add_line("c += below_black * " + writer.text_of(plan::white_components(plan.output)) +
                    ";");
  }
  write_pixel(writer, plan, frame, options);
  return std::move(writer).finish();
}

// Their numbers do not matter.
std::vector<plan::Plan> usual_plans(const colour::Signal& output) {
  const bool to_sdr = output.transfer == Transfer::sdr;
  std::vector<plan::Plan> plans;
  const auto add = [&](plan::Plan plan, std::optional<plan::ToneMap> tone) {
    plan.tone = std::move(tone);
    plans.push_back(std::move(plan));
  };
  for (const Transfer transfer : {Transfer::sdr, Transfer::pq, Transfer::hlg}) {
    plan::Plan plan{.input = {transfer}, .output = output};
    add(plan, {});
    add(plan, plan::ToneMap{});
    if (transfer != Transfer::sdr) add(plan, plan::ToneMap{.desaturates = true});
    if (transfer != Transfer::sdr && to_sdr) {
      add({.input = {transfer},
           .working = output.primaries,
           .output = output,
           .target = plan::Encoding{.compresses_gamut = true}},
          plan::ToneMap{});
    }
    if (transfer == Transfer::pq) {
      plan.grade.emplace();
      add(plan, {});
      plan.reshaping.emplace();
      add(plan, {});
    } else if (transfer == Transfer::sdr && !to_sdr) {
      plan.source = plan::Reconstruction{};
      add(plan, {});
      add(plan, plan::ToneMap{});
      plan.expansion.emplace(plan::annex_d::GamutMappingParams{}, colour::bt2020, colour::pq_peak,
                             plan::GamutMapping::Direction::inverse);
      add(plan, {});
      add(plan, plan::ToneMap{});
    }
  }
  return plans;
}

}  // namespace

const char* const vertex_text = R"(out vec2 spot;
void main() {
  spot = vec2(gl_VertexID == 1 ? 2 : 0, gl_VertexID == 2 ? 2 : 0);
  gl_Position = vec4(2.0 * spot - 1.0, 0.0, 1.0);
}
)";

Shader make_shader(const plan::Plan& plan, const pixel::SourceFrame& frame, Options options) {
  return make_shader(plan, lower(plan), frame, options);
}

std::vector<std::string> usual_texts(const colour::Signal& output, const pixel::SourceFrame& frame,
                                     Options options) {
  std::vector<std::string> texts{
      make_shader({.output = output}, {{plan::Mix{}}}, frame, options).text};
  for (const plan::Plan& plan : usual_plans(output)) {
    texts.push_back(make_shader(plan, lower_through_light(plan), frame, options).text);
  }
  return texts;
}

}  // namespace hdrcast::glsl
