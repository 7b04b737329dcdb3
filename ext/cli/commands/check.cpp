// hdrcast check: is this stream right, and how do I fix it?
#include <algorithm>
#include <ranges>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/io/streams/live.h"
#include "cli/io/tracks.h"
#include "cli/monitor/examination.h"
#include "cli/parameters.h"
#include "cli/rules/colour.h"
#include "cli/rules/pixels.h"
#include "cli/survey/pass.h"

namespace hdrcast::cli {
namespace {

using State = io::Service::State;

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
            "it. Errors can harm the picture and give exit code 1. Advice does not. It takes every "
            "service and video track, unless --program or --track chooses.\n\n"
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
               .target = &examination_.required},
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
    for (const std::string& list : ignored_) {
      for (const auto id : std::views::split(list, ',')) {
        examination_.ignored.push_back(&rule_named({id.begin(), id.end()}));
      }
    }

    const std::deque<survey::Surveyed> services = input_.is_live() ? watch(options.json) : read();
    const bool has_pictures =
        std::ranges::any_of(services, [](const auto& one) { return one.summary.pictures > 0; });
    std::vector<rules::Verdict> verdicts;
    Exit exit = Exit::success;
    for (const survey::Surveyed& one : services) {
      verdicts.push_back(conclude(one, has_pictures));
      if (verdicts.back().findings.broken(rules::Severity::error) > 0) exit = Exit::findings;
    }
    const std::string name = io::public_name(input_);
    print(options.json ? to_json(name, verdicts, input_.is_live()) : to_text(name, verdicts));
    return exit;
  }

 private:
  void refuse_bad_arguments() const {
    if (input_.location.empty()) throw UsageError("Name the FILE to check, or ask for --rules");
    if (input_.is_live() && pixels_) throw UsageError("--pixels takes a file, not a live input");
    if (!input_.is_live() && (duration_ || !metrics_.empty())) {
      throw UsageError("--duration and --metrics take a udp://, rtp:// or srt:// address");
    }
  }

  std::deque<survey::Surveyed> read() {
    Progress progress("Checking");
    return examination_.run(input_, nullptr, nullptr, [&](double done) { progress.show(done); });
  }

  std::deque<survey::Surveyed> watch(bool json) {
    monitor::Monitor::Settings settings{
        .json = json,
        .names_services = !input_.programmes.empty(),
        .services_may_leave =
            std::ranges::count(examination_.ignored, &rule_named("service-left")) > 0};
    if (!metrics_.empty()) settings.metrics_address = http::Address::parse(metrics_);
    input_.listen_for = survey::duration_from(duration_);
    catch_stop_signals();
    io::LiveSource source(input_);
    monitor::Monitor monitor(settings);
    return examination_.run(input_, &source, &monitor, [](double) {});
  }

  rules::Verdict conclude(const survey::Surveyed& one, bool any_has_pictures) {
    rules::Checker& checker = examination_.checkers[one.index];
    rules::Findings& findings = checker.findings();
    findings.on_finding = nullptr;  // The summary follows at once.
    const io::Service& service = one.service;
    const bool is_unread = service.state == State::unread;
    if (is_unread) findings.add("service-unread", "", service.reason, std::nullopt);
    // What cannot be read is no error beside others, unless the user has asked something of it.
    const bool owes_pictures = service.state == State::watched || !any_has_pictures ||
                               !input_.programmes.empty() ||
                               (is_unread && examination_.required.any());
    if (owes_pictures || one.summary.pictures > 0) checker.finish(one.track, one.loose_faults);

    rules::Verdict verdict{service, one.track, one.summary, findings};
    if (pixels_) {
      // A lone video is followed through any change of its programme's number.
      const bool is_lone = examination_.checkers.size() == 1 && input_.programmes.empty();
      const io::Input track = is_lone ? input_ : io::with_track(input_, service.track, service.id);
      verdict.compared_pixels =
          may_have_hdr(one.summary) ? rules::check_pixels(track, one.summary.damage, findings) : 0;
    }
    return verdict;
  }

  io::Input input_;
  bool pixels_ = false;
  std::vector<std::string> ignored_;
  bool list_ = false;
  std::optional<double> duration_;
  std::string metrics_;

  monitor::Examination examination_;
};

}  // namespace

std::unique_ptr<Command> make_check() { return std::make_unique<Check>(); }

}  // namespace hdrcast::cli
