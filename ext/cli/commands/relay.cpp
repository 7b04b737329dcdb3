// hdrcast relay: one box in the chain, which adds dynamic HDR and touches nothing else.
#include <fmt/format.h>

#include <algorithm>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/parameters.h"
#include "cli/relay/watch.h"
#include "cli/survey/json.h"
#include "cli/survey/words.h"

namespace hdrcast::cli {
namespace {

std::string as_json(const relay::Figures& figures) {
  auto result = survey::Json::object();
  for (const auto& [name, value] : figures) {
    std::string key = name;
    std::ranges::replace(key, '-', '_');
    result[key] = name == "delay" ? survey::Json(value) : survey::Json(std::llround(value));
  }
  return survey::dumped(result, /*one_line=*/true);
}

std::string as_text(const relay::Figures& figures) {
  std::string text = fmt::format("Relayed {} and {}",
                                 survey::counted(std::llround(figures.at("packets")), "packet"),
                                 survey::counted(std::llround(figures.at("pictures")), "picture"));
  for (const auto& [name, words] : relay::outcomes) {
    if (figures.at(name) > 0) text += fmt::format(", {:.0f} {}", figures.at(name), words);
  }
  if (figures.at("delay") > 0) text += fmt::format(". Delay {:.3f} s", figures.at("delay"));
  return text + '\n';
}

class Relay final : public Command {
 public:
  Description describe() override {
    return {
        .name = "relay",
        .summary = "Add dynamic metadata to a live multiplex, and touch nothing else",
        .details =
            "Passes a transport stream on with new metadata in its PQ and HLG video. Every other "
            "PID stays byte for byte, and a constant rate stays. The video is encoded anew only "
            "for sl-hdr1, or with --encoder.\n\n"
            "On a live address it runs until it is stopped, and then sends what it still holds.",
        .parameters =
            {{.names = "INPUT",
              .help = "A udp://, rtp:// or srt:// address, a file, or - for the standard input",
              .target = &input_.location,
              .required = true},
             {.names = "-o,--output",
              .value = "OUTPUT",
              .help = "An address, a file, or - for the standard output. Repeat it for copies",
              .target = &outputs_,
              .required = true},
             {.names = "--formats",
              .value = "LIST",
              .help = "What to make: those of generate, or sl-hdr1 (default hdr-vivid, or with "
                      "--strip nothing)",
              .target = &formats_},
             {.names = "--from",
              .value = "FORMAT",
              .help =
                  "Translate this format of the input, with no decoding, in place of an analysis",
              .target = &from_},
             {.names = "--strip", .value = "LIST", .help = "Formats to remove", .target = &strip_},
             {.names = "--program",
              .value = "IDS",
              .help = "The services to change, as in 1,3 (default: all that can take "
                      "the formats)",
              .target = &input_.programmes,
              .range = {{1, 65535}}},
             {.names = "--encoder",
              .value = "FRAGMENT",
              .help = "Encode anew with this part of a launch line, as in \"x264enc bitrate=8000\"",
              .target = &encoder_},
             {.names = "--tuning",
              .value = "PROPERTIES",
              .help = "For hdr-analyze or slhdr-pre, as in \"vivid-mode=curve target-peak=600\"",
              .target = &tuning_},
             {.names = "--latency",
              .value = "SECONDS",
              .help = "The delay of a live stream (default: chosen for it)",
              .target = &latency_,
              .range = {{0.05, 10}}},
             {.names = "--metrics",
              .value = "[HOST:]PORT",
              .help = "Serve /metrics and /health of what goes out, as check does",
              .target = &metrics_}},
        .examples = {{"Add HDR Vivid and ST 2094-10 to every HDR service",
                      "hdrcast relay udp://239.1.0.1:5000 -o udp://239.1.1.1:5000 --formats "
                      "hdr-vivid+st2094-10"},
                     {"Turn one service of a recording into SDR with SL-HDR1",
                      "hdrcast relay in.ts -o out.ts --formats sl-hdr1 --program 1"}}};
  }

  Exit run(const CommonOptions& options) override {
    if (const metadata::FormatSet both = formats_ & strip_; both.any()) {
      throw UsageError(metadata::names_of(both) + " is in both --formats and --strip");
    }
    for (std::string& output : outputs_) {
      Destination destination;
      destination.path = output;
      output = destination.resolve({input_.location});
    }
    if (!metrics_.empty() && !input_.is_live()) {
      throw UsageError("--metrics takes a udp://, rtp:// or srt:// address as the input");
    }
    const bool is_quiet = std::ranges::count(outputs_, "-") > 0;
    relay::Session session(input_, outputs_, /*with_tap=*/!metrics_.empty());
    configure(session.element());
    std::optional<relay::Watch> watch;
    if (!metrics_.empty()) {
      watch.emplace(session, input_,
                    monitor::Monitor::Settings{.json = options.json,
                                               .metrics_address = http::Address::parse(metrics_),
                                               .names_services = !input_.programmes.empty(),
                                               .is_quiet = is_quiet});
    }
    session.run();
    watch.reset();
    const auto is_none = [figures = session.figures()](const relay::Outcome& outcome) {
      return figures.at(outcome.name) == 0;
    };
    if ((formats_.any() || strip_.none()) && std::ranges::all_of(relay::outcomes, is_none)) {
      warn("No picture of the chosen services could take the formats, so none were added");
    }
    if (!is_quiet) print(options.json ? as_json(session.figures()) : as_text(session.figures()));
    return Exit::success;
  }

 private:
  void configure(GstElement* element) const {
    const auto flags = [](metadata::FormatSet set) { return static_cast<guint>(set.to_ulong()); };
    if (formats_.any() || (strip_.any() && from_.none()))
      g_object_set(element, "formats", flags(formats_), nullptr);
    g_object_set(element, "from", flags(from_), "strip", flags(strip_), "program",
                 fmt::format("{}", fmt::join(input_.programmes, ",")).c_str(), "encoder",
                 encoder_.c_str(), "tuning", tuning_.c_str(), "latency",
                 static_cast<guint64>(latency_ * GST_SECOND), nullptr);
  }

  io::Input input_{.is_unchosen = true};
  std::vector<std::string> outputs_;
  metadata::FormatSet formats_;
  metadata::FormatSet strip_;
  metadata::FormatSet from_;
  std::string encoder_;
  std::string tuning_;
  double latency_ = 0;
  std::string metrics_;
};

}  // namespace

std::unique_ptr<Command> make_relay() { return std::make_unique<Relay>(); }

}  // namespace hdrcast::cli
