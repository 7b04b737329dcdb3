// All that a report tells, in memory that does not grow with the stream.
#pragma once

#include "cli/report/scenes.h"
#include "cli/rules/findings.h"
#include "cli/survey/summary.h"
#include "core/scope/curve.h"

namespace hdrcast::report {

struct Options {
  std::int64_t stills = 24;
  std::optional<std::int64_t> samples;  // Only so many pictures are measured, besides the stills.
  double display_peak = 500;
  bool no_decode = false;
};

// The pictures of one column of the charts.
struct Column {
  std::uint64_t pictures = 0;
  std::array<std::uint64_t, metadata::all_formats.size()> in_force{};
  survey::LightRange stated;
  survey::LightRange measured;
  bool in_outage = false;
};

struct DisplayCurve {
  double peak = 0;
  scope::Curve curve;
};

// One picture that is shown in detail.
struct Still {
  std::uint64_t frame = 0;
  Duration time{};
  std::optional<std::size_t> scene;  // Empty beyond the scenes that are kept.
  std::optional<metadata::Format> format;
  colour::Transfer transfer = colour::Transfer::sdr;
  survey::Light stated;
  survey::Light measured;
  std::vector<DisplayCurve> curves;
  std::string thumbnail;  // A data: address, or empty.
};

// The first undamaged picture that has the highest level. It is one of the stills.
struct Peak {
  io::Place place;
  double nits = 0;
};

struct Content {
  static constexpr std::uint64_t max_columns = 600;

  // From 0 at the start of the stream to 1 at its end.
  [[nodiscard]] double share_of(Duration time) const;
  [[nodiscard]] Column& column_of(const io::Picture& picture);
  // As measured, or else as stated.
  [[nodiscard]] std::optional<Peak> peak() const {
    return measured_peak ? measured_peak : stated_peak;
  }

  std::string name;
  io::Track track;
  survey::Summary summary;
  // The stream's first, or else that of its first SL-HDR message.
  std::optional<metadata::MasteringDisplay> mastering;
  rules::Findings findings;
  // The pictures whose pixels were held against their metadata. Empty unless all were decoded.
  std::optional<std::uint64_t> compared;
  Scenes scenes;
  std::vector<Column> columns;  // Of equal times.
  metadata::FormatSet stating;  // The formats that the stated levels come from.
  std::vector<Still> stills;    // By frame.
  std::uint64_t measured_pictures = 0;
  survey::LightRange measured;
  std::optional<Peak> measured_peak;
  std::optional<Peak> stated_peak;
  std::vector<std::string> notes;  // Why pictures are missing.
};

// Throws InputError if the stream has no picture. What cannot be decoded becomes a note.
Content content_of(const io::Input& input, const Options& options);

}  // namespace hdrcast::report
