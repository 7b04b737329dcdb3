#include "cli/survey/json.h"
#include "cli/survey/view.h"

namespace hdrcast::survey {
namespace {

const char* scan_of(codecs::Fields fields) {
  constexpr std::array keys{"progressive", "top-field-first", "bottom-field-first", "fields",
                            "fields"};
  return keys[static_cast<int>(fields)];
}

Json known(int value) { return value > 0 ? Json(value) : Json(); }

Json json_of(const Light& light) {
  return {{"min", or_null(light.min)},
          {"average", or_null(light.average)},
          {"max", or_null(light.max)}};
}

Json json_of(const metadata::ColourCodes& colour) {
  return {{"primaries", colour.primaries},
          {"transfer", colour.transfer},
          {"matrix", colour.matrix},
          {"full_range", or_null(colour.full_range)}};
}

Json json_of(metadata::CodedChromaticity point) { return {point.x / 50000.0, point.y / 50000.0}; }

Json json_of(const metadata::MasteringDisplay& display) {
  const auto [green, blue, red] = metadata::in_standard_order(display.display_primaries);
  return {{"red", json_of(red)},
          {"green", json_of(green)},
          {"blue", json_of(blue)},
          {"white", json_of(display.white_point)},
          {"min_nits", display.black_nits()},
          {"max_nits", display.peak_nits()}};
}

Json json_of(const metadata::ContentLightLevel& level) {
  return {{"max_cll", level.max_content_light_level},
          {"max_fall", level.max_pic_average_light_level}};
}

template <class T>
Json json_of(const std::optional<T>& value) {
  return value ? json_of(*value) : Json();
}

template <class T>
Json json_of(const Tracked<T>& tracked) {
  Json json = json_of(tracked.first);
  if (tracked.first) json["changes"] = tracked.changes;
  return json;
}

Json json_of(const io::Signalling& said) {
  return {{"formats", format_names(said.formats)},
          {"vivid_version_map", known(said.vivid_versions)},
          {"hdr_wcg_idc", or_null(said.hdr_wcg_idc)},
          {"colour", json_of(said.colour)},
          {"mastering_display", json_of(said.statics.mastering)},
          {"content_light_level", json_of(said.statics.light_level)},
          {"details", said.details}};
}

Json json_of(const Coverage& coverage) {
  Json forms = Json::array();
  for (const Form& form : coverage.forms) {
    forms.push_back(
        {{"form", form.text}, {"first_frame", form.first_frame}, {"pictures", form.pictures}});
  }
  return {{"pictures_with_message", coverage.carried}, {"pictures_covered", coverage.in_force},
          {"first_frame", coverage.first_frame},       {"changes", coverage.changes},
          {"form", coverage.forms.front().text},       {"forms", forms},
          {"nits", json_of(coverage.light.light())}};
}

Json json_of(const Scene& scene) {
  return {{"first_frame", scene.first_frame},
          {"frames", scene.frames},
          {"start", seconds_of(scene.start)},
          {"format", scene.format ? Json(name_of(*scene.format)) : Json()},
          {"nits", json_of(scene.light.light())}};
}

Json json_of(const Detail& detail) {
  Json fields = Json::array();
  for (const ListedField& field : detail.listing.fields) {
    Json& entry = fields.emplace_back(Json{{"name", field.indexed_name}, {"value", field.value}});
    if (const auto nits = nits_of(detail.listing, field)) entry["nits"] = *nits;
  }
  return {{"format", name_of(detail.kind.format)},
          {"version", detail.kind.version},
          {"status", detail.status == metadata::Standing::Status::own ? "own" : "persisting"},
          {"payload", to_hex(detail.payload)},
          {"nits", json_of(detail.light)},
          {"fields", fields}};
}

Json json_of(const Overview& overview) {
  const io::Track& track = overview.track;
  const Summary& summary = overview.summary;
  const codecs::VideoFormat video = overview.video();
  const auto& rate = video.frame_rate;
  Json json{{"input", overview.location},
            {"container", key_of(track.container)},
            {"video_tracks", track.video_tracks},
            {"codec", codecs::names_of(track.codec).key},
            {"width", known(video.width)},
            {"height", known(video.height)},
            {"bit_depth", known(video.bit_depth)},
            {"chroma_format", known(video.chroma_format)},
            {"frame_rate", rate ? Json{rate->numerator, rate->denominator} : Json()},
            {"scan", summary.pictures > 0 ? Json(scan_of(summary.fields)) : Json()},
            {"pictures", summary.pictures},
            {"skipped_at_start", summary.lead_in},
            {"hidden_at_start", summary.hidden_at_start},
            {"random_access_points", summary.entry_points},
            {"duration", seconds_of(summary.duration())},
            {"video_bytes", summary.bytes},
            {"colour", json_of(summary.colour)},
            {"alternative_transfer", summary.alternative_transfer},
            {"mastering_display", json_of(summary.mastering)},
            {"content_light_level", json_of(summary.light_level)},
            {"signalling", json_of(track.signalling)},
            {"formats", Json::object()},
            {"damage", damage_json(summary.damage)},
            {"faults", overview.faults},
            {"scene_count", summary.scene_count},
            {"scenes", Json::array()}};
  for (const metadata::Format format : summary.formats()) {
    json["formats"][name_of(format)] = json_of(summary.of(format));
  }
  for (const Scene& scene : summary.scenes) json["scenes"].push_back(json_of(scene));
  json.update(service_json(overview.service));
  if (summary.pictures == 0 && overview.service.state != io::Service::State::watched) {
    json["codec"] = nullptr;
  }
  return json;
}

}  // namespace

std::string to_json(std::span<const Overview> overviews, bool one_line) {
  const auto has_pictures = [](const Overview& one) { return one.summary.pictures > 0; };
  const auto first = std::ranges::find_if(overviews, has_pictures);
  Json json = json_of(first == overviews.end() ? overviews.front() : *first);
  if (overviews.size() == 1) return dumped(json, one_line);
  for (const Overview& overview : overviews) json["services"].push_back(json_of(overview));
  return dumped(json, one_line);
}

std::string to_json(const io::Picture& picture, bool one_line) {
  Json json{{"frame", picture.frame},
            {"decoding_order", picture.sample},
            {"time", seconds_of(picture.time)},
            {"timestamp", seconds_of(picture.pts)},
            {"offset", picture.offset},
            {"bytes", picture.size},
            {"random_access_point", picture.unit.entry_point},
            {"colour", json_of(picture.metadata.colour)},
            {"mastering_display", json_of(picture.metadata.mastering)},
            {"content_light_level", json_of(picture.metadata.light_level)},
            {"faults", picture.faults},
            {"messages", Json::array()}};
  for (const Detail& detail : details_of(picture)) json["messages"].push_back(json_of(detail));
  return dumped(json, one_line);
}

}  // namespace hdrcast::survey
