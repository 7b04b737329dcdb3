#include "cli/editing/results.h"

#include <fmt/format.h>

#include "cli/console.h"

namespace hdrcast::editing {
namespace {

std::string listed(const Counts& counts, fmt::format_string<const char*, std::uint64_t> pattern) {
  std::vector<std::string> items;
  for (const metadata::Format format : metadata::all_formats) {
    if (counts[index_of(format)] == 0) continue;
    items.push_back(fmt::format(pattern, name_of(format), std::uint64_t{counts[index_of(format)]}));
  }
  return fmt::to_string(fmt::join(items, ", "));
}

}  // namespace

cli::Parameter video_only_parameter(bool& video_only) {
  return {.names = "--video-only", .help = "Leave out every other track", .target = &video_only};
}

std::string counts_text(const Counts& counts) {
  return counts == Counts{} ? "none" : listed(counts, "{} {}");
}

std::string counts_json(const Counts& counts) { return '{' + listed(counts, "\"{}\": {}") + '}'; }

std::string tracks_text(std::size_t tracks) {
  return tracks > 1 ? fmt::format("Video tracks: {}. ", tracks) : "";
}

void require_room_for_result(const std::string& output, const cli::CommonOptions& options) {
  if (options.json && output == "-") {
    throw cli::UsageError("--json and -o - both want the standard output. Write to a file");
  }
}

void tell_outcome(const Outcome& outcome, const cli::CommonOptions& options) {
  if (options.json) {
    cli::print(
        fmt::format("{{\"pictures\": {}, \"written\": {}, \"removed\": {}, \"faults\": {}}}\n",
                    outcome.pictures, counts_json(outcome.written), counts_json(outcome.removed),
                    outcome.faults));
  } else {
    cli::tell(fmt::format("{}Pictures: {}. Messages written: {}. Removed: {}.",
                          tracks_text(outcome.tracks), outcome.pictures,
                          counts_text(outcome.written), counts_text(outcome.removed)));
  }
}

}  // namespace hdrcast::editing
