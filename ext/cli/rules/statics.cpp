#include "cli/rules/statics.h"

#include <fmt/core.h>

#include "cli/survey/words.h"
#include "core/colour/transfer.h"
#include "core/review/listing.h"

namespace hdrcast::rules {
namespace {

void check_values(const metadata::MasteringDisplay& display, io::Place place, Findings& findings) {
  for (const survey::Breach& breach : survey::list_fields(display).breaches) {
    findings.add("static-range", breach.field, breach.text, place);
  }
  const std::string range =
      fmt::format("the mastering display goes from {} to {}", survey::rounded(display.black_nits()),
                  survey::nits_text(display.peak_nits()));
  // A peak of 0 stands for unknown.
  if (display.peak_nits() > 0 && display.black_nits() >= display.peak_nits()) {
    findings.add("static-range", "min_display_mastering_luminance", range, place);
  } else if (display.peak_nits() < 5 || display.peak_nits() > colour::pq_peak) {
    findings.add("static-implausible", "mastering display", range, place);
  }
}

void check_values(const metadata::ContentLightLevel& level, io::Place place, Findings& findings) {
  const auto [peak, average] = level;
  if (peak > colour::pq_peak || (peak > 0 && average > peak)) {
    findings.add("static-implausible", "content light level", survey::describe(level), place);
  }
}

bool has_vivid(const io::Picture& picture) {
  return picture.metadata.formats().test(index_of(metadata::Format::hdr_vivid));
}

// One of the two messages, as it stands at a picture.
template <class T>
struct Presence {
  const char* name;
  std::optional<T> in_force;
  std::optional<T> sent;
  bool is_habit = false;      // The stream has shown that its encoder repeats static metadata.
  bool in_container = false;  // A player of the file has it wherever it starts.
};

template <class T>
void check_presence(const Presence<T>& now, std::optional<T>& last_sent, const io::Picture& picture,
                    Findings& findings) {
  const auto report = [&](RuleId rule, const char* what) {
    findings.add(rule, now.name, fmt::format("{} {}", what, now.name), picture.place());
  };
  if (now.sent) {
    if (last_sent && last_sent != now.sent && !picture.unit.entry_point) {
      report("static-changes", "a picture inside a sequence changes the");
    }
    last_sent = now.sent;
    return;
  }
  if (!picture.unit.entry_point) return;
  // Such an encoder stops only for a programme that has none.
  if (now.is_habit && picture.unit.idr && !now.in_force) last_sent.reset();
  if (last_sent && picture.unit.idr && has_vivid(picture)) {
    report("vivid-static-at-idr", "the IDR picture does not repeat the");
  } else if (last_sent && !now.in_container) {
    report("static-at-random-access", "the random access point does not repeat the");
  } else if (!now.in_force && (has_vivid(picture) ||
                               picture.metadata.colour.transfer == metadata::ColourCodes::pq)) {
    report("static-missing", "the sequence has no");
  }
  if (!now.in_force) last_sent.reset();
}

}  // namespace

void StaticRules::add(const io::Track& track, const io::Picture& picture, Findings& findings) {
  const metadata::PictureMetadata& metadata = picture.metadata;
  // Another signal is another programme, which need not have what the last one had.
  if (const std::pair signal(picture.unit.colour, picture.unit.format);
      picture.unit.picture && std::exchange(signal_, signal) != signal) {
    last_sent_ = {};
  }
  std::vector<std::string> known_faults;
  const auto sent = codecs::read_static(picture.unit.carried_sei(), known_faults);
  const auto all = codecs::read_static(picture.unit.sei, known_faults);
  if (!sent.mastering && all.mastering) declared_.mastering = all.mastering;
  if (!sent.light_level && all.light_level) declared_.light_level = all.light_level;

  const metadata::StaticMetadata in_force{metadata.mastering, metadata.light_level};
  if (picture.unit.entry_point || judged_ != in_force) {
    if (in_force.mastering) check_values(*in_force.mastering, picture.place(), findings);
    if (in_force.light_level) check_values(*in_force.light_level, picture.place(), findings);
    judged_ = in_force;
  }

  if (picture.unit.idr && (sent.mastering || sent.light_level)) ++repeats_;
  const metadata::StaticMetadata& boxed = track.signalling.statics;
  check_presence({"mastering display", metadata.mastering, sent.mastering, repeats_ > 1,
                  boxed.mastering || declared_.mastering},
                 last_sent_.mastering, picture, findings);
  check_presence({"content light level", metadata.light_level, sent.light_level, repeats_ > 1,
                  boxed.light_level || declared_.light_level},
                 last_sent_.light_level, picture, findings);

  if (sent.preferred_transfer && picture.alternative_transfer &&
      sent.preferred_transfer != picture.unit.colour.transfer) {
    last_sent_.preferred_transfer = sent.preferred_transfer;
  } else if (picture.unit.entry_point && !all.preferred_transfer && last_sent_.preferred_transfer) {
    findings.add("static-at-random-access", "alternative transfer",
                 "the random access point does not repeat the alternative transfer",
                 picture.place());
    // Once it has lapsed, this may be an SDR programme, which needs none.
    if (!picture.alternative_transfer) last_sent_.preferred_transfer.reset();
  }
}

}  // namespace hdrcast::rules
