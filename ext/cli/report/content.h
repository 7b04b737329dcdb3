// All that a report tells, in memory that does not grow with the stream.
#pragma once

#include "cli/rules/findings.h"
#include "cli/survey/summary.h"
#include "core/scope/curve.h"

namespace hdrcast::report {

struct Options {
  std::int64_t stills = 24;
  std::int64_t samples = 500;  // So many pictures are measured, besides the stills.
  double display_peak = 500;
  bool no_decode = false;
};

// The pictures of one column of the charts.
struct Column {
  std::uint64_t pictures = 0;
  std::array<std::uint64_t, metadata::all_formats.size()> in_force{};
  survey::LightRange stated;
  survey::LightRange measured;
};

struct DisplayCurve {
  double peak = 0;
  scope::Curve curve;
};

// One picture that is shown in detail.
struct Still {
  std::uint64_t frame = 0;
  Duration time{};
  std::optional<std::size_t> scene;  // Empty beyond the scenes that the summary keeps.
  std::optional<metadata::Format> format;
  colour::Transfer transfer = colour::Transfer::sdr;
  survey::Light stated;
  survey::Light measured;
  std::vector<DisplayCurve> curves;
  std::string thumbnail;  // A data: address, or empty.
};

struct Content {
  static constexpr std::uint64_t max_columns = 600;

  [[nodiscard]] Column& column_of(std::uint64_t frame) {
    return columns[std::min<std::size_t>(frame * columns.size() / summary.pictures,
                                         columns.size() - 1)];
  }

  std::string name;
  io::Track track;
  survey::Summary summary;
  // The stream's first, or else that of its first SL-HDR message.
  std::optional<metadata::MasteringDisplay> mastering;
  std::vector<rules::Finding> findings;
  std::size_t errors = 0;  // Counted in rules.
  std::size_t advice = 0;
  std::vector<Column> columns;
  metadata::FormatSet stating;         // The formats that the stated levels come from.
  std::vector<Still> stills;           // By frame.
  std::vector<std::uint64_t> sampled;  // The frames to measure, in order. Empty for all.
  std::uint64_t measured_pictures = 0;
  survey::LightRange measured;
  std::vector<std::string> notes;  // Why pictures are missing.
};

// Reads the stream twice, and decodes nothing. Throws InputError if it has no picture.
Content read_metadata(const io::Input& input, const Options& options);
// Adds the measurements and thumbnails, or a note of why it cannot.
void read_pictures(const io::Input& input, const Options& options, Content& content);

}  // namespace hdrcast::report
