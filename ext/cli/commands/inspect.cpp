// hdrcast inspect: what is in this stream?
#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/io/streams/live.h"
#include "cli/parameters.h"
#include "cli/survey/pass.h"
#include "cli/survey/view.h"
#include "cli/survey/words.h"

namespace hdrcast::cli {
namespace {

class Inspect final : public Command {
 public:
  Description describe() override {
    return {.name = "inspect",
            .summary = "Show what a stream holds",
            .details =
                "One screen of codec, colour, static metadata, signalling, dynamic formats with "
                "their coverage, and scenes. Nothing is decoded.\n\n"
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
    const auto reader = io::open(input_);
    print(frame_ ? one_picture(*reader, *frame_, options.json) : overview(*reader, options.json));
    return Exit::success;
  }

 private:
  static constexpr double default_duration = 5;
  static constexpr std::size_t max_faults = 20;

  std::string overview(io::Reader& reader, bool json) const {
    survey::Summary summary;
    std::vector<std::string> first_faults;
    const auto keep = [&](const std::vector<std::string>& faults, const std::string& place) {
      for (const std::string& fault : faults) {
        if (first_faults.size() < max_faults) first_faults.push_back(place + fault);
      }
    };
    Progress progress(input_.is_live() ? "Listening" : "Reading");
    const auto loose_faults = survey::read_pictures(
        reader,
        [&](const io::Picture& picture) {
          summary.add(picture);
          keep(picture.faults, "frame " + std::to_string(picture.frame) + ": ");
          progress.show(reader.progress());
          return true;
        },
        &summary.damage.lost);
    keep(loose_faults, "");
    const std::string name = io::public_name(input_);
    if (summary.pictures == 0 && input_.is_live()) {
      throw InputError("No picture came from " + name);
    }
    const survey::Overview overview{name, reader.track(), summary, first_faults, all_scenes_};
    return json ? to_json(overview, input_.is_live()) : to_text(overview);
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
