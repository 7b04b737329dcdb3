#include "containers/ts/relay/feed.h"

#include "codecs/own_units.h"
#include "codecs/pacer.h"

namespace hdrcast::ts::relay {
namespace {

colour::Transfer transfer_of(const metadata::ColourCodes& colour) {
  if (colour.transfer == metadata::ColourCodes::pq) return colour::Transfer::pq;
  return colour.transfer == metadata::ColourCodes::hlg ? colour::Transfer::hlg
                                                       : colour::Transfer::sdr;
}

}  // namespace

void Feed::restart(codecs::Id codec) {
  id_ = codec;
  codec_ = codecs::make_codec(codec);
  reader_ = {};
  transfer_ = colour::Transfer::sdr;
}

Unit Feed::read(const UnitCutter::Unit& cut) {
  Unit unit = make_unit(cut.data, *codec_, reader_);
  passed_ -= unit.passed;
  frames_ = unit.number;
  transfer_ = unit.transfer;
  unit.stamps = cut.stamps;
  // A picture that comes twice or late does not fit either, and does no such harm.
  const bool is_newer = cut.stamps && std::exchange(dts_, cut.stamps->dts) < cut.stamps->dts;
  unit.lacks_start = unit.lacks_start && is_newer;
  unit.ends_damage = unit.coded.idr && unit.coded.entry_point && std::exchange(is_damaged_, false);
  is_damaged_ = is_damaged_ || !cut.faults.empty();
  unit.place = cut.offset;
  if (cut.duration) {
    const int units_in_a_frame = unit.coded.first_field || !unit.coded.is_frame() ? 2 : 1;
    const std::chrono::duration<double> period = units_in_a_frame * *cut.duration;
    stepped_rate_ = codecs::to_fraction(1 / period.count()).value_or(stepped_rate_);
  }
  unit.rate = unit.coded.format.frame_rate.value_or(stepped_rate_);
  return unit;
}

// The stream's own readers must see each unit once, and whole.
Unit Feed::read_unfinished(ByteView start) {
  codecs::StreamReader reader;
  Unit unit = make_unit(start, *codecs::make_codec(id_), reader);
  passed_ = start.size();
  // Before its first slice, an SEI message may be cut.
  if (!unit.coded.fingerprint) unit.stripping.clear();
  return unit;
}

Unit Feed::make_unit(ByteView data, codecs::Codec& codec, codecs::StreamReader& reader) const {
  Unit unit{.codec = id_,
            .data = std::make_shared<const Bytes>(data.begin(), data.end()),
            .passed = std::min(passed_, data.size()),
            .coded = codec.read_head(data),
            .transfer = transfer_};
  unit.number = frames_ + (unit.coded.is_frame() ? 1 : 0);
  // H.265 may have a message behind its slices.
  if (strip_.any() || id_ == codecs::Id::h265) codec.read_tail(data, unit.coded);
  if (strip_.any()) {
    std::vector<std::string> faults;
    unit.kept = essential_in(unit.coded, strip_);
    unit.stripping = codec.edit(data, unit.coded, {.strip = strip_ & ~unit.kept}, faults).splices;
  }
  if (const auto& picture = unit.coded.picture) {
    unit.lacks_start =
        unit.coded.is_frame() && !unit.coded.entry_point && !reader.timeline().fits(*picture);
    unit.metadata = reader.read(unit.coded, {}).metadata;
    unit.transfer = transfer_of(unit.metadata.colour);
    reader.timeline().take_settled();
  }
  return unit;
}

}  // namespace hdrcast::ts::relay
