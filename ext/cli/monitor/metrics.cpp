#include "cli/monitor/metrics.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/console.h"

namespace hdrcast::monitor {
namespace {

using metadata::Format;

double seconds_since(Clock::time_point time) {
  return std::chrono::duration<double>(Clock::now() - time).count();
}

std::string label_of(Format format) { return fmt::format(R"(format="{}")", name_of(format)); }

// The name is the only text from the stream, and has no control characters.
std::string labels_of(const io::Service& service) {
  std::string name;
  for (const char c : service.name) {
    if (c == '"' || c == '\\') name += '\\';
    name += c;
  }
  return fmt::format(R"(service_id="{}",service_name="{}"{})",
                     service.id ? std::to_string(*service.id) : "", name,
                     service.track == 0 ? "" : fmt::format(R"(,track="{}")", service.track));
}

}  // namespace

class Metrics::Page {
 public:
  Page(std::vector<State> services, bool names_services)
      : services_(std::move(services)), names_services_(names_services || services_.size() > 1) {
    write_services();
    write_stream();
    write_coverage();
    write_findings();
    write_light();
    begin("log_lines_dropped_total", "Lines that the log could not take.");
    put(cli::dropped_lines());
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void write_services() {
    begin("service_on_air", "1 if a service is listed and had a picture in the last 2 s, else 0.");
    for (const State& state : services_) {
      const auto kind = state.service.state;
      const bool has_video = kind == io::Service::State::watched || state.pictures > 0;
      if (!state.service.id || !has_video) continue;
      put(state.pulse().is_on_air() ? 1 : 0, labels_of(state.service));
    }
  }

  void write_stream() {
    value("pictures_total", "Pictures received.", &State::pictures);
    value("video_bytes_total", "Coded bytes of those pictures.", &State::bytes);
    value("scenes_total", "Scenes, as the metadata shows them.", &State::scenes);
    value("last_picture_age_seconds", "Time since the last picture, or else since the start.",
          [](const State& state) { return seconds_since(state.last_picture); });
    value("last_message_age_seconds",
          "Time since the last dynamic metadata message, or else since the start.",
          [](const State& state) { return seconds_since(state.last_message); });
  }

  void write_coverage() {
    begin("format_last_message_age_seconds", "Time since the last message of a format.");
    for_each_format([&](const State&, const FormatState& format, const std::string& label) {
      if (format.last_message) put(seconds_since(*format.last_message), label);
    });
    begin("pictures_with_message_total", "Pictures with a message of their own.");
    for_each_format([&](const State&, auto& format, auto& label) { put(format.carried, label); });
    begin("pictures_covered_total", "Pictures on which a format is in force.");
    for_each_format([&](const State&, auto& format, auto& label) { put(format.in_force, label); });
    begin("coverage_ratio", "Share of the last 100 pictures on which a format is in force.");
    for_each_format([&](const State& state, const FormatState& format, const std::string& label) {
      const auto recent = std::clamp<std::uint64_t>(state.pictures, 1, recent_pictures);
      put(static_cast<double>(format.recently_in_force.count()) / static_cast<double>(recent),
          label);
    });
  }

  void write_findings() {
    begin("findings_total", "Pictures that broke a rule, or times that the multiplex did.");
    for (State& state : services_) {
      for (const rules::Rule* rule : rules::all_rules()) {
        put(state.rules[rule].count,
            labels(state, fmt::format(R"(rule="{}",severity="{}")", rule->id,
                                      rules::name_of(rule->severity))));
      }
    }
  }

  void write_light() {
    begin("light_level_nits", "What the message in force on the last picture states, in cd/m2.");
    for_each_format([&](const State&, const FormatState& format, const std::string& label) {
      const survey::Light& light = format.light;
      if (light.min) put(*light.min, label + R"(,statistic="min")");
      if (light.average) put(*light.average, label + R"(,statistic="average")");
      if (light.max) put(*light.max, label + R"(,statistic="max")");
    });
    begin("static_light_level_nits", "The static metadata of the last picture, in cd/m2.");
    for_each_video([&](const State& state) {
      const auto& [mastering, level] = state.statics;
      if (mastering) {
        put(mastering->black_nits(), labels(state, R"(statistic="mastering_min")"));
        put(mastering->peak_nits(), labels(state, R"(statistic="mastering_max")"));
      }
      if (level) {
        put(level->max_content_light_level, labels(state, R"(statistic="max_cll")"));
        put(level->max_pic_average_light_level, labels(state, R"(statistic="max_fall")"));
      }
    });
  }

  // A radio service's pictures would be late for ever.
  void for_each_video(const auto& write) {
    for (const State& state : services_) {
      const bool is_watched = state.service.state == io::Service::State::watched;
      if (is_watched || state.pictures > 0 || !names_services_) write(state);
    }
  }

  void for_each_format(const auto& write) {
    for_each_video([&](const State& state) {
      for (const Format format : metadata::all_formats) {
        const std::string label = labels(state, label_of(format));
        write(state, state.formats[index_of(format)], label);
      }
    });
  }

  void value(std::string_view name, std::string_view help, const auto& of) {
    begin(name, help);
    for_each_video([&](const State& state) { put(std::invoke(of, state), labels(state, {})); });
  }

  [[nodiscard]] std::string labels(const State& state, const std::string& own) const {
    if (!names_services_) return own;
    return labels_of(state.service) + (own.empty() ? "" : ',' + own);
  }

  void begin(std::string_view name, std::string_view help) {
    name_ = "hdrcast_" + std::string(name);
    text_ += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name_, help,
                         name.ends_with("_total") ? "counter" : "gauge");
  }

