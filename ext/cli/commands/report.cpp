#include <fmt/core.h>

#include <algorithm>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/io/tracks.h"
#include "cli/parameters.h"
#include "cli/report/page.h"
#include "cli/survey/json.h"

namespace hdrcast::cli {
namespace {

survey::Json json_of(const std::optional<report::Peak>& peak) {
  if (!peak) return {};
  return {{"nits", peak->nits},
          {"frame", peak->place.frame},
          {"time", survey::seconds_of(peak->place.time)}};
}

class Report final : public Command {
 public:
  Description describe() override {
    return {
        .name = "report",
        .summary = "Write one HTML page about a stream",
        .details =
            "The page has a summary, the luminance over time, the outages, the findings of check "
            "--pixels, stills with their curves, and the scenes. It needs no other file, no "
            "network and no script.\n\n"
            "Every picture is decoded. Without a decoder the page is still made, and says what it "
            "lacks. Findings do not change the exit code.",
        .parameters = joined(
            {input_parameters(input_),
             destination_.parameters("The page to write"),
             {{.names = "--stills",
               .value = "N",
               .help = "Show at most so many pictures with their curves (default: 24)",
               .target = &options_.stills,
               .range = {{1, 200}}},
              {.names = "--samples",
               .value = "N",
               .help = "For a quick look: measure only so many pictures besides the stills. They "
                       "are then neither judged nor searched for cuts",
               .target = &options_.samples,
               .range = {{0, 1000000}}},
              {.names = "--display-peak",
               .value = "NITS",
               .help = "Draw curves for this display, besides SDR and 1000 cd/m² (default: 500)",
               .target = &options_.display_peak,
               .range = {{colour::sdr_peak, colour::pq_peak}}},
              {.names = "--no-decode",
               .help = "Leave out thumbnails and measurements, which is much faster",
               .target = &options_.no_decode}}}),
        .examples = {
            {"Report on a recording", "hdrcast report match.ts -o match.html"},
            {"From the metadata alone", "hdrcast report film.mkv -o film.html --no-decode"},
            {"A quick look at a long film", "hdrcast report film.mkv -o film.html --samples 500"}}};
  }

  Exit run(const CommonOptions& common) override {
    if (input_.is_live()) throw UsageError("report takes a file. For a live address, use check");
    const std::string path = destination_.resolve({input_.location});
    if (common.json && path == "-") {
      throw UsageError("The page and --json cannot share the standard output. Name a file with -o");
    }
    files::OutputFile file(path);
    input_ = io::with_readable_track(input_);
    const report::Content content = report::content_of(input_, options_);
    file.write(report::page_of(content));
    file.commit();
    if (!options_.no_decode) std::ranges::for_each(content.notes, warn);
    if (path != "-") print_result(path, content, common.json);
    return Exit::success;
  }

 private:
  static void print_result(const std::string& path, const report::Content& content, bool json) {
    const auto thumbnails = std::ranges::count_if(
        content.stills, [](const report::Still& still) { return !still.thumbnail.empty(); });
    const std::size_t errors = content.findings.broken(rules::Severity::error);
    const std::size_t advice = content.findings.broken(rules::Severity::advice);
    if (!json) {
      print(fmt::format("Wrote {}. Pictures: {}, measured: {}, errors: {}, advice: {}\n",
                        printable(path), content.summary.pictures, content.measured_pictures,
                        errors, advice));
      return;
    }
    const survey::Json result{{"output", path},
                              {"pictures", content.summary.pictures},
                              {"scenes", content.scenes.count},
                              {"measured", content.measured_pictures},
                              {"pictures_compared", survey::or_null(content.compared)},
                              {"peak", json_of(content.peak())},
                              {"outages", survey::outages_json(content.summary.damage)},
                              {"stills", content.stills.size()},
                              {"thumbnails", thumbnails},
                              {"errors", errors},
                              {"advice", advice},
                              {"notes", content.notes}};
    print(survey::dumped(result));
  }

  io::Input input_;
  Destination destination_;
  report::Options options_;
};

}  // namespace

std::unique_ptr<Command> make_report() { return std::make_unique<Report>(); }

}  // namespace hdrcast::cli
