#include <fmt/core.h>

#include <algorithm>

#include "cli/analysis/scenes.h"
#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/editing/edit.h"
#include "cli/editing/lines.h"
#include "cli/editing/results.h"
#include "cli/editing/translation.h"
#include "cli/io/remux/target.h"
#include "cli/io/tracks.h"
#include "cli/parameters.h"
#include "cli/survey/json.h"
#include "core/formats/st2094_10/trims.h"
#include "core/metadata/syntax.h"
#include "core/review/words.h"

namespace hdrcast::cli {
namespace {

// Makes each scene's messages once.
class SceneMessages {
 public:
  SceneMessages(const SceneAnalysis& analysis, const analysis::Recipe& recipe)
      : analysis_(&analysis), recipe_(recipe) {}

  const json::Entries& of(const io::Picture& picture) {
    const AnalysedScene* scene = &analysis_->scene_of(picture.frame);
    if (std::exchange(scene_, scene) != scene) {
      entries_.clear();
      if (!scene->portrait) return entries_;
      recipe_.stated = {picture.metadata.mastering, picture.metadata.light_level};
      for (const auto& message : messages_for(*scene->portrait, recipe_))
        entries_.push_back({message});
    }
    return entries_;
  }

 private:
  const SceneAnalysis* analysis_;
  analysis::Recipe recipe_;
  const AnalysedScene* scene_ = nullptr;
  json::Entries entries_;
};

std::string as_json(const SceneAnalysis& analysis, const std::string& output) {
  auto scenes = survey::Json::array();
  for (const AnalysedScene& scene : analysis.scenes) {
    if (scene.portrait) scenes.push_back({{"first_frame", scene.first}, {"frames", scene.count}});
  }
  const survey::Json result{{"output", output},
                            {"pictures", analysis.frames},
                            {"undecoded", analysis.undecoded},
                            {"sdr", analysis.sdr},
                            {"max_cll", std::round(analysis.max_cll)},
                            {"max_fall", std::round(analysis.max_fall)},
                            {"scenes", scenes}};
  return survey::dumped(result, /*one_line=*/true);
}

class Generate final : public Command {
 public:
  Description describe() override {
    return {
        .name = "generate",
        .summary = "Analyse whole scenes, and make dynamic metadata for them",
        .details =
            "Decodes PQ or HLG video, finds its scenes, and gives all pictures of a scene the same "
            "messages. They replace those of the same formats. The video is not encoded anew.\n\n"
            "With --from, nothing is decoded: each picture's message of that format is translated, "
            "with its grade.",
        .parameters = joined(
            {input_parameters(input_),
             destination_.parameters("JSON Lines if it is - or ends in .jsonl or .json, else the "
                                     "stream with the metadata",
                                     true),
             {{.names = "--formats",
               .value = "LIST",
               .help = "Any of hdr-vivid (the default), st2094-10, hdr10plus and dolby-vision, "
                       "joined by +",
               .target = &recipe_.formats},
              {.names = "--from",
               .value = "FORMAT",
               .help = "Translate this format of the input, in place of an analysis",
               .target = &from_},
              {.names = "--vivid-mode",
               .value = "MODE",
               .help = "curve (the default) has sets for an HDR and an SDR display",
               .target = &vivid_mode_,
               .choices = {"statistics", "curve"}},
              {.names = "--hdr10plus-profile",
               .value = "NAME",
               .help = "b adds a curve",
               .target = &hdr10plus_profile_,
               .choices = {"a", "b"}},
              {.names = "--target-peak",
               .value = "NITS",
               .help = "The HDR display that curves are for (default 500)",
               .target = &recipe_.target_peak,
               .range = {{200, 4000}}},
              {.names = "--trims",
               .value = "TEXT",
               .help = "ST 2094-10 level 2, as in \"target=100,slope=1.1; target=600\"",
               .target = &trims_},
              {.names = "--exact", .help = "Measure every pixel, not a grid", .target = &exact_},
              {.names = "--no-bars", .help = "Do not look for black bars", .target = &no_bars_}}}),
        .examples = {
            {"Add HDR Vivid and HDR10+ to an HDR10 file",
             "hdrcast generate in.mp4 --formats hdr-vivid+hdr10plus -o out.mp4"},
            {"Turn Dolby Vision 8.1 into ST 2094-10, with its trims",
             "hdrcast generate dolby.hevc --from dolby-vision --formats st2094-10 -o out.ts"},
            {"Make metadata to edit and inject later", "hdrcast generate in.ts -o vivid.jsonl"}}};
  }

