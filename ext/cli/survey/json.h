// What the commands' JSON results share. Only sources that make one include this heavy header.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "cli/io/services.h"
#include "cli/survey/damage.h"
#include "cli/survey/words.h"

namespace hdrcast::survey {

using Json = nlohmann::ordered_json;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

// With a line break at the end. Paths and text from a stream need not be UTF-8.
inline std::string dumped(const Json& json, bool one_line = false) {
  return json.dump(one_line ? -1 : 2, ' ', false, Json::error_handler_t::replace) + '\n';
}

inline Json format_names(metadata::FormatSet set) {
  Json names = Json::array();
  for (const metadata::Format format : metadata::all_formats) {
    if (set[index_of(format)]) names.push_back(name_of(format));
  }
  return names;
}

inline Json service_json(const io::Service& service) {
  return {{"service_id", or_null(service.id)},
          {"service_name", service.name.empty() ? Json() : Json(service.name)},
          {"track", service.track}};
}

inline Json seconds_json(std::optional<Duration> time) {
  return time ? Json(seconds_of(*time)) : Json();
}

inline Json outages_json(const Damage& damage) {
  Json outages = Json::array();
  for (const Outage& outage : damage.outages) {
    outages.push_back({{"start", seconds_of(outage.start)},
                       {"duration", seconds_of(outage.length())},
                       {"missing", seconds_of(outage.missing)},
                       {"first_frame", outage.first_frame},
                       {"damaged_pictures", outage.frames}});
  }
  return outages;
}

inline Json damage_json(const Damage& damage) {
  Json spans = Json::array();
  for (const Damage::Span& span : damage.spans) {
    spans.push_back({{"first_frame", span.first_frame},
                     {"last_frame", span.last_frame},
                     {"start", seconds_of(span.start)}});
  }
  return {{"pictures", damage.pictures},
          {"lost_pictures", damage.lost},
          {"spans", spans},
          {"outages", outages_json(damage)}};
}

}  // namespace hdrcast::survey
