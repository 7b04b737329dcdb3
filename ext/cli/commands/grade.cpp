// hdrcast grade: director mode (T/UWA 005.2-1 clauses 12.2 and 12.3.2).
#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/grade/export.h"
#include "cli/grade/json_form.h"
#include "cli/grade/routes.h"
#include "cli/io/tracks.h"
#include "cli/parameters.h"
#include "core/analysis/analyzer.h"

namespace hdrcast::cli {
namespace {

class GradeCommand final : public Command {
 public:
  Description describe() override {
    return {
        .name = "grade",
        .summary = "Adjust HDR Vivid curves by eye, in a browser",
        .details =
            "Finds the scenes of a PQ or HLG clip, makes the metadata that generate would, "
            "and serves a page on this computer until it is stopped. There, "
            "the ten controls of director mode adjust a scene or a frame, for an HDR and an SDR "
            "display.\n\n"
            "Every change is saved to the grade file at once. That file also keeps the analysis, "
            "so the next start is quick. HDR Vivid that the clip already has is not used, and an "
            "exported stream has the graded metadata in its place.",
        .parameters = joined(
            {input_parameters(input_),
             {{.names = "--grades",
               .value = "PATH",
               .help = "The grade file, in place of FILE.grade.json",
               .target = &grades_path_},
              {.names = "--port",
               .value = "N",
               .help = "Of the page, on 127.0.0.1. With 0, any that is free",
               .target = &port_,
               .range = {{0, 65535}}},
              {.names = "--target-peak",
               .value = "NITS",
               .help = "The HDR display's peak for a new grade file, in place of 500",
               .target = &target_peak_,
               .range = {{200, 4000}}},
              {.names = "--source-sink",
               .value = "SINK",
               .help = "Also send the source picture, in its own PQ or HLG, to this GStreamer "
                       "sink, written as for gst-launch-1.0",
               .target = &sinks_.source},
              {.names = "--adapted-sink",
               .value = "SINK",
               .help = "Also send the adapted picture, in PQ, to this GStreamer sink",
               .target = &sinks_.adapted},
              {.names = "--export",
               .value = "OUT",
               .help = "Serve no page, but write the saved grades: as JSON Lines to a .jsonl "
                       "file, or else in a copy of the stream",
               .target = &export_.path}}}),
        .examples = {{"Grade a film, at the address that is printed", "hdrcast grade film.mp4"},
                     {"Grade for 1000 cd/m², on a fixed port",
                      "hdrcast grade film.mp4 --target-peak 1000 --port 8080"},
                     {"Write the film with its saved grades",
                      "hdrcast grade film.mp4 --export graded.mp4"}}};
  }

  Exit run(const CommonOptions& options) override {
    if (grades_path_.empty()) grades_path_ = input_.location + ".grade.json";
    if (grades_path_ == "-") throw UsageError("--grades needs the name of a file");
    if (options.json && export_.path == "-") {
      throw UsageError("--json and --export - both need the standard output");
    }
    if (!export_.path.empty() && !(sinks_.source.empty() && sinks_.adapted.empty())) {
      throw UsageError("The sinks follow the page, and --export serves none");
    }
    grade::Clip clip = grade::read_clip(io::with_readable_track(input_));
    grade::GradeFile file(grades_path_);
    std::optional<grade::Document> document = file.load(clip.identity, clip.untrimmed);
    if (document && target_peak_ && *target_peak_ != document->analysis.target_peak) {
      throw UsageError(fmt::format("{} is graded for {} cd/m². For {}, name another with --grades",
                                   grades_path_, document->analysis.target_peak, *target_peak_));
    }
    if (clip.has_vivid) warn("The clip's own HDR Vivid is not used, and an export replaces it");

    if (!export_.path.empty()) {
      if (!document) throw InputError("There is no grade file " + grades_path_ + " to export");
      export_grades(clip, *document, options);
      return Exit::success;
    }
    grade::Monitors monitors(sinks_, clip);  // A wrong sink shows before the long analysis.
    if (!document) document = start_document(clip, file);
    grade::Job job(std::move(clip), std::move(file), std::move(*document));
    serve(job, monitors, options);
    return Exit::success;
  }

 private:
  grade::Document start_document(const grade::Clip& clip, grade::GradeFile& file) const {
    // A folder that cannot be written should show before the long analysis, not after it.
    try {
      const files::OutputFile trial(file.path());
    } catch (const OutputError& error) {
      throw OutputError(std::string(error.what()) + ". Put the grade file elsewhere with --grades");
    }
    grade::Document document{analyse(clip, target_peak_.value_or(analysis::Recipe{}.target_peak))};
    file.save(document.analysis, document.grades);
    return document;
  }

  void export_grades(const grade::Clip& clip, const grade::Document& document,
                     const CommonOptions& options) {
    const std::string path = export_.resolve({input_.location, grades_path_});
    export_to(path, clip, document.analysis, document.grades);
    if (options.json) {
      print(grade::text_of({{"output", path},
                            {"frames", clip.identity.frames},
                            {"scenes", document.analysis.scenes.size()},
                            {"grades", document.grades.size()}}) +
            '\n');
    } else {
      tell(fmt::format("Wrote {}. Frames: {}, grades: {}", path, clip.identity.frames,
                       document.grades.size()));
    }
  }

  void serve(grade::Job& job, grade::Monitors& monitors, const CommonOptions& options) const {
    std::vector<http::Route> routes = grade::job_routes(job, monitors);
    monitors.require_start();
    std::ranges::move(grade::page_routes(), std::back_inserter(routes));
    {
      const http::Server server({.port = static_cast<int>(port_)}, std::move(routes));
      catch_stop_signals();
      const std::string url = server.url() + '/';
      if (options.json) {
        print(grade::text_of({{"url", url},
                              {"grade_file", job.file_path()},
                              {"frames", job.clip().identity.frames},
                              {"scenes", job.analysis().scenes.size()}}) +
              '\n');
      } else {
        print(url + '\n');
        tell("Open that address in a browser. Changes are saved to " + job.file_path() +
             ". Ctrl+C stops.");
      }
      while (!stop_requested()) {
        monitors.fault();  // It warns, with or without a page.
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
      }
    }
    if (const auto error = job.retry_failed_save()) {
      throw OutputError("The last changes are not saved. " + *error);
    }
  }

  io::Input input_;
  std::string grades_path_;
  std::int64_t port_ = 0;
  std::optional<double> target_peak_;
  grade::Sinks sinks_;
  Destination export_;
};

}  // namespace

std::unique_ptr<Command> make_grade() { return std::make_unique<GradeCommand>(); }

}  // namespace hdrcast::cli