  Exit run(const CommonOptions& options) override {
    const std::string output = destination_.resolve({input_.location});
    complete_recipe();
    input_ = io::with_readable_track(input_);
    const bool as_lines = editing::names_json_lines(output);
    if (from_.any()) return translate(output, options);
    // Whatever will refuse the job should do so before the long wait.
    files::OutputFile lines(output);
    if (!as_lines) require_carriage(output);
    require_fitting_picture();

    const SceneAnalysis analysis = analyse();
    SceneMessages messages(analysis, recipe_);
    const auto entries_for = [&](const io::Picture& picture) { return messages.of(picture); };
    if (as_lines) {
      editing::write_lines(input_, entries_for, "Writing", lines);
    } else {
      editing::write_edited(input_, {recipe_.formats, entries_for}, output);
    }

    if (output == "-") return Exit::success;
    const std::uint64_t pictures = analysis.frames - analysis.sdr;
    const auto scenes = std::ranges::count_if(
        analysis.scenes, [](const AnalysedScene& scene) { return scene.portrait.has_value(); });
    print(options.json
              ? as_json(analysis, output)
              : printable(fmt::format(
                    "{}: {} for {} picture{} in {} scene{}. MaxCLL {:.0f}, MaxFALL {:.0f} cd/m²\n",
                    output, metadata::names_of(recipe_.formats), pictures, pictures == 1 ? "" : "s",
                    scenes, scenes == 1 ? "" : "s", analysis.max_cll, analysis.max_fall)));
    return Exit::success;
  }

 private:
  [[nodiscard]] Exit translate(const std::string& output, const CommonOptions& options) const {
    if (exact_ || no_bars_ || !trims_.empty()) {
      throw UsageError("--exact, --no-bars and --trims are for an analysis, and not for --from");
    }
    editing::require_room_for_result(output, options);
    const editing::Outcome outcome = editing::write_translated(input_, from_, recipe_, output);
    if (output != "-") editing::tell_outcome(outcome, options);
    return Exit::success;
  }

  void complete_recipe() {
    if (input_.is_live())
      throw UsageError("generate takes files. For a live feed, use hdrcast relay");
    if (from_.none() && analysis::makeable(recipe_.formats) != recipe_.formats) {
      throw UsageError(
          "SL-HDR1 goes with a new SDR picture, which the element slhdr-pre makes. "
          "generate makes hdr-vivid, st2094-10, hdr10plus and dolby-vision");
    }
    if (vivid_mode_ == "statistics") recipe_.curves.reset(index_of(metadata::Format::hdr_vivid));
    if (hdr10plus_profile_ == "b") recipe_.curves |= only(metadata::Format::hdr10plus);
    recipe_.active_area = !no_bars_;
    try {
      recipe_.trims = trim_passes_ = st2094_10::parse_trims(trims_);
    } catch (const std::invalid_argument& error) {
      throw UsageError(std::string("--trims: ") + error.what());
    }
    require_format("--vivid-mode", vivid_mode_, metadata::Format::hdr_vivid);
    require_format("--hdr10plus-profile", hdr10plus_profile_, metadata::Format::hdr10plus);
    require_format("--trims", trims_, metadata::Format::st2094_10);
  }

  void require_format(const char* option, const std::string& value, metadata::Format format) const {
    if (value.empty() || recipe_.formats.test(index_of(format))) return;
    throw UsageError(fmt::format("{} is for {}: add that to --formats", option, name_of(format)));
  }

  void require_carriage(const std::string& output) const {
    const codecs::Id codec = io::open(input_)->track().codec;
    if (const auto* target = io::remux::target_named_by(output)) require_codec(*target, codec);
    for (const metadata::Format format : metadata::all_formats) {
      if (recipe_.formats.test(index_of(format)) && !can_carry(codec, format)) {
        throw UsageError(why_not_carried(codec, format));
      }
    }
  }

  void require_fitting_picture() const {
    const auto picture = io::PictureReader(input_).next();
    if (!picture) return;
    for (const auto& message : messages_for({}, recipe_)) {
      const metadata::Format format = message->kind.format;
      const char* why = syntax_of(format).objection(*message, picture->metadata.colour,
                                                    picture->unit.format.bit_depth);
      if (why) throw UsageError(fmt::format("The input cannot take {}: {}", name_of(format), why));
    }
  }

  [[nodiscard]] SceneAnalysis analyse() const {
    Progress progress("Analysing");
    SceneAnalysis analysis =
        analyse_scenes(input_, [&](double done) { progress.show(done); },
                       {.exact = exact_, .detect_bars = !no_bars_, .threads = 0});
    if (analysis.undecoded > 0) {
      warn(fmt::format("{} of {} pictures cannot be decoded. They get their scene's metadata",
                       analysis.undecoded, analysis.frames));
    }
    if (analysis.sdr > 0) {
      warn(fmt::format("{} of {} pictures are SDR, and get no metadata", analysis.sdr,
                       analysis.frames));
    }
    return analysis;
  }

  io::Input input_;
  Destination destination_;
  analysis::Recipe recipe_;
  metadata::FormatSet from_;
  std::string vivid_mode_;
  std::string hdr10plus_profile_;
  std::string trims_;
  std::vector<st2094_10::TrimPass> trim_passes_;
  bool exact_ = false;
  bool no_bars_ = false;
};

}  // namespace

std::unique_ptr<Command> make_generate() { return std::make_unique<Generate>(); }

}  // namespace hdrcast::cli
