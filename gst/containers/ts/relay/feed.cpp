#include "containers/ts/relay/feed.h"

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
  framer_ = codecs::Framer(codec);
  codec_ = codecs::make_codec(codec);
  reader_ = {};
  marks_.clear();
  added_ = 0;
  transfer_ = colour::Transfer::sdr;
}

void Feed::add(const PesPiece& piece, std::uint64_t place, Time arrival) {
  if (piece.kind != PesPiece::Kind::inside) return;
  if (piece.starts || marks_.empty()) {
    if (!marks_.empty() && marks_.back().at == added_) marks_.pop_back();
    marks_.push_back({.at = added_, .place = place, .arrival = arrival});
  }
  if (piece.stamps) marks_.back().stamps = piece.stamps;
  framer_.add(piece.data);
  added_ += piece.data.size();
}

std::optional<Unit> Feed::next() {
  const auto framed = framer_.next();
  if (!framed) return std::nullopt;
  Unit unit = make_unit(framed->data, *codec_, reader_);
  passed_ -= unit.passed;
  frames_ = unit.number;
  transfer_ = unit.transfer;
  take_marks(*framed, unit);
  unit.rate = unit.coded.format.frame_rate.value_or(stepped_rate_);
  return unit;
}

// The stream's own readers must see each unit once, and whole.
Unit Feed::unfinished() {
  codecs::StreamReader reader;
  Unit unit = make_unit(framer_.held(), *codecs::make_codec(id_), reader);
  passed_ = unit.data->size();
  // Before its first slice, an SEI message may be cut.
  if (!unit.coded.fingerprint) unit.stripping.clear();
  return unit;
}

std::optional<Time> Feed::arrival() const {
  if (framer_.held().empty()) return std::nullopt;
  const auto after = std::ranges::upper_bound(marks_, framer_.offset(), {}, &Mark::at);
  return (after == marks_.begin() ? after : std::prev(after))->arrival;
}

Unit Feed::make_unit(ByteView data, codecs::Codec& codec, codecs::StreamReader& reader) const {
  Unit unit{.codec = id_,
            .data = std::make_shared<const Bytes>(data.begin(), data.end()),
            .passed = std::min(passed_, data.size()),
            .coded = codec.read_head(data),
            .transfer = transfer_};
  unit.number = frames_ + (unit.is_frame() ? 1 : 0);
  if (strip_.any()) {
    std::vector<std::string> faults;
    codec.read_tail(data, unit.coded);
    unit.stripping = codec.edit(data, unit.coded, {.strip = strip_}, faults).splices;
  }
  if (unit.coded.picture) {
    unit.transfer = transfer_of(reader.read(unit.coded, {}).metadata.colour);
    reader.timeline().take_settled();
  }
  return unit;
}

// A PES packet's stamps are those of the first unit that starts in it (H.222.0 2.4.3.7).
void Feed::take_marks(const codecs::Framer::Unit& framed, Unit& unit) {
  const std::uint64_t start =
      framed.offset + std::min(codecs::find_start_code(framed.data, 0), framed.data.size() - 1);
  while (marks_.size() > 1 && marks_[1].at <= start) marks_.pop_front();
  unit.stamps = std::exchange(marks_.front().stamps, {});
  unit.place = marks_.front().place;
  unit.arrival = marks_.front().arrival;

  const Mark& following = marks_.back();
  if (!unit.stamps || !following.stamps || following.at != framed.offset + framed.data.size())
    return;
  const std::chrono::duration<double> step = following.stamps->dts - unit.stamps->dts;
  if (step.count() <= 0 || step.count() > 1) return;
  const double units_a_frame = unit.coded.first_field || !unit.is_frame() ? 2 : 1;
  stepped_rate_ = codecs::to_fraction(1 / (units_a_frame * step.count())).value_or(stepped_rate_);
}

}  // namespace hdrcast::ts::relay
