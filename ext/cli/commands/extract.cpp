// hdrcast extract: the dynamic metadata of every picture, as JSON.
#include <fmt/core.h>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/editing/damage.h"
#include "cli/editing/results.h"
#include "cli/io/streams/live.h"
#include "cli/io/tracks.h"
#include "cli/parameters.h"
#include "json/hdr10plus_tool.h"
#include "json/line_writer.h"

namespace hdrcast::cli {
namespace {

constexpr const char* lines_form = "lines";
constexpr const char* tool_form = "hdr10plus-tool";
constexpr const char* rpu_form = "dovi-tool";
// The tools' forms have an entry for every frame, so one mistyped number could fill the disk.
constexpr std::uint64_t longest_gap = 1'000'000;

class Extract final : public Command {
 public:
  Description describe() override {
    return {
        .name = "extract",
        .summary = "Write the dynamic metadata of every picture as JSON",
        .details =
            "Writes JSON Lines: a line for each picture in display order, with each message's "
            "bytes "
            "and its fields under the standard's names. Nothing is decoded. Edit the fields, and "
            "inject puts them back.\n\n"
            "FILE may also be JSON Lines, the JSON of hdr10plus_tool or a .bin file of dovi_tool, "
            "which converts one to another, and brings each payload up to date with its fields.",
        .parameters = joined(
            {input_parameters(input_),
             destination_.parameters("The JSON to write, or - for the standard output"),
             {{.names = "--as",
               .value = "FORM",
               .help = "The form to write (default: dovi-tool for a name in .bin, else lines)",
               .target = &form_,
               .choices = {lines_form, tool_form, rpu_form}},
              {.names = "--formats",
               .value = "FORMATS",
               .help = "List only these",
               .target = &formats_}}}),
        .examples = {{"Save the metadata", "hdrcast extract in.mp4 -o a.jsonl"},
                     {"Follow one field through a stream",
                      "hdrcast extract in.ts -o - | jq '.messages[].fields.maximum_maxrgb_pq'"},
                     {"For x265 or hdr10plus_tool",
                      "hdrcast extract in.mkv --as hdr10plus-tool -o hdr10plus.json"},
                     {"For x265 or dovi_tool", "hdrcast extract dolby.hevc -o RPU.bin"}}};
  }

  Exit run(const CommonOptions& options) override {
    io::require_file(input_);
    const std::string path = destination_.resolve({input_.location});
    editing::require_room_for_result(path, options);
    if (formats_.none()) formats_.set();
    if (form_.empty()) form_ = extension_of(path) == ".bin" ? rpu_form : lines_form;
    files::OutputFile output(path);
    json::RecordReader records(input_.file(), warn);
    // By its name too, so that a fault on the first line is told as one of JSON.
    if (records.looks_like_json() || input_.location.ends_with(".json") ||
        input_.location.ends_with(".jsonl")) {
      convert(records, output);
    } else {
      read_stream(output);
    }
    if (form_ == tool_form) end_tool_form(output);
    if (form_ == rpu_form) end_rpu_form();
    output.commit();

    if (options.json) {
      print(fmt::format("{{\"pictures\": {}, \"messages\": {}, \"faults\": {}}}\n", pictures_,
                        editing::counts_json(messages_), damage_.faults()));
    } else if (path != "-") {
      tell(fmt::format("Pictures: {}. Messages: {}.", pictures_, editing::counts_text(messages_)));
    }
    return Exit::success;
  }

 private:
  void read_stream(files::OutputFile& output) {
    io::PictureReader reader(io::with_readable_track(input_));
    Progress progress("Extracting");
    while (const auto picture = reader.next()) {
      damage_.add(*picture);
      write({picture->frame, picture->pts, json::entries_of(picture->metadata)}, output);
      progress.show(reader.progress());
    }
    damage_.finish(reader);
    if (pictures_ == 0) throw InputError(input_.location + " has no picture that can be shown");
  }

  void convert(json::RecordReader& reader, files::OutputFile& output) {
    Progress progress("Converting");
    std::uint64_t due = 0;
    while (auto record = reader.next()) {
      if (form_ != lines_form && record->frame - due > longest_gap) {
        throw InputError(
            fmt::format("{}: the gap before frame {} is longer than the limit of {} frames. The "
                        "tool's file would need an entry for each",
                        input_.location, record->frame, longest_gap));
      }
      due = record->frame + 1;
      write(std::move(*record), output);
      progress.show(reader.progress());
    }
    if (pictures_ == 0) throw InputError(input_.location + " has no entries");
  }

  void write(json::Record record, files::OutputFile& output) {
    record.messages = json::only(std::move(record.messages), formats_);
    ++pictures_;
    for (const json::Entry& entry : record.messages) {
      if (entry.own) ++messages_[index_of(entry.message->kind.format)];
    }
    if (form_ == tool_form) {
      tool_.add(record, [&](std::string_view text) { output.write(text); });
    } else if (form_ == rpu_form) {
      rpus_.add(record, [&](ByteView bytes) { output.write(bytes); });
    } else {
      output.write(lines_.line(record));
    }
  }

  void end_tool_form(files::OutputFile& output) {
    if (tool_.entries() == 0) {
      throw UsageError(input_.location +
                       " has no HDR10+, and the JSON of hdr10plus_tool holds nothing else");
    }
    output.write(tool_.ending(HDRCAST_VERSION));
    for (const std::string& loss : tool_.losses()) warn(loss);
    warn_of_others(metadata::Format::hdr10plus, "The JSON of hdr10plus_tool");
  }

  void end_rpu_form() const {
    if (rpus_.entries() == 0) {
      throw UsageError(input_.location +
                       " has no Dolby Vision, and a .bin file of dovi_tool holds nothing else");
    }
    if (rpus_.filled() > 0) {
      warn(fmt::format("{} of {} pictures have no RPU, and get a neighbour's", rpus_.filled(),
                       rpus_.entries()));
    }
    warn_of_others(metadata::Format::dolby_vision, "A .bin file of dovi_tool");
  }

  void warn_of_others(metadata::Format held, const char* form) const {
    editing::Counts others = messages_;
    others[index_of(held)] = 0;
    if (others == editing::Counts{}) return;
    warn(fmt::format("{} holds only {}. These messages are left out: {}", form, title_of(held),
                     editing::counts_text(others)));
  }

  io::Input input_;
  Destination destination_;
  std::string form_;
  metadata::FormatSet formats_;

  json::LineWriter lines_;
  json::Hdr10PlusToolWriter tool_;
  json::DoviToolWriter rpus_;
  editing::DamageReport damage_;
  std::uint64_t pictures_ = 0;
  editing::Counts messages_{};
};

}  // namespace

std::unique_ptr<Command> make_extract() { return std::make_unique<Extract>(); }

}  // namespace hdrcast::cli
