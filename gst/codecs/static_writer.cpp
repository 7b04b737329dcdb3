#include "codecs/static_writer.h"

#include <algorithm>
#include <cstdlib>

namespace hdrcast::codecs {
namespace {

using metadata::MasteringDisplay;

// The transfer that the VUI states for backward-compatible HLG (TS 103 433-1 table H.1).
constexpr int bt2020_transfer = 14;

bool is_known(int code) { return code != 0 && code != metadata::ColourCodes::unspecified; }

// The SDR transfers count as one, and unknown parts agree with anything.
bool same_light(const metadata::ColourCodes& a, const metadata::ColourCodes& b) {
  const auto family = [](int transfer) {
    return transfer == metadata::ColourCodes::pq || transfer == metadata::ColourCodes::hlg
               ? transfer
               : 1;
  };
  return (!is_known(a.transfer) || !is_known(b.transfer) ||
          family(a.transfer) == family(b.transfer)) &&
         (!is_known(a.primaries) || !is_known(b.primaries) || a.primaries == b.primaries);
}

// A VUI that says SDR may hide HLG, so meta that only repeats it proves nothing. SL-HDR1 does.
bool proves_sdr(const metadata::PictureMetadata& meta) {
  const int transfer = meta.colour.transfer;
  return transfer != metadata::ColourCodes::pq && transfer != metadata::ColourCodes::hlg &&
         (!meta.source || meta.standing(metadata::Format::sl_hdr1).in_force());
}

// The order in which a message lists its primaries does not make it another.
std::optional<MasteringDisplay> ordered(std::optional<MasteringDisplay> display) {
  if (display) display->display_primaries = in_standard_order(display->display_primaries);
  return display;
}

// GStreamer 1.28's av1parse rounds chromaticities down for its caps, which makes no other display.
bool same_but_for_rounding(const MasteringDisplay& a, const MasteringDisplay& b) {
  const auto close = [](const metadata::CodedChromaticity& p,
                        const metadata::CodedChromaticity& q) {
    return std::abs(p.x - q.x) <= 1 && std::abs(p.y - q.y) <= 1;
  };
  return std::ranges::equal(a.display_primaries, b.display_primaries, close) &&
         close(a.white_point, b.white_point) &&
         a.max_display_mastering_luminance == b.max_display_mastering_luminance &&
         a.min_display_mastering_luminance == b.min_display_mastering_luminance;
}

// So that the unit agrees with what is wanted.
SeiChanges changes_for(const AccessUnit& unit, const SequenceMetadata& wanted,
                       std::vector<std::string>& faults) {
  using metadata::SeiType;
  std::vector<std::string> known_faults;
  const SequenceMetadata carried = read_static(unit.carried_sei(), known_faults);
  SeiChanges changes;
  // An encoder goes on sending the values of its first caps.
  if (carried.mastering && !wanted.mastering) changes.drop.push_back(SeiType::mastering_display);
  if (carried.light_level && !wanted.light_level)
    changes.drop.push_back(SeiType::content_light_level);
  const auto is_due = [&](const auto& value, const auto& there) {
    return value && value != there && (unit.entry_point || there);
  };
  try {
    if (is_due(wanted.mastering, ordered(carried.mastering))) {
      changes.put.push_back(
          {SeiType::mastering_display, metadata::write(wanted.mastering.value())});
    }
  } catch (const syntax::Error& error) {
    faults.push_back(std::string("mastering display: ") + error.what());
  }
  if (is_due(wanted.light_level, carried.light_level)) {
    changes.put.push_back(
        {SeiType::content_light_level, metadata::write(wanted.light_level.value())});
  }
  if (is_due(wanted.preferred_transfer, carried.preferred_transfer)) {
    changes.put.push_back({SeiType::alternative_transfer, {metadata::ColourCodes::hlg}});
  }
  return changes;
}

}  // namespace

StaticWriter::Result StaticWriter::write(const AccessUnit& unit,
                                         const metadata::PictureMetadata& meta,
                                         const StatedSignal& stated, bool may_change,
                                         std::vector<std::string>& faults) {
  const bool relayed = unit.relays(meta);
  std::vector<std::string> known_faults;  // Whoever made the meta has reported these.
  const SequenceMetadata& coded = input_.follow(unit, relayed ? known_faults : faults);

  if (is_known(meta.colour.transfer)) known_as_sdr_ = proves_sdr(meta);
  metadata::ColourCodes colour = input_.colour();
  const bool says_hlg =
      coded.preferred_transfer == metadata::ColourCodes::hlg ||
      (colour.transfer == bt2020_transfer && stated.hlg) ||
      (colour.transfer != metadata::ColourCodes::pq && stated.force_hlg && !known_as_sdr_);
  if (says_hlg) colour.transfer = metadata::ColourCodes::hlg;

  Result result{.colour = colour,
                .meta_applies = relayed || same_light(meta.colour, colour),
                .known_as_sdr = known_as_sdr_};
  auto mastering = ordered(stated.mastering);
  if (const auto own = ordered(coded.mastering);
      relayed && mastering && own && same_but_for_rounding(*mastering, *own)) {
    mastering = own;
  }
  auto light_level = stated.light_level;
  if (!result.meta_applies) {
    // Stock converters leave the source's values in the caps.
    if (mastering == ordered(meta.mastering)) mastering.reset();
    if (light_level == meta.light_level) light_level.reset();
  }
  if (result.meta_applies && !relayed) {
    const bool read = meta.source.has_value();
    result.mastering = mastering_.choose_encoded(mastering, ordered(coded.mastering),
                                                 ordered(meta.mastering), read);
    light_level =
        light_level_.choose_encoded(light_level, coded.light_level, meta.light_level, read);
  } else {
    result.mastering = mastering_.choose(mastering, ordered(coded.mastering));
    light_level = light_level_.choose(light_level, coded.light_level);
  }

  result.is_waiting |=
      !sent_mastering_.settle(result.mastering, ordered(coded.mastering), may_change);
  result.is_waiting |= !sent_light_level_.settle(light_level, coded.light_level, may_change);

  const auto transfer = says_hlg ? std::optional(metadata::ColourCodes::hlg) : std::nullopt;
  result.changes = changes_for(
      unit,
      {.mastering = result.mastering, .light_level = light_level, .preferred_transfer = transfer},
      faults);
  return result;
}

void StaticWriter::forget_source() {
  input_ = {};
  known_as_sdr_ = false;
  mastering_.forget_source();
  light_level_.forget_source();
}

}  // namespace hdrcast::codecs
