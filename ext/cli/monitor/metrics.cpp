#include "cli/monitor/metrics.h"

#include <fmt/core.h>

#include <algorithm>

namespace hdrcast::monitor {
namespace {

using metadata::Format;

double seconds_since(Clock::time_point time) {
  return std::chrono::duration<double>(Clock::now() - time).count();
}

std::string label_of(Format format) { return fmt::format(R"(format="{}")", name_of(format)); }

}  // namespace

// Every label's value is a name of our own, so none needs escaping.
class Metrics::Page {
 public:
  explicit Page(State state) : state_(std::move(state)) {
    write_stream();
    write_coverage();
    write_findings();
    write_light();
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void write_stream() {
    begin("pictures_total", "Pictures received.");
    put(state_.pictures);
    begin("video_bytes_total", "Coded bytes of those pictures.");
    put(state_.bytes);
    begin("scenes_total", "Scenes, as the metadata shows them.");
    put(state_.scenes);
    begin("last_picture_age_seconds", "Time since the last picture, or else since the start.");
    put(seconds_since(state_.last_picture));
    begin("last_message_age_seconds",
          "Time since the last dynamic metadata message, or else since the start.");
    put(seconds_since(state_.last_message));
  }

  void write_coverage() {
    begin("format_last_message_age_seconds", "Time since the last message of a format.");
    for_each_format([&](const FormatState& format, const std::string& label) {
      if (format.last_message) put(seconds_since(*format.last_message), label);
    });
    begin("pictures_with_message_total", "Pictures with a message of their own.");
    for_each_format([&](const auto& format, const auto& label) { put(format.carried, label); });
    begin("pictures_covered_total", "Pictures on which a format is in force.");
    for_each_format([&](const auto& format, const auto& label) { put(format.in_force, label); });
    begin("coverage_ratio", "Share of the last 100 pictures on which a format is in force.");
    const auto recent = std::clamp<std::uint64_t>(state_.pictures, 1, recent_pictures);
    for_each_format([&](const FormatState& format, const std::string& label) {
      put(static_cast<double>(format.recently_in_force.count()) / static_cast<double>(recent),
          label);
    });
  }

  void write_findings() {
    begin("findings_total", "Pictures that broke a rule.");
    for (const rules::Rule* listed : rules::all_rules()) {
      const rules::Rule& rule = *listed;
      put(state_.rules[&rule].count,
          fmt::format(R"(rule="{}",severity="{}")", rule.id, rules::name_of(rule.severity)));
    }
  }

  void write_light() {
    begin("light_level_nits", "What the message in force on the last picture states, in cd/m2.");
    for_each_format([&](const FormatState& format, const std::string& label) {
      const survey::Light& light = format.light;
      if (light.min) put(*light.min, label + R"(,statistic="min")");
      if (light.average) put(*light.average, label + R"(,statistic="average")");
      if (light.max) put(*light.max, label + R"(,statistic="max")");
    });
    const auto& [mastering, level] = state_.statics;
    begin("static_light_level_nits", "The static metadata of the last picture, in cd/m2.");
    if (mastering) {
      put(mastering->black_nits(), R"(statistic="mastering_min")");
      put(mastering->peak_nits(), R"(statistic="mastering_max")");
    }
    if (level) {
      put(level->max_content_light_level, R"(statistic="max_cll")");
      put(level->max_pic_average_light_level, R"(statistic="max_fall")");
    }
  }

  void for_each_format(const auto& write) {
    for (const Format format : metadata::all_formats) {
      write(state_.formats[index_of(format)], label_of(format));
    }
  }

  void begin(std::string_view name, std::string_view help) {
    name_ = "hdrcast_" + std::string(name);
    text_ += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name_, help,
                         name.ends_with("_total") ? "counter" : "gauge");
  }

  void put(auto value, const std::string& labels = {}) {
    text_ += fmt::format("{}{} {}\n", name_, labels.empty() ? "" : '{' + labels + '}', value);
  }

  State state_;
  std::string name_;
  std::string text_;
};

void Metrics::add(const io::Picture& picture, const survey::Summary& summary) {
  const Clock::time_point now = Clock::now();
  const std::scoped_lock lock(mutex_);
  state_.pictures = summary.pictures;
  state_.bytes = summary.bytes;
  state_.scenes = summary.scene_count;
  state_.last_picture = now;
  state_.statics = {picture.metadata.mastering, picture.metadata.light_level};
  for (const Format format : metadata::all_formats) {
    const survey::Coverage& coverage = summary.of(format);
    FormatState& state = state_.formats[index_of(format)];
    if (coverage.carried > state.carried) state.last_message = state_.last_message = now;
    state.recently_in_force <<= 1;
    state.recently_in_force[0] = coverage.in_force > state.in_force;
    state.carried = coverage.carried;
    state.in_force = coverage.in_force;
    state.light = survey::light_of(picture.metadata, format);
  }
}

void Metrics::add(const rules::Finding& finding) {
  const std::scoped_lock lock(mutex_);
  RuleState& state = state_.rules[finding.rule];
  // A picture counts once, however many of its fields break the rule.
  if (!finding.last_frame || state.last_frame != finding.last_frame) ++state.count;
  state.last_frame = finding.last_frame;
  if (finding.rule->severity == rules::Severity::error) {
    state_.last_error = finding.rule;
    state_.last_error_time = Clock::now();
  }
}

std::string Metrics::text() const {
  const std::scoped_lock lock(mutex_);
  return Page(state_).text();
}

Metrics::Pulse Metrics::pulse() const {
  const std::scoped_lock lock(mutex_);
  const Clock::time_point now = Clock::now();
  return {state_.pictures > 0, now - state_.last_picture, state_.last_error,
          now - state_.last_error_time};
}

}  // namespace hdrcast::monitor
