#include "containers/mp4/configuration.h"

#include "codecs/av1/metadata.h"
#include "codecs/av1/obu.h"
#include "codecs/records.h"
#include "core/base/big_endian.h"

namespace hdrcast::mp4 {
namespace {

constexpr std::size_t nal_header_size = 2;
constexpr std::size_t field_size = 2;  // Of a unit's length, and of an array's count.

bool is_among(const metadata::SeiMessage& message, metadata::FormatSet set) {
  const auto kind = message.kind();
  return kind && set[index_of(kind->format)];
}

// Empty if nothing is left of the unit.
Bytes sei_without(codecs::Id codec, ByteView nal, metadata::FormatSet gone) {
  std::vector<metadata::SeiMessage> messages = prefix_sei_in(codec, nal);
  if (std::erase_if(messages, [&](const metadata::SeiMessage& m) { return is_among(m, gone); }) ==
      0) {
    return {nal.begin(), nal.end()};
  }
  if (messages.empty()) return {};
  Bytes rest(nal.begin(), nal.begin() + nal_header_size);
  append_bytes(rest, metadata::write_sei(messages));
  return rest;
}

// An array is a type, a count, and its units, each behind its length.
Bytes arrays_without(codecs::Id codec, ByteView body, metadata::FormatSet gone) {
  constexpr std::size_t hevc_array_count_at = 22;
  const codecs::NalUnits nals = read_record(codec, body).nals;
  if (nals.damaged) return {body.begin(), body.end()};

  Bytes result;
  std::size_t done = 0;
  std::size_t total_at = 0;
  for (const ByteView nal : nals.units) {
    const std::size_t length_at = nal.data() - body.data() - field_size;
    append_bytes(result, body.subspan(done, length_at - done));
    if (length_at > done) total_at = result.size() - field_size;
    done = length_at + field_size + nal.size();

    const Bytes kept = sei_without(codec, nal, gone);
    if (!kept.empty()) {
      append_number(result, kept.size(), field_size);
      append_bytes(result, kept);
      continue;
    }
    const auto count = std::span(result).subspan(total_at, field_size);
    put_number(count, number_in(count) - 1);
    if (codec == codecs::Id::h265 && number_in(count) == 0) {
      result.resize(total_at - 1);
      --result[hevc_array_count_at];
    }
  }
  append_bytes(result, body.subspan(done));
  return result;
}

bool is_among(const codecs::av1::Obu& obu, metadata::FormatSet set) {
  if (obu.type != codecs::av1::ObuType::metadata) return false;
  try {
    const auto message = codecs::av1::read_metadata(obu.payload);
    return message && is_among(*message, set);
  } catch (const syntax::Error&) {
    return false;
  }
}

Bytes obus_without(ByteView body, metadata::FormatSet gone) {
  const ByteView fields = body.first(std::min<std::size_t>(4, body.size()));
  const ByteView data = body.subspan(fields.size());
  const codecs::av1::Obus obus = codecs::av1::split_obus(data);
  Bytes result(fields.begin(), fields.end());
  for (const codecs::av1::Obu& obu : obus.units) {
    if (!is_among(obu, gone))
      append_bytes(result, data.subspan(obu.extent.offset, obu.extent.size));
  }
  append_bytes(result, data.subspan(obus.end()));
  return result;
}

}  // namespace

Bytes without_formats(codecs::Id codec, ByteView record, metadata::FormatSet gone) {
  if (codec == codecs::Id::h265 || codec == codecs::Id::h266)
    return arrays_without(codec, record, gone);
  return codec == codecs::Id::av1 ? obus_without(record, gone)
                                  : Bytes(record.begin(), record.end());
}

}  // namespace hdrcast::mp4
