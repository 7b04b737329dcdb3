// hdrcast check: is this stream right, and how do I fix it?
#include <algorithm>
#include <ranges>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/io/streams/live.h"
#include "cli/monitor/monitor.h"
#include "cli/parameters.h"
#include "cli/rules/checker.h"
#include "cli/rules/colour.h"
#include "cli/rules/pixels.h"
#include "cli/survey/pass.h"

namespace hdrcast::cli {
namespace {

const rules::Rule& rule_named(std::string_view id) {
  const auto& all = rules::all_rules();
  const auto found = std::ranges::find(all, id, &rules::Rule::id);
  if (found != all.end()) return **found;
  throw UsageError("There is no rule '" + std::string(id) + "'. See hdrcast check --rules");
}

// Decoding takes long, and SDR pictures have no stated light levels.
bool may_have_hdr(const survey::Summary& summary) {
  const auto& colour = summary.colour;
  return colour.first && (colour.changes > 0 || rules::is_hdr(colour.first->transfer));
}

class Check final : public Command {
 public:
  Description describe() override {
    std::vector<Parameter> input = input_parameters(input_, true);
    input.front().required = false;  // For --rules.
    return {
        .name = "check",
        .summary = "Check a stream against the standards, or monitor a live one",
        .details =
            "Each broken rule is shown with its clause, its count, its first frame and a way to "
            "fix "
            "it. Errors can harm the picture and give exit code 1. Advice does not.\n\n"
            "On a live address it prints findings as they come and runs until it is stopped. Then "
            "it prints the same summary.",
        .parameters = joined(
            {input,
             {{.names = "--pixels",
               .help = "Also decode a file, and compare its pictures with the stated light levels",
               .target = &pixels_},
              {.names = "--require",
               .value = "FORMATS",
               .help = "Formats that must be in force on every picture",
               .target = &required_},
              {.names = "--ignore",
               .value = "RULES",
               .help = "Rules to leave out, separated by commas",
               .target = &ignored_},
              {.names = "--rules", .help = "List every rule, and check nothing", .target = &list_},
              {.names = "--duration",
               .value = "SECONDS",
               .help = "Stop watching a live input after this time",
               .target = &duration_,
               .range = {{0.1, 1e9}}},
              {.names = "--metrics",
               .value = "[HOST:]PORT",
               .help =
                   "Serve /metrics for Prometheus and /health for a supervisor, on loopback unless "
                   "HOST says otherwise. Port 0 takes any",
               .target = &metrics_}}}),
        .examples = {{"Check a file", "hdrcast check film.mp4"},
                     {"Insist on HDR Vivid that fits the pictures",
                      "hdrcast check film.mp4 --require hdr-vivid --pixels"},
                     {"Monitor a service", "hdrcast check udp://239.1.1.1:5000 --metrics 9464"}}};
  }

  Exit run(const CommonOptions& options) override {
    if (list_) {
      print(options.json ? rules::rules_as_json() : rules::rules_as_text());
      return Exit::success;
    }
    refuse_bad_arguments();
    rules::Checker checker({.required = required_, .live = input_.is_live()});
    rules::Findings& findings = checker.findings();
    for (const std::string& list : ignored_) {
      for (const auto id : std::views::split(list, ',')) {
        findings.ignore(rule_named({id.begin(), id.end()}));
      }
    }

    survey::Summary summary;
    summary.lists_scenes = false;
    const io::Track track =
        input_.is_live() ? watch(checker, summary, options.json) : read(checker, summary);
    const std::string name = io::public_name(input_);
    rules::Verdict verdict{name, track, summary, findings};
    if (pixels_) {
      verdict.compared_pixels = may_have_hdr(summary) ? rules::check_pixels(input_, findings) : 0;
    }
    print(options.json ? to_json(verdict, input_.is_live()) : to_text(verdict));
    return findings.broken(rules::Severity::error) > 0 ? Exit::findings : Exit::success;
  }

 private:
  void refuse_bad_arguments() const {
    if (input_.location.empty()) throw UsageError("Name the FILE to check, or ask for --rules");
    if (input_.is_live() && pixels_) throw UsageError("--pixels takes a file, not a live input");
    if (!input_.is_live() && (duration_ || !metrics_.empty())) {
      throw UsageError("--duration and --metrics take a udp://, rtp:// or srt:// address");
    }
  }

  // `after` runs when each picture has been taken.
  static io::Track pass(io::Reader& reader, rules::Checker& checker, survey::Summary& summary,
                        const std::function<void(const io::Picture&)>& after) {
    const auto faults = survey::read_pictures(
        reader,
        [&](const io::Picture& picture) {
          summary.add(picture);
          checker.add(reader.track(), picture);
          after(picture);
          return true;
        },
        &summary.damage.lost);
    checker.findings().on_finding = nullptr;  // The summary follows at once.
    checker.finish(reader.track(), faults);
    return reader.track();
  }

  io::Track read(rules::Checker& checker, survey::Summary& summary) const {
    const auto reader = io::open(input_);
    Progress progress("Checking");
    return pass(*reader, checker, summary, [&](const auto&) { progress.show(reader->progress()); });
  }

  io::Track watch(rules::Checker& checker, survey::Summary& summary, bool json) {
    std::optional<http::Address> address;
    if (!metrics_.empty()) address = http::Address::parse(metrics_);
    input_.listen_for = survey::duration_from(duration_);
    catch_stop_signals();
    const auto reader = io::open(input_);
    monitor::Monitor monitor(json, address);
    checker.findings().on_finding = [&](const rules::Finding& finding, std::string_view detail) {
      monitor.add(finding, detail);
    };
    return pass(*reader, checker, summary,
                [&](const io::Picture& picture) { monitor.add(picture, summary); });
  }

  io::Input input_;
  bool pixels_ = false;
  metadata::FormatSet required_;
  std::vector<std::string> ignored_;
  bool list_ = false;
  std::optional<double> duration_;
  std::string metrics_;
};

}  // namespace

std::unique_ptr<Command> make_check() { return std::make_unique<Check>(); }

}  // namespace hdrcast::cli
