// The page asks "job" once. Every other request names that answer's "document", and gets status 410
// if this is another. One that changes or exports grades also names the "version" that it has seen,
// and gets 412 with the present state if that is outdated.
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

bool is_set(const Field& request, std::string_view flag) {
  return request.find(flag) && request[flag].flag();
}

Json text_or_null(const std::optional<std::string>& text) { return text ? Json(*text) : Json(); }

class Api {
 public:
  using Answer = Response (Api::*)(const Field&);

  Api(Job& job, Monitors& monitors)
      : job_(job), monitors_(monitors), previewer_(job.clip(), job.analysis(), monitors) {
    const auto first = director::fit(job.analysis().scenes.front().automatic,
                                     grade_at(0, job.analysis(), job.state().grades));
    previewer_.show_on_monitors(0, Target::hdr, first.value().metadata);
  }

  Response take(Answer answer, const http::Request& request) {
    try {
      const Json body = parse(request.body);
      const Field fields(body);
      if (answer != &Api::describe && fields["document"].text() != job_.identity()) {
        return http::refusal(410, job_.clip().identity.name + ", graded in " + job_.file_path());
      }
      return (this->*answer)(fields);
    } catch (const FormError& error) {
      return http::refusal(400, error.what());
    } catch (const Outdated&) {
      Response response = reply(json_of(job_.state()));
      response.status = 412;
      return response;
    }
  }

  Response describe(const Field&) {
    Json scenes = Json::array();
    for (const Scene& scene : job_.analysis().scenes) {
      scenes.push_back(
          {{"first", scene.first},
           {"count", scene.count},
           {"sdr", scene.is_sdr},
           {"average", analysis::Histogram::level_of(scene.automatic.average_maxrgb_pq)},
           {"maximum", analysis::Histogram::level_of(scene.automatic.maximum_maxrgb_pq)}});
    }
    const Clip& clip = job_.clip();
    return reply({{"document", job_.identity()},
                  {"name", clip.identity.name},
                  {"frames", clip.identity.frames},
                  {"frame_rate", 1.0 * clip.frame_rate.numerator / clip.frame_rate.denominator},
                  {"has_vivid", clip.has_vivid},
                  {"grade_file", job_.file_path()},
                  {"target_peak", job_.analysis().target_peak},
                  {"scenes", scenes},
                  {"state", json_of(job_.state())}});
  }

  Response state(const Field&) { return reply(json_of(job_.state())); }

  Response source(const Field& request) {
    return reply(Json::object(), previewer_.source(frame_in(request)));
  }

  Response thumbnail(const Field& request) {
    return reply(Json::object(), previewer_.thumbnail(frame_in(request)));
  }

  Response preview(const Field& request) {
    const std::uint64_t frame = frame_in(request);
    const auto target = static_cast<Target>(request["target"].choice({"hdr", "sdr"}));
    const vivid::Metadata& automatic = job_.analysis().scene_of(frame).automatic;
    const auto fit = director::fit(automatic, read_grade(request["grade"]));
    if (!fit) return no_legal_curve();
    const vivid::Metadata& shown = is_set(request, "bypass") ? automatic : fit->metadata;
    if (is_set(request, "monitors")) previewer_.show_on_monitors(frame, target, shown);
    return reply({{"payload", to_hex(vivid::write(fit->metadata))},
                  {"link", link_json(fit->link(target))},
                  {"curve", curve_json(fit->metadata, target)},
                  {"automatic", curve_json(automatic, target)}},
                 previewer_.adapted(frame, target, shown));
  }

  Response edit(const Field& request) {
    const auto grade = request.find("grade");
    const Place place = read_place(request, job_.analysis());
    if (job_.analysis().scene_of(place.frame).is_sdr) {
      return {.status = 409, .body = "This scene is SDR, and gets no metadata\n"};
    }
    const auto gesture = request.find("gesture");
    const auto after = job_.set(request["version"].text(),
                                {place, grade ? std::optional(read_grade(*grade)) : std::nullopt,
                                 gesture ? gesture->text() : ""});
    return after ? reply(json_of(*after)) : no_legal_curve();
  }

  Response undo(const Field& request) {
    return reply(json_of(job_.undo(request["version"].text())));
  }
  Response redo(const Field& request) {
    return reply(json_of(job_.redo(request["version"].text())));
  }
  Response save(const Field&) { return reply(json_of(job_.save())); }

  Response export_grades(const Field& request) {
    const bool json_lines = request["form"].choice({"json-lines", "stream"}) == 0;
    const Job::State now = job_.state();
    if (now.version != request["version"].text()) throw Outdated();
    const std::scoped_lock lock(export_mutex_);
    const std::string path = free_export_path(
        std::filesystem::absolute(job_.file_path()).parent_path(), job_.clip(), json_lines);
    export_to(path, job_.clip(), job_.analysis(), now.grades);
    return reply({{"path", path}});
  }

 private:
  [[nodiscard]] std::uint64_t frame_in(const Field& request) const {
    return request["frame"].whole(0, job_.analysis().clip.frames - 1);
  }

  [[nodiscard]] Json json_of(const Job::State& now) const {
    return {{"run", run_},
            {"version", now.version},
            {"grades", to_json(now.grades)},
            {"can_undo", now.can_undo},
            {"can_redo", now.can_redo},
            {"save_error", text_or_null(now.save_error)},
            {"monitor_error", text_or_null(monitors_.fault())},
            {"changed", now.changed ? to_json(*now.changed) : Json()}};
  }

  Job& job_;
  Monitors& monitors_;
  // Tells the page of a restart, which loses what could not be written.
  std::string run_ = common::take_string(g_uuid_string_random());
  Previewer previewer_;
  std::mutex export_mutex_;
};

}  // namespace

std::vector<http::Route> job_routes(Job& job, Monitors& monitors) {
  const auto api = std::make_shared<Api>(job, monitors);
  const auto route = [&](const std::string& name, Api::Answer answer) {
    return http::Route{http::Method::post, "/api/" + name,
                       [=](const http::Request& request) { return api->take(answer, request); }};
  };
  return {route("job", &Api::describe),    route("state", &Api::state),
          route("source", &Api::source),   route("thumbnail", &Api::thumbnail),
          route("preview", &Api::preview), route("edit", &Api::edit),
          route("undo", &Api::undo),       route("redo", &Api::redo),
          route("save", &Api::save),       route("export", &Api::export_grades)};
}

}  // namespace hdrcast::grade
