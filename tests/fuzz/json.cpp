// JSON Lines, the JSON of hdr10plus_tool, and director mode's grade files.
#include <algorithm>

#include "cli/grade/grade_file.h"
#include "core/director/fitting.h"
#include "core/formats/vivid/maker.h"
#include "files/input_file.h"
#include "fuzz/payloads.h"
#include "fuzz/target.h"
#include "json/entry_placer.h"
#include "json/hdr10plus_tool.h"
#include "json/line_writer.h"
#include "json/playlist.h"

namespace hdrcast::fuzz {
namespace {

void no_warning(const std::string& /*text*/) {}

std::vector<json::Record> records_in(const std::string& path) {
  std::vector<json::Record> records;
  for (json::RecordReader reader(files::InputFile(path), no_warning);
       auto record = reader.next();) {
    records.push_back(std::move(*record));
  }
  return records;
}

Bytes as_lines(const std::vector<json::Record>& records) {
  Bytes text;
  for (json::LineWriter writer; const json::Record& record : records) {
    append(text, bytes_of(writer.line(record)));
  }
  return text;
}

// Empty without HDR10+.
Bytes as_tool_json(const std::vector<json::Record>& records) {
  Bytes text;
  const auto write = [&](std::string_view piece) { append(text, bytes_of(piece)); };
  json::Hdr10PlusToolWriter writer;
  for (const json::Record& record : records) writer.add(record, write);
  if (writer.entries() > 0) write(writer.ending("1.0.0"));
  return text;
}

std::vector<json::Record> read_back(ByteView text) {
  std::vector<json::Record> records;
  require(accepted<files::InputError>([&] { records = records_in(scratch_file("output", text)); }),
          "the JSON that we write can be read");
  return records;
}

// As inject and hdr-json-load do.
void place(const std::string& path, std::int64_t offset) {
  json::Playlist playlist(path, offset, no_warning);
  json::EntryPlacer placer(codecs::Id::h264, playlist.formats());
  for (const int picture : {0, 1, 2, 3, 9, 1}) {
    if (const json::Entries* entries = playlist.at(picture)) placer.place(*entries, {picture});
  }
  std::ignore = playlist.length_warning(10);
}

void read_records(const std::string& path, unsigned job) {
  if (job < 2) {
    place(path, job == 0 ? INT32_MAX : -1);
  } else if (job < 4) {
    const Bytes text = as_tool_json(records_in(path));
    if (!text.empty()) read_back(text);
  } else {
    const Bytes text = as_lines(records_in(path));
    require(text.empty() || as_lines(read_back(text)) == text, "lines are read as written");
  }
}

grade::ClipIdentity graded_clip() { return {"clip", 10, "0f"}; }

void read_grades(const std::string& path) {
  grade::GradeFile file(path);
  const auto [analysis, grades] = file.load(graded_clip()).value();
  for (const auto& [place, grade] : grades) {
    grade::message_of(
        director::fit(analysis.scene_of(place.frame).automatic, grade).value().metadata);
  }
  file.save(analysis, grades);
  require(accepted<files::InputError>([&] {
            require(file.load(graded_clip()).value().grades == grades, "grades are read as saved");
          }),
          "a saved grade file can be read");
}

bool run_json(ByteView input, unsigned job) {
  const std::string path = scratch_file("input", input);
  const bool is_grade = !std::ranges::search(input, bytes_of("hdrcast-grade")).empty();
  return accepted<files::InputError>(
      [&] { is_grade ? read_grades(path) : read_records(path, job); });
}

Bytes grade_seed() {
  const auto automatic = vivid::vivid_with_curves(
      {.mean = 0.4, .linear_mean = 0.5, .spread = 0.3, .maximum = 0.9, .highlights = 0.85}, 1000);
  const std::string path = scratch_path("grades");
  grade::GradeFile(path).save(
      {graded_clip(), 1000, {{0, 4, automatic}, {4, 6, automatic}}},
      {{{grade::Scope::scene, 4}, {.hdr = {.dark_brightness = 0.1, .mid_brightness = 0.2}}},
       {{grade::Scope::frame, 2}, {.sdr = {.highlight = -0.1}, .saturation = {0.5, -0.5}}}});
  return read_file(path);
}

// A line has both, and either will do.
Bytes without_payload(Bytes line) {
  const auto start = std::ranges::search(line, bytes_of(R"("payload")")).begin();
  line.erase(start, std::find(start, line.end(), ',') + 1);
  return line;
}

std::vector<Bytes> json_seeds() {
  std::vector<Bytes> all{grade_seed()};
  for (const Bytes& payload : sample_payloads()) {
    const json::Record record{0, std::chrono::seconds(1), {{message_in(payload)}}};
    const Bytes line = as_lines({record});
    all.push_back(all.size() % 2 == 0 ? line : without_payload(line));
    if (const Bytes text = as_tool_json({record}); !text.empty()) all.push_back(text);
  }
  const metadata::MessagePtr cancel = message_in(sample_payloads()[1]);
  all.push_back(as_lines({{1, {}, {{cancel}}}, {2}, {5, {}, {{cancel}}}}));
  Bytes utf16{0xFF, 0xFE};
  for (const std::uint8_t letter : all.back()) append(utf16, Bytes{letter, 0});
  all.push_back(utf16);
  return all;
}

}  // namespace

const Target json_target{"json", run_json, json_seeds};

}  // namespace hdrcast::fuzz
