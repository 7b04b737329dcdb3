// hdrcast inject: puts the metadata of a JSON file into a stream.
#include <fmt/core.h>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/editing/results.h"
#include "cli/io/tracks.h"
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
            "Copies FILE with the messages of JSON, which is JSON Lines as extract writes it, or a "
            "file of hdr10plus_tool or dovi_tool. Nothing is encoded anew. The formats that JSON "
            "has replace "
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
    input_ = io::with_readable_track(input_);
    taken_ = playlist.formats() & (formats_.any() ? formats_ : ~formats_);
    if (taken_.none()) {
      throw InputError(
          fmt::format("{} has no messages{}", list_,
                      formats_.any() ? " of " + metadata::names_of(formats_, " or ") : ""));
    }
    counted_hidden_ = hidden_pictures_in(playlist);
    if (formats_.none()) leave_out_what_was_not_meant();
    const editing::Edit edit{
        .formats = taken_ | strip_,
        .messages = [&](const io::Picture& picture) { return messages_for(picture, playlist); },
        .after_last =
            [&](std::uint64_t pictures) { judge_length(playlist, pictures + counted_hidden_); },
        .every_picture = every_picture_,
        .video_only = video_only_,
        .label = "Injecting"};
    editing::tell_outcome(editing::write_edited(input_, edit, output), options);
    return Exit::success;
  }

 private:
  // extract lists every format, also one that the other video's codec has no place for.
  void leave_out_what_was_not_meant() {
    const metadata::FormatSet usual = taken_ & metadata::unnamed_formats();
    if (usual.none() || usual == taken_) return;
    const codecs::Id codec = io::open(input_)->track().codec;
    for (const metadata::Format format : metadata::all_formats) {
      if (!(taken_ & ~usual).test(index_of(format)) || can_carry(codec, format)) continue;
      warn(why_not_carried(codec, format) + ". It is left out");
      taken_.reset(index_of(format));
    }
  }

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

  // How many pictures the list counts that the video's edit list hides. Lists of 0.1.0 count them
  // all, as do those of the bare stream. One that does not is known by its length or its times.
  [[nodiscard]] std::uint64_t hidden_pictures_in(const json::Playlist& playlist) const {
    if (container_of(input_) != io::Container::mp4 || !io::open(input_)->hides_samples()) return 0;
    io::PictureReader reader(input_);
    std::int64_t shown = 0;
    std::uint64_t shift = 0;
    bool times_agree = false;
    for (; const auto picture = reader.next(); ++shown) {
      shift = picture->hidden_before;
      if (shown == playlist.begin()) times_agree = playlist.first_time() == picture->pts;
    }
    if (std::cmp_equal(playlist.end(), shown + reader.hidden())) return reader.hidden();
    if (playlist.end() == shown || (playlist.end() < shown && times_agree) || shift == 0) return 0;
    warn(
        fmt::format("The edit list of {} hides {} pictures before its last. {} is taken to count "
                    "them too. If it counts only those that are shown, give --offset {}",
                    input_.location, shift, list_, offset_ + static_cast<std::int64_t>(shift)));
    return reader.hidden();
  }

  std::optional<json::Entries> messages_for(const io::Picture& picture, json::Playlist& playlist) {
    const std::uint64_t frame = picture.frame + (counted_hidden_ > 0 ? picture.hidden_before : 0);
    if (std::cmp_less(frame, first_) || (last_ && std::cmp_less(*last_, frame)))
      return std::nullopt;
    // The list says nothing of it, so it keeps what it has, or else gets what its neighbour does.
    const bool is_unlisted = picture.hidden && counted_hidden_ == 0;
    if (is_unlisted && (picture.metadata.formats() & taken_).any()) return std::nullopt;
    const json::Entries* entries = playlist.at(frame);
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
  std::uint64_t counted_hidden_ = 0;
  std::uint64_t changed_ = 0;
};

}  // namespace

std::unique_ptr<Command> make_inject() { return std::make_unique<Inject>(); }

}  // namespace hdrcast::cli