  void put(auto value, const std::string& labels = {}) {
    text_ += fmt::format("{}{} {}\n", name_, labels.empty() ? "" : '{' + labels + '}', value);
  }

  std::vector<State> services_;
  bool names_services_;
  std::string name_;
  std::string text_;
};

Pulse Metrics::State::pulse() const {
  const Clock::time_point now = Clock::now();
  return {.service = service,
          .has_pictures = pictures > 0,
          .picture_age = now - last_picture,
          .last_error = last_error,
          .error_age = now - last_error_time};
}

void Metrics::follow(std::size_t index, const io::Service& service) {
  const std::scoped_lock lock(mutex_);
  if (index == services_.size()) services_.emplace_back();
  services_[index].service = service;
}

void Metrics::add(std::size_t service, const io::Picture& picture, const survey::Summary& summary) {
  const Clock::time_point now = Clock::now();
  const std::scoped_lock lock(mutex_);
  State& whole = services_[service];
  whole.pictures = summary.pictures;
  whole.bytes = summary.bytes;
  whole.scenes = summary.scene_count;
  whole.last_picture = now;
  whole.statics = {picture.metadata.mastering, picture.metadata.light_level};
  for (const Format format : metadata::all_formats) {
    const survey::Coverage& coverage = summary.of(format);
    FormatState& state = whole.formats[index_of(format)];
    if (coverage.carried > state.carried) state.last_message = whole.last_message = now;
    state.recently_in_force <<= 1;
    state.recently_in_force[0] = coverage.in_force > state.in_force;
    state.carried = coverage.carried;
    state.in_force = coverage.in_force;
    state.light = survey::light_of(picture.metadata, format);
  }
}

void Metrics::note_stall(std::size_t service) {
  const std::scoped_lock lock(mutex_);
  Clock::time_point& last = services_[service].last_picture;
  last = std::min(last, Clock::now() - longest_silence);
}

void Metrics::add(std::size_t service, const rules::Finding& finding) {
  const std::scoped_lock lock(mutex_);
  State& whole = services_[service];
  RuleState& state = whole.rules[finding.rule];
  // A picture counts once, however many of its fields break the rule.
  if (!finding.last_frame || state.last_frame != finding.last_frame) ++state.count;
  state.last_frame = finding.last_frame;
  if (finding.rule->severity == rules::Severity::error) {
    whole.last_error = finding.rule;
    whole.last_error_time = Clock::now();
  }
}

std::string Metrics::text() const {
  std::unique_lock lock(mutex_);
  std::vector<State> services = services_;
  lock.unlock();
  return Page(std::move(services), names_services_).text();
}

std::vector<Pulse> Metrics::pulses() const {
  const std::scoped_lock lock(mutex_);
  std::vector<Pulse> all;
  for (const State& state : services_) {
    all.emplace_back(state.pulse()).may_leave = services_may_leave_;
  }
  return all;
}

}  // namespace hdrcast::monitor
