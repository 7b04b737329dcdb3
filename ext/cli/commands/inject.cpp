// hdrcast inject: puts the metadata of a JSON file into a stream.
#include <fmt/core.h>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/editing/results.h"
#include "cli/parameters.h"
#include "json/playlist.h"

namespace hdrcast::cli {
namespace {

constexpr double most_frames = std::numeric_limits<std::int32_t>::max();

class Inject final : public Command {
 public:
  Description describe() override {
    return {
        .name = "inject",
        .summary = "Put metadata from a JSON file into a stream",
        .details =
            "Copies FILE with the messages of JSON, which is JSON Lines as extract writes it, or "
            "the "
            "JSON of hdr10plus_tool. Nothing is encoded anew. The formats that JSON has replace "
            "the stream's, and its other formats stay. The signalling follows the content.\n\n"
            "Frames count in display order from 0. If the list is shorter than the video, its last "
            "entry is held, with a warning. The extension of OUT picks the container.",
        .parameters = joined(
            {inputs(), destination_.parameters("The stream to write", true), own_parameters()}),
        .examples = {{"Put edited metadata back", "hdrcast inject in.mp4 a.jsonl -o out.mp4"},
                     {"The video has 50 frames of leader that the list lacks",
                      "hdrcast inject in.hevc hdr10plus.json --offset 50 -o out.mkv"},
                     {"Change one scene only",
                      "hdrcast inject in.ts a.jsonl --first 120 --last 239 -o out.ts"},
                     {"Copy the metadata to another encode of the same pictures",
                      "hdrcast extract in.mkv -o - | hdrcast inject av1.mp4 - -o out.mp4"}}};
  }

  Exit run(const CommonOptions& options) override {
    const std::string output = destination_.resolve({input_.location, list_});
    editing::require_room_for_result(output, options);
    if (last_ && *last_ < first_) throw UsageError("--last must not lie before --first");

    json::Playlist playlist(list_, offset_, warn);
    taken_ = playlist.formats() & (formats_.any() ? formats_ : ~formats_);
    if (taken_.none()) {
      throw InputError(
          fmt::format("{} has no messages{}", list_,
                      formats_.any() ? " of " + metadata::names_of(formats_, " or ") : ""));
    }
    const editing::Edit edit{
        .formats = taken_ | strip_,
        .messages = [&](const io::Picture& picture) { return messages_for(picture, playlist); },
        .after_last = [&](std::uint64_t pictures) { judge_length(playlist, pictures); },
        .every_picture = every_picture_,
        .video_only = video_only_,
        .label = "Injecting"};
    editing::tell_outcome(editing::write_edited(input_, edit, output), options);
    return Exit::success;
  }

 private:
  std::vector<Parameter> inputs() {
    std::vector<Parameter> list = input_parameters(input_);
    list.insert(list.begin() + 1,
                {.names = "JSON",
                 .help = "The metadata of each picture, or - for the standard input",
                 .target = &list_,
                 .required = true});
    return list;
  }

  std::vector<Parameter> own_parameters() {
    return {{.names = "--offset",
             .value = "N",
             .help = "The list's frame 0 goes to this frame of the video. It may be negative",
             .target = &offset_,
             .range = {{-most_frames, most_frames}}},
            {.names = "--first",
             .value = "N",
             .help = "The first frame of the video to change",
             .target = &first_,
             .range = {{0, most_frames}}},
            {.names = "--last",
             .value = "N",
             .help = "The last frame of the video to change",
             .target = &last_,
             .range = {{0, most_frames}}},
            {.names = "--formats",
             .value = "FORMATS",
             .help = "Take only these from the list",
             .target = &formats_},
            {.names = "--strip",
             .value = "FORMATS",
             .help = "Also remove these from the frames that change",
             .target = &strip_},
            {.names = "--every-picture",
             .help = "Write a message on each picture, also where one would persist",
             .target = &every_picture_},
            editing::video_only_parameter(video_only_)};
  }

  std::optional<json::Entries> messages_for(const io::Picture& picture, json::Playlist& playlist) {
    if (std::cmp_less(picture.frame, first_) || (last_ && std::cmp_less(*last_, picture.frame))) {
      return std::nullopt;
    }
    const json::Entries* entries = playlist.at(picture.frame);
    if (!entries) return std::nullopt;
    ++changed_;
    return json::only(*entries, taken_);
  }

  void judge_length(const json::Playlist& playlist, std::uint64_t pictures) const {
    if (pictures == 0) throw InputError(input_.location + " has no picture that can be shown");
    if (changed_ == 0 || playlist.end() <= 0) {
      throw UsageError(fmt::format(
          "No entry of {} falls on a frame that is to change. The video has frames 0 to {}", list_,
          pictures - 1));
    }
    // A range says that the rest of the list and of the video do not matter.
    if (last_ && *last_ < playlist.end() && std::cmp_less(*last_, pictures)) return;
    if (const auto warning = playlist.length_warning(pictures)) warn(*warning);
  }

  io::Input input_;
  std::string list_;
  Destination destination_;
  std::int64_t offset_ = 0;
  std::int64_t first_ = 0;
  std::optional<std::int64_t> last_;
  metadata::FormatSet formats_;
  metadata::FormatSet strip_;
  bool every_picture_ = false;
  bool video_only_ = false;

  metadata::FormatSet taken_;
  std::uint64_t changed_ = 0;
};

}  // namespace

std::unique_ptr<Command> make_inject() { return std::make_unique<Inject>(); }

}  // namespace hdrcast::cli
