#include "cli/relay/watch.h"

#include <fmt/core.h>

#include "cli/console.h"
#include "cli/monitor/examination.h"

namespace hdrcast::relay {
namespace {

std::string metrics_of(const Figures& figures) {
  std::string text;
  const auto begin = [&](std::string_view name, std::string_view help) {
    text += fmt::format("# HELP hdrcast_relay_{0} {1}\n# TYPE hdrcast_relay_{0} {2}\n", name, help,
                        name.ends_with("_total") ? "counter" : "gauge");
  };
  const auto value = [&](std::string_view name, std::string_view help, const char* figure) {
    begin(name, help);
    text += fmt::format("hdrcast_relay_{} {}\n", name, figures.at(figure));
  };
  value("packets_total", "Transport packets sent.", "packets");
  value("packets_inserted_total", "Those by which the stream has grown.", "packets-inserted");
  value("faults_total", "Times that a decoder or an encoder has failed.", "faults");
  value("delay_seconds", "How long each packet is held.", "delay");
  begin("pictures_total", "Pictures that were to get metadata, by what became of them.");
  for (const Outcome& outcome : outcomes) {
    text += fmt::format("hdrcast_relay_pictures_total{{outcome=\"{}\"}} {}\n", outcome.name,
                        figures.at(outcome.name));
  }
  return text;
}

monitor::Monitor::Settings with_figures(monitor::Monitor::Settings settings,
                                        const Session& session) {
  settings.more_metrics = [&session] { return metrics_of(session.figures()); };
  return settings;
}

}  // namespace

Watch::Watch(const Session& session, const io::Input& input, monitor::Monitor::Settings settings)
    : source_(session.tap()),
      monitor_(with_figures(std::move(settings), session)),
      thread_([this, input](const std::stop_token& stop) {
        const std::stop_callback closer(stop, [this] { source_.close(); });
        try {
          monitor::Examination().run(input, &source_, &monitor_, [](double) {});
        } catch (const std::exception& error) {
          cli::warn(std::string("The output is watched no longer: ") + error.what());
        }
      }) {}

}  // namespace hdrcast::relay
