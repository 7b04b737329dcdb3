// hdrcast inspect: what is in this stream?
#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/io/streams/live.h"
#include "cli/io/tracks.h"
#include "cli/parameters.h"
#include "cli/survey/pass.h"
#include "cli/survey/services.h"
#include "cli/survey/view.h"
#include "cli/survey/words.h"
#include "containers/ts/watchdog.h"

namespace hdrcast::cli {
namespace {

class Inspect final : public Command {
 public:
  Description describe() override {
    return {.name = "inspect",
            .summary = "Show what a stream holds",
            .details =
                "One screen of codec, colour, static metadata, signalling, dynamic formats with "
                "their coverage, and scenes. Nothing is decoded. Each service and video track has "
                "its screen, unless --program or --track chooses.\n\n"
                "With --frame it shows one picture instead: every field by its name in the "
                "standard, and codes with the light that they stand for.",
            .parameters =
                joined({input_parameters(input_, true),
                        {{.names = "--frame",
                          .value = "N",
                          .help = "Show this picture in full, counted from 0 in display order",
                          .target = &frame_,
                          .range = {{0, 1e12}}},
                         {.names = "--scenes", .help = "List every scene", .target = &all_scenes_},
                         {.names = "--duration",
                          .value = "SECONDS",
                          .help = "How long to listen to a live input, in place of 5",
                          .target = &duration_,
                          .range = {{0.1, 1e9}}}}}),
            .examples = {{"See what a file holds", "hdrcast inspect film.mp4"},
                         {"See every field of one picture", "hdrcast inspect film.mp4 --frame 250"},
                         {"Listen to a service", "hdrcast inspect udp://239.1.1.1:5000"}}};
  }

  Exit run(const CommonOptions& options) override {
    if (input_.is_live()) {
      input_.listen_for = survey::duration_from(duration_.value_or(default_duration));
      catch_stop_signals();
    } else if (duration_) {
      throw UsageError("--duration takes a udp://, rtp:// or srt:// address");
    }
    print(frame_ ? one_picture(*io::open(io::with_readable_track(input_)), *frame_, options.json)
                 : overview(options.json));
    return Exit::success;
  }

 private:
  static constexpr double default_duration = 5;
  static constexpr std::size_t max_faults = 20;

  [[nodiscard]] std::string overview(bool json) const {
    std::map<std::size_t, std::vector<std::string>> first_faults;
    const auto keep = [&](const survey::Surveyed& one, std::string fault) {
      std::vector<std::string>& faults = first_faults[one.index];
      if (faults.size() < max_faults) faults.push_back(std::move(fault));
    };
    const auto picture = [&](const survey::Surveyed& one, const io::Track&,
                             const io::Picture& shown) {
      for (const std::string& fault : shown.faults) {
        keep(one, "frame " + std::to_string(shown.frame) + ": " + fault);
      }
    };
    const auto lapse = [&](const survey::Surveyed& one, const ts::Lapse& what) {
      if (what.kind != ts::Lapse::Kind::unlisted) keep(one, what.text);
    };
    const auto source = input_.is_live() ? std::make_unique<io::LiveSource>(input_) : nullptr;
    Progress progress(source ? "Listening" : "Reading");
    const auto services = survey::survey_services(
        input_, source.get(),
        {[](const auto&) {}, picture, lapse, [&](double done) { progress.show(done); }});

    const std::string name = io::public_name(input_);
    std::vector<survey::Overview> overviews;
    std::uint64_t pictures = 0;
    for (const survey::Surveyed& one : services) {
      for (const std::string& fault : one.loose_faults) keep(one, fault);
      overviews.push_back(
          {name, one.track, one.summary, first_faults[one.index], all_scenes_, one.service});
      pictures += one.summary.pictures;
    }
    if (pictures == 0 && source) throw InputError("No picture came from " + name);
    return json ? to_json(overviews, input_.is_live()) : to_text(overviews);
  }

  std::string one_picture(io::Reader& reader, std::uint64_t frame, bool json) const {
    std::string text;
    std::uint64_t pictures = 0;
    Progress progress("Seeking");
    survey::read_pictures(reader, [&](const io::Picture& picture) {
      progress.show(reader.progress());
      if (pictures++ < frame) return true;
      text = json ? survey::to_json(picture, input_.is_live()) : survey::to_text(picture);
      return false;
    });
    if (!text.empty()) return text;
    throw UsageError("There is no frame " + std::to_string(frame) + ": " + io::public_name(input_) +
                     " has " + survey::counted(pictures, "picture") + ", counted from 0");
  }

  io::Input input_;
  std::optional<std::int64_t> frame_;
  bool all_scenes_ = false;
  std::optional<double> duration_;
};

}  // namespace

std::unique_ptr<Command> make_inspect() { return std::make_unique<Inspect>(); }

}  // namespace hdrcast::cli
