#include "codecs/nal_codec.h"

#include <algorithm>

#include "codecs/limits.h"

namespace hdrcast::codecs {
namespace {

void note_excess(const NalUnits& nals, ByteView access_unit, AccessUnit& unit) {
  if (nals.units.size() <= max_nal_units) return;
  unit.add_damage("NAL unit", nals.units.back().data() - access_unit.data(),
                  "it is past the limit of " + std::to_string(max_nal_units) +
                      " for a picture, and the rest are not read");
}

}  // namespace

void NalCodec::configure(ByteView record) {
  length_size_.reset();
  declared_sei_.clear();
  if (record.empty()) return;
  const DecoderConfiguration configuration = read_configuration(record);
  length_size_ = configuration.length_size;
  reading_ = record;
  AccessUnit declared;
  for (const ByteView nal : configuration.nals.units) read_nal(nal, declared);
  declared_sei_ = std::move(declared.sei);
  // A muxer may have put the first picture's dynamic metadata here too.
  std::erase_if(declared_sei_, [](const metadata::SeiMessage& message) {
    return message.type == metadata::SeiType::registered_user_data || message.missing > 0;
  });
}

AccessUnit NalCodec::read_head(ByteView access_unit) {
  const auto ends_head = [&](ByteView nal) { return is_slice(nal); };
  const NalUnits nals = length_size_ ? split_length_prefixed(access_unit, *length_size_)
                                     : split_byte_stream(access_unit, ends_head, 2 * telling_bytes);
  reading_ = access_unit;
  AccessUnit unit{.damaged = nals.damaged, .layout = {.length_size = length_size_}};
  note_excess(nals, access_unit, unit);
  for (const ByteView nal : nals.units) read_nal(nal, unit);
  if (!nals.units.empty() && is_delimiter(nals.units.front())) {
    unit.layout.delimiter_end = extent_of(nals.units.front()).end();
  }
  if (!length_size_ && unit.fingerprint) {
    unit.layout.tail = extent_of(nals.units.back()).offset;
    // An end of sequence must not be missed. It is short, and comes last.
    constexpr std::size_t ending_size = 16;
    const ByteView ending = access_unit.last(std::min(access_unit.size(), ending_size));
    if (!split_byte_stream(ending).units.empty()) read_tail(access_unit, unit);
  }
  if (unit.picture && unit.picture->starts_sequence) {
    unit.sei.insert(unit.sei.begin(), declared_sei_.begin(), declared_sei_.end());
    unit.declared_sei = declared_sei_.size();
  }
  return unit;
}

void NalCodec::read_tail(ByteView access_unit, AccessUnit& unit) {
  const auto tail = std::exchange(unit.layout.tail, std::nullopt);
  if (!tail) return;
  reading_ = access_unit;
  const NalUnits nals = split_byte_stream(access_unit.subspan(*tail));
  note_excess(nals, access_unit, unit);
  const std::size_t leading_sei = unit.sei.size();
  for (const ByteView nal : nals.units) read_nal(nal, unit);
  unit.trailing_sei = unit.sei.size() - leading_sei;
}

Extent NalCodec::extent_of(ByteView nal) const {
  return {static_cast<std::size_t>(nal.data() - reading_.data()), nal.size()};
}

void NalCodec::add_sei(ByteView nal, std::size_t header_size, AccessUnit& unit) const {
  unit.layout.sei_header_size = header_size;
  unit.layout.sei_nals.push_back(extent_of(nal));
  if (unit.sei.size() <= metadata::max_sei_messages) {
    std::ranges::move(metadata::read_sei(nal.subspan(header_size)), std::back_inserter(unit.sei));
  }
}

void NalCodec::add_parameter_set(ByteView nal, ParameterSet set, AccessUnit& unit) const {
  if (unit.layout.picture_start) return;
  set.nal = extent_of(nal);
  unit.layout.parameter_sets.push_back(set);
}

void NalCodec::mark_picture(ByteView nal, std::initializer_list<std::uint8_t> sei_header,
                            AccessUnit& unit) const {
  if (unit.layout.picture_start) return;
  unit.layout.picture_start = extent_of(nal).offset;
  unit.layout.new_sei_header = sei_header;
}

void NalCodec::mark_slice(ByteView nal, bool random_access, AccessUnit& unit) {
  if (unit.fingerprint) return;
  unit.fingerprint = fingerprint_of(nal);
  unit.entry_point =
      random_access || std::ranges::count(unit.sei, metadata::SeiType::recovery_point,
                                          &metadata::SeiMessage::type) > 0;
}

}  // namespace hdrcast::codecs
