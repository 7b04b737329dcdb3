#include <fmt/core.h>

#include <set>
#include <thread>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/manifest/dash.h"
#include "cli/manifest/hls.h"
#include "cli/manifest/playlist.h"
#include "cli/parameters.h"
#include "cli/survey/json.h"

namespace hdrcast::cli {
namespace {

namespace fs = std::filesystem;
using namespace manifest;

std::string as_json(const Update& update, const std::string& output, bool changed) {
  auto variants = survey::Json::array();
  for (const auto& [name, video, why_not] : update.outcomes) {
    survey::Json& variant = variants.emplace_back();
    variant["name"] = name;
    if (!video) {
      variant["skipped"] = why_not;
      continue;
    }
    variant["codecs"] = video->codecs;
    variant["video_range"] = video->range();
    variant["formats"] = split_codecs(metadata::names_of(video->content.formats));
  }
  const survey::Json result{{"output", output}, {"changed", changed}, {"variants", variants}};
  return survey::dumped(result, /*one_line=*/true);
}

std::string as_text(const Update& update, const std::string& output, bool changed) {
  std::string text;
  for (const auto& [name, video, why_not] : update.outcomes) {
    if (!video) continue;
    const metadata::FormatSet formats = video->content.formats;
    text += fmt::format("{}: {}{}{}{}{}\n", name, join_codecs(video->codecs),
                        video->codecs.empty() ? "" : ", ", video->range(),
                        formats.any() ? ", " : "", metadata::names_of(formats));
  }
  return printable(text +
                   fmt::format("{} {}\n", output, changed ? "is updated" : "needs no change"));
}

// Empty if there is none that can be read.
std::string text_at(const std::string& path) {
  try {
    return Document(path).text();
  } catch (const InputError&) {
    return {};
  }
}

class Manifest final : public Command {
 public:
  Description describe() override {
    return {.name = "manifest",
            .summary = "Make an HLS or DASH manifest say what its segments hold",
            .details =
                "Reads the local segments, and sets the codec strings, VIDEO-RANGE or the colour "
                "properties, and a cuvv variant beside each one with HDR Vivid. Every other byte "
                "stays, and no address is fetched.\n\n"
                "Given HLS media playlists, it makes the master playlist for them.",
            .parameters = joined(
                {{{.names = "MANIFEST",
                   .help = "An MPD, a master playlist, or one or more media playlists",
                   .target = &inputs_,
                   .required = true}},
                 destination_.parameters("The new manifest, or - for the standard output", true),
                 {{.names = "--follow",
                   .help = "Keep up with a live manifest until stopped",
                   .target = &follow_},
                  {.names = "--interval",
                   .value = "SECONDS",
                   .help = "How often --follow looks (default 0.2)",
                   .target = &interval_,
                   .range = {{0.01, 3600}}}}}),
            .examples = {{"Update a DASH manifest", "hdrcast manifest stream.mpd --in-place"},
                         {"Give hlssink2's playlist a master, and keep it true",
                          "hdrcast manifest playlist.m3u8 -o master.m3u8 --follow"}}};
  }

  Exit run(const CommonOptions& options) override {
    json_ = options.json;
    output_ = destination_.resolve(inputs_);
    if (!destination_.in_place && text_at(output_).find("#EXTINF:") != std::string::npos) {
      throw UsageError("The output " + output_ + " is a media playlist, and would be lost");
    }
    Progress progress("Reading segments");
    Prober prober(follow_, [&](double done) { progress.show(done); }, output_);
    MasterMaker maker(output_);
    if (!follow_) {
      update(prober, maker);
      return Exit::success;
    }
    catch_stop_signals();
    while (!stop_requested()) {
      try {
        update(prober, maker);
      } catch (const InputError& error) {
        // The packager may not have started, or may be half way through writing.
        warn_of_news({error.what()});
      }
      wait();
    }
    return Exit::success;
  }

 private:
  void wait() const {
    const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(interval_);
    while (!stop_requested() && std::chrono::steady_clock::now() < end) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
  }

  void warn_of_news(std::set<std::string> warnings) {
    for (const std::string& text : warnings) {
      if (!warned_.contains(text)) warn(text);
    }
    warned_ = std::move(warnings);
  }

  Update work_out(std::span<const Document> documents, Prober& prober, MasterMaker& maker) const {
    const Document& first = documents.front();
    if (std::ranges::all_of(documents, is_media_playlist)) {
      if (destination_.in_place) {
        throw UsageError(
            "A media playlist has no place for this. Name a master playlist to make with -o");
      }
      return maker.make(documents, prober);
    }
    if (documents.size() > 1) {
      const std::string text =
          std::ranges::find_if_not(documents, is_media_playlist)->path().string() +
          " is no media playlist, and only those can be given together";
      if (follow_) throw InputError(text);  // It may be half written.
      throw UsageError(text);
    }
    if (is_playlist(first)) return update_master(first, prober);
    if (first.text()[first.start()] != '<')
      first.fail(0, "it is neither an HLS playlist nor an MPD");
    return update_mpd(first, prober);
  }

  void update(Prober& prober, MasterMaker& maker) {
    const std::vector<Document> documents(inputs_.begin(), inputs_.end());
    const Update update = work_out(documents, prober, maker);
    prober.forget_unused();

    std::set<std::string> warnings(update.warnings.begin(), update.warnings.end());
    for (const auto& [name, video, why_not] : update.outcomes) {
      if (!video) warnings.insert(name + " is left as it is: " + why_not);
      if (video && video->lacks_cuvv) {
        warnings.insert(name +
                        " has HDR Vivid, which is not announced: its initialisation segment lacks "
                        "the cuvv box. Add that with hdrcast signal first");
      }
    }
    const auto folder = [](const std::string& path) {
      return fs::weakly_canonical(fs::absolute(path).parent_path());
    };
    const bool makes_master = is_media_playlist(documents.front());
    if (!makes_master && output_ != "-" && folder(output_) != folder(inputs_.front())) {
      warnings.insert("The addresses in " + output_ + " stay relative to the input's folder");
    }
    warn_of_news(std::move(warnings));

    const bool stale = update.text != (output_ == "-" ? printed_ : text_at(output_));
    if (stale && !write(update.text, documents.front())) return;
    if (output_ == "-" || (follow_ && !stale)) return;
    const bool changed = follow_ || makes_master ? stale : update.text != documents.front().text();
    print((json_ ? as_json : as_text)(update, output_, changed));
  }

  bool write(const std::string& text, const Document& source) {
    files::OutputFile file(output_);
    file.write(text);
    // A newer manifest of the packager's must not be replaced by an older one of ours.
    if (destination_.in_place && text_at(output_) != source.text()) {
      if (follow_) return false;
      throw InputError(output_ + " changed while it was read. For a live manifest, use --follow");
    }
    file.commit();
    printed_ = text;
    return true;
  }

  std::vector<std::string> inputs_;
  Destination destination_;
  bool follow_ = false;
  double interval_ = 0.2;
  bool json_ = false;
  std::string output_;
  std::string printed_;
  std::set<std::string> warned_;
};

}  // namespace

std::unique_ptr<Command> make_manifest() { return std::make_unique<Manifest>(); }

}  // namespace hdrcast::cli
