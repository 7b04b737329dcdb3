// hdrcast strip: a copy of the stream without dynamic metadata.
#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/editing/results.h"
#include "cli/io/tracks.h"
#include "cli/parameters.h"

namespace hdrcast::cli {
namespace {

class Strip final : public Command {
 public:
  Description describe() override {
    return {.name = "strip",
            .summary = "Remove all or some dynamic metadata",
            .details =
                "Copies FILE without the messages of the dynamic formats, and without their "
                "signalling. "
                "Nothing is encoded anew. Pictures, timestamps, other tracks, static metadata and "
                "captions stay. So does Dolby Vision, unless --formats names it.\n\n"
                "It takes every video track, unless --program or --track chooses. The extension of "
                "OUT picks the container.",
            .parameters = joined({input_parameters(input_),
                                  destination_.parameters("The stream to write", true),
                                  {{.names = "--formats",
                                    .value = "FORMATS",
                                    .help = "Remove only these",
                                    .target = &formats_},
                                   editing::video_only_parameter(video_only_)}}),
            .examples = {{"Remove all dynamic metadata", "hdrcast strip in.mp4 -o plain.mp4"},
                         {"Remove HDR Vivid and keep the rest",
                          "hdrcast strip in.mkv --formats hdr-vivid -o out.mkv"}}};
  }

  Exit run(const CommonOptions& options) override {
    const std::string output = destination_.resolve({input_.location});
    editing::require_room_for_result(output, options);
    const editing::Edit edit{.formats = formats_.any() ? formats_ : metadata::unnamed_formats(),
                             .video_only = video_only_,
                             .label = "Stripping"};
    const auto tracks =
        video_only_ ? std::vector{io::with_readable_track(input_)} : io::chosen_tracks(input_);
    const editing::Outcome outcome = editing::write_edited(tracks, edit, output);
    editing::tell_outcome(outcome, options);
    const metadata::FormatSet kept = outcome.held & ~edit.formats;
    if (formats_.none() && kept.any()) {
      warn(metadata::names_of(kept) + " stays, since --formats does not name it");
    }
    return Exit::success;
  }

 private:
  io::Input input_;
  Destination destination_;
  metadata::FormatSet formats_;
  bool video_only_ = false;
};

}  // namespace

std::unique_ptr<Command> make_strip() { return std::make_unique<Strip>(); }

}  // namespace hdrcast::cli
