#include "cli/report/content.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "cli/errors.h"
#include "cli/report/passes.h"
#include "cli/survey/words.h"

namespace hdrcast::report {
namespace {

// In a short stream, each is as long as a picture.
void lay_out_columns(Content& content) {
  const survey::Summary& summary = content.summary;
  const double seconds = survey::seconds_of(summary.duration());
  const double stretch = seconds / std::max(summary.seconds_shown(), 1e-3);
  const double count = std::clamp<double>(std::round(summary.pictures * std::max(stretch, 1.0)), 1,
                                          Content::max_columns);
  content.columns.resize(static_cast<std::size_t>(count));
  for (const survey::Outage& outage : summary.damage.outages) {
    const auto edge = [&](Duration time) { return std::lround(content.share_of(time) * count); };
    for (auto i = edge(outage.start); i < edge(outage.end); ++i)
      content.columns[i].in_outage = true;
  }
}

void note_lack(std::string_view reason, Content& content) {
  std::string note = fmt::format("No {}thumbnails or measurements. {}.",
                                 content.measured_pictures > 0 ? "further " : "", reason);
  if (std::ranges::count(content.notes, note) == 0) content.notes.push_back(std::move(note));
}

// False if it had to give up.
bool try_decoding(const std::function<void()>& pass, Content& content) {
  try {
    pass();
    return true;
  } catch (const cli::SetupError& error) {
    note_lack(error.what(), content);
  } catch (const cli::InputError& error) {
    note_lack(error.what(), content);
  }
  return false;
}

}  // namespace

double Content::share_of(Duration time) const {
  const double whole = survey::seconds_of(summary.duration());
  return whole > 0 ? std::clamp(survey::seconds_of(time) / whole, 0.0, 1.0) : 0;
}

Column& Content::column_of(const io::Picture& picture) {
  // Its middle, unless it is longer than a column.
  const double count = columns.size();
  const double at =
      share_of(picture.time) * count + std::min(share_of(picture.duration) * count, 1.0) / 2;
  return columns[std::min(static_cast<std::size_t>(at), columns.size() - 1)];
}

Content content_of(const io::Input& input, const Options& options) {
  Content content{.name = std::filesystem::path(input.location).filename()};
  survey_stream(input, content);
  lay_out_columns(content);

  const std::uint64_t pictures = content.summary.pictures;
  const std::uint64_t samples = options.samples.value_or(pictures);
  std::vector<std::uint64_t> sampled;
  const auto measure = [&] {
    if (samples >= pictures) {
      measure_all(input, content);
    } else {
      sampled = sample_frames(input, samples, pictures);
      measure_some(input, sampled, content);
    }
  };
  if (options.no_decode) note_lack("The report was made with --no-decode", content);
  const bool decodes =
      !options.no_decode && (try_decoding(measure, content) || content.measured_pictures > 0);

  chart_stream(input, options, content);
  const auto is_counted = [&](std::uint64_t frame) {
    return samples >= pictures || std::ranges::binary_search(sampled, frame);
  };
  if (decodes) try_decoding([&] { decode_stills(input, is_counted, content); }, content);
  return content;
}

}  // namespace hdrcast::report
