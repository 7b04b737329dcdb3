#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/console.h"
#include "cli/survey/view.h"
#include "cli/survey/words.h"

namespace hdrcast::survey {
namespace {

constexpr std::size_t scenes_on_a_screen = 6;

std::string row(std::string_view label, std::string_view text) {
  return wrapped(fmt::format("{:<13}", label), text);
}

template <class T>
std::string changes_of(const Tracked<T>& tracked) {
  if (tracked.changes == 0) return {};
  return fmt::format("; {}, first at frame {}", counted(tracked.changes, "change"),
                     tracked.first_change);
}

template <class T>
std::string tracked_text(const Tracked<T>& tracked) {
  return tracked.first ? describe(*tracked.first) + changes_of(tracked) : "none";
}

std::string video_text(const Overview& overview) {
  const io::Track& track = overview.track;
  const codecs::VideoFormat video = overview.video();
  std::string text = name_of(track.codec);
  if (!track.sample_entry.empty()) text += " (" + track.sample_entry + ')';
  if (video.width > 0) append(text, fmt::format("{}x{}", video.width, video.height));
  if (video.bit_depth > 0) append(text, fmt::format("{} bits", video.bit_depth));
  if (const int chroma = video.chroma_format; chroma > 0) {
    append(text, fmt::format("{}:{}:{}", chroma / 100, chroma / 10 % 10, chroma % 10));
  }
  if (const auto rate = video.frame_rate) {
    append(text,
           fmt::format("{:.5g} Hz", static_cast<double>(rate->numerator) / rate->denominator));
  }
  constexpr std::array scans{"progressive", "interlaced with the top field first",
                             "interlaced with the bottom field first",
                             "interlaced with a picture for each field",
                             "interlaced with a picture for each field"};
  if (overview.summary.pictures > 0) append(text, scans[static_cast<int>(overview.summary.fields)]);
  return text + changes_of(overview.summary.video);
}

std::string container_text(const io::Track& track) {
  std::string text = name_of(track.container);
  if (track.video_tracks > 1) {
    text += fmt::format(" with {} video tracks", track.video_tracks);
  }
  return text;
}

std::string length_text(const Summary& summary) {
  std::string text = counted(summary.pictures, "picture") + ", " + time_text(summary.duration());
  const double seconds = summary.seconds_shown();
  if (seconds > 0) {
    const double kilobits = static_cast<double>(summary.bytes) * 8 / 1000 / seconds;
    append(text,
           kilobits < 1000 ? rounded(kilobits) + " kb/s" : rounded(kilobits / 1000) + " Mb/s");
  }
  append(text, counted(summary.entry_points, "random access point"));
  if (summary.lead_in > 0) text += fmt::format("; {} skipped to reach the first", summary.lead_in);
  if (summary.hidden_at_start > 0) {
    text += fmt::format("; the edit list hides {} before the first", summary.hidden_at_start);
  }
  return text;
}

std::string signalling_rows(const Overview& overview) {
  if (overview.track.container == io::Container::elementary) return {};
  const io::Signalling& said = overview.track.signalling;
  std::string announced;
  std::string missing;
  for (const metadata::Format format : metadata::all_formats) {
    if (said.formats.test(index_of(format))) {
      append(announced, title_of(format));
    } else if (said.expressible.test(index_of(format)) && overview.summary.of(format).first) {
      append(missing, title_of(format));
    }
  }
  std::string claims = announced.empty() ? "" : "announces " + announced;
  if (!missing.empty()) append(claims, "does not announce " + missing, "; ");
  std::string details;
  for (const std::string& detail : said.details) append(details, detail, "; ");
  if (claims.empty()) return row("Signalling", details.empty() ? "none" : details);
  return row("Signalling", claims) + (details.empty() ? "" : row("", details));
}

std::string share_text(std::uint64_t part, std::uint64_t whole) {
  if (part == whole) return "every picture";
  // Rounded down, so that 100% is never claimed in error.
  const double percent = std::floor(1000 * static_cast<double>(part) / static_cast<double>(whole));
  return fmt::format("{} of {} pictures ({:g}%)", part, whole, percent / 10);
}

std::string form_rows(const Coverage& coverage) {
  if (coverage.forms.size() == 1) return row("  Form", coverage.forms.front().text);
  std::string text;
  std::uint64_t others = coverage.carried;
  for (const auto& [words, first_frame, pictures] : coverage.forms) {
    text +=
        row(text.empty() ? "  Forms" : "",
            fmt::format("{} from frame {}: {}", counted(pictures, "picture"), first_frame, words));
    others -= pictures;
  }
  return others == 0 ? text : text + row("", counted(others, "picture") + " with yet other forms");
}

std::string format_rows(metadata::Format format, const Summary& summary) {
  const Coverage& coverage = summary.of(format);
  std::string sent = "on " + share_text(coverage.carried, summary.pictures);
  if (coverage.first_frame > 0) append(sent, fmt::format("from frame {}", coverage.first_frame));
  if (coverage.in_force != coverage.carried) {
    append(sent, "in force on " + share_text(coverage.in_force, summary.pictures));
  }
  append(sent, coverage.changes == 0 ? "never changing" : counted(coverage.changes, "change"));
  const std::string text = '\n' + row(title_of(format), sent) + form_rows(coverage);

  const Light& light = coverage.light.light();
  std::string levels;
  if (light.min) append(levels, "minimum " + rounded(*light.min));
  if (light.average) append(levels, "average " + rounded(*light.average));
  if (light.max) append(levels, "maximum " + rounded(*light.max));
  return levels.empty() ? text : text + row("  Light", levels + " cd/m²");
}

std::string scene_rows(const Summary& summary, bool all) {
  if (summary.scene_count == 1) return '\n' + row("Scenes", "1, going by the metadata");
  constexpr std::string_view columns = "{:>18}{:>10}{:>14}{:>11}{:>10}{:>10}{}\n";
  const auto cell = [](std::optional<double> nits) { return nits ? rounded(*nits) : "-"; };
  std::string text =
      '\n' + row("Scenes", fmt::format("{}, going by the metadata", summary.scene_count)) +
      fmt::format(columns, "frame", "pictures", "start", "minimum", "average", "maximum", " cd/m²");
  const std::size_t shown = std::min(summary.scenes.size(), all ? SIZE_MAX : scenes_on_a_screen);
  for (const Scene& scene : std::span(summary.scenes).first(shown)) {
    const Light& light = scene.light.light();
    text += fmt::format(columns, scene.first_frame, scene.frames, time_text(scene.start),
                        cell(light.min), cell(light.average), cell(light.max), "");
  }
  if (shown == summary.scene_count) return text;
  return text + row("", fmt::format("and {} more{}", summary.scene_count - shown,
                                    all ? "" : ": --scenes lists them"));
}

std::string damage_rows(const Overview& overview) {
  const Damage& damage = overview.summary.damage;
  std::vector<std::string> lines = describe(damage.outages);
  const std::string account = describe(damage, overview.summary.pictures);
  if (!account.empty()) lines.push_back(account);
  std::string text;
  for (const std::string& line : lines) text += row(text.empty() ? "Damage" : "", line);
  if (!overview.faults.empty()) {
    text += row(text.empty() ? "Damage" : "  First", overview.faults.front());
  }
  return text.empty() ? "" : '\n' + text;
}

std::string screen_of(const Overview& overview, bool is_among_others) {
  const Summary& summary = overview.summary;
  const io::Service& service = overview.service;
  std::string text = overview.location + (is_among_others ? ", " + service.title() : "") + "\n\n" +
                     row("Container", container_text(overview.track));
  if (service.id && !service.name.empty() && !is_among_others) {
    text += row("Service", fmt::format("{} ({})", *service.id, service.name));
  }
  if (summary.pictures == 0) {
    return cli::printable(
        text + row("Video", service.reason.empty() ? "no picture was found" : service.reason) +
        signalling_rows(overview) + damage_rows(overview));
  }
  text += row("Video", video_text(overview)) + row("Length", length_text(summary));
  text += row("Colour", tracked_text(summary.colour) +
                            (summary.alternative_transfer ? "; the transfer is from SEI 147" : ""));
  text += row("Mastering", tracked_text(summary.mastering));
  text += row("Light level", tracked_text(summary.light_level));
  text += signalling_rows(overview);
  const std::vector<metadata::Format> found = summary.formats();
  for (const metadata::Format format : found) text += format_rows(format, summary);
  text += found.empty() ? '\n' + row("Dynamic", "no " + metadata::any_syntax_text())
                        : scene_rows(summary, overview.all_scenes);
  return cli::printable(text + damage_rows(overview));
}

}  // namespace

codecs::VideoFormat Overview::video() const {
  codecs::VideoFormat format =
      summary.video.first.value_or(codecs::VideoFormat{track.width, track.height});
  if (track.frame_rate) format.frame_rate = track.frame_rate;
  return format;
}

std::string to_text(std::span<const Overview> overviews) {
  std::string text;
  for (const Overview& overview : overviews) {
    append(text, screen_of(overview, overviews.size() > 1), "\n");
  }
  return text;
}

}  // namespace hdrcast::survey
