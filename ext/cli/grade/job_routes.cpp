#include <nlohmann/json.hpp>

#include "cli/grade/export.h"
#include "cli/grade/json_form.h"
#include "cli/grade/previewer.h"
#include "cli/grade/routes.h"
#include "core/analysis/histogram.h"
#include "core/colour/transfer.h"
#include "core/director/coding.h"

namespace hdrcast::grade {
namespace {

using director::Target;
using http::Response;

constexpr int curve_steps = 256;

Response reply(const Json& json) {
  return {.content_type = "application/json", .body = text_of(json)};
}

// A line of JSON, then the bare pixels: compressing them would take longer than all the rest.
Response reply(Json json, const Image& image) {
  json["width"] = image.size.width;
  json["height"] = image.size.height;
  return {.content_type = "application/octet-stream", .body = text_of(json) + '\n' + image.pixels};
}

Response no_legal_curve() { return {.status = 422, .body = "No legal curve has these settings\n"}; }

// As a receiver makes it of the codes, and limits it to its display.
Json curve_json(const vivid::Metadata& metadata, Target target) {
  const vivid::ParameterSet& set = set_for(target, metadata);
  const auto curve = director::curve_of(set);
  const double peak = colour::pq_from_nits(director::display_of(set).peak);
  std::vector<double> samples;
  for (int i = 0; i <= curve_steps; ++i) {
    samples.push_back(std::clamp(curve(static_cast<double>(i) / curve_steps), 0.0, peak));
  }
  Json anchors = Json::array();
  for (const auto [x, y] : director::anchors_of(curve)) anchors.push_back({x, y});
  return {{"samples", samples}, {"anchors", anchors}, {"peak", peak}};
}

Json link_json(director::Link link) {
  if (link == director::Link::none) return nullptr;
  return link == director::Link::th3 ? "TH3" : "TH1_HIGH";
}

class Api {
 public:
  explicit Api(Job& job) : job_(job), previewer_(job.clip().input, job.analysis()) {}

  Response describe(const Field&) {
    Json scenes = Json::array();
    for (const Scene& scene : job_.analysis().scenes) {
      scenes.push_back(
          {{"first", scene.first},
           {"count", scene.count},
           {"average", analysis::Histogram::level_of(scene.automatic.average_maxrgb_pq)},
           {"maximum", analysis::Histogram::level_of(scene.automatic.maximum_maxrgb_pq)}});
    }
    const Clip& clip = job_.clip();
    return reply({{"name", clip.identity.name},
                  {"frames", clip.identity.frames},
                  {"frame_rate", 1.0 * clip.frame_rate.numerator / clip.frame_rate.denominator},
                  {"has_vivid", clip.has_vivid},
                  {"grade_file", job_.file_path()},
                  {"target_peak", job_.analysis().target_peak},
                  {"scenes", scenes},
                  {"state", state()}});
  }

  Response source(const Field& request) {
    return reply(Json::object(), previewer_.source(frame_in(request)));
  }

  Response thumbnail(const Field& request) {
    return reply(Json::object(), previewer_.thumbnail(frame_in(request)));
  }

  Response preview(const Field& request) {
    const std::uint64_t frame = frame_in(request);
    const auto target = static_cast<Target>(request["target"].choice({"hdr", "sdr"}));
    const auto bypass = request.find("bypass");
    const vivid::Metadata& automatic = job_.analysis().scene_of(frame).automatic;
    const auto fit = director::fit(automatic, read_grade(request["grade"]));
    if (!fit) return no_legal_curve();
    return reply(
        {{"payload", to_hex(vivid::write(fit->metadata))},
         {"link", link_json(fit->link(target))},
         {"curve", curve_json(fit->metadata, target)},
         {"automatic", curve_json(automatic, target)}},
        previewer_.adapted(frame, target, bypass && bypass->flag() ? automatic : fit->metadata));
  }

  Response edit(const Field& request) {
    const auto grade = request.find("grade");
    const Place place = read_place(request, job_.analysis());
    if (job_.analysis().scene_of(place.frame).is_sdr) {
      return {.status = 409, .body = "This scene is SDR, and gets no metadata\n"};
    }
    const bool legal = job_.set(place, grade ? std::optional(read_grade(*grade)) : std::nullopt);
    return legal ? reply(state()) : no_legal_curve();
  }

  Response undo(const Field&) { return reply(state(job_.undo())); }
  Response redo(const Field&) { return reply(state(job_.redo())); }

  Response save(const Field&) {
    job_.save();
    return reply(state());
  }

  Response export_grades(const Field& request) {
    const bool json_lines = request["form"].choice({"json-lines", "stream"}) == 0;
    const std::scoped_lock lock(export_mutex_);
    const std::string path = free_export_path(
        std::filesystem::absolute(job_.file_path()).parent_path(), job_.clip(), json_lines);
    export_to(path, job_.clip(), job_.analysis(), job_.state().grades);
    return reply({{"path", path}});
  }

 private:
  [[nodiscard]] std::uint64_t frame_in(const Field& request) const {
    return request["frame"].whole(0, job_.analysis().clip.frames - 1);
  }

  [[nodiscard]] Json state(std::optional<Place> changed = {}) const {
    const Job::State now = job_.state();
    return {{"grades", to_json(now.grades)},
            {"can_undo", now.can_undo},
            {"can_redo", now.can_redo},
            {"save_error", now.save_error ? Json(*now.save_error) : Json()},
            {"changed", changed ? to_json(*changed) : Json()}};
  }

  Job& job_;
  Previewer previewer_;
  std::mutex export_mutex_;
};

}  // namespace

std::vector<http::Route> job_routes(Job& job) {
  const auto api = std::make_shared<Api>(job);
  const auto route = [&](const std::string& name, Response (Api::*answer)(const Field&)) {
    return http::Route{http::Method::post, "/api/" + name, [=](const http::Request& request) {
                         try {
                           const Json body = parse(request.body);
                           return std::invoke(answer, *api, Field(body));
                         } catch (const FormError& error) {
                           return Response{.status = 400, .body = std::string(error.what()) + '\n'};
                         }
                       }};
  };
  return {route("job", &Api::describe),        route("source", &Api::source),
          route("thumbnail", &Api::thumbnail), route("preview", &Api::preview),
          route("edit", &Api::edit),           route("undo", &Api::undo),
          route("redo", &Api::redo),           route("save", &Api::save),
          route("export", &Api::export_grades)};
}

}  // namespace hdrcast::grade
