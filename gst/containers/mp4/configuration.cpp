#include "containers/mp4/configuration.h"

#include "codecs/av1/metadata.h"
#include "codecs/av1/obu.h"
#include "codecs/nal.h"

namespace hdrcast::mp4 {
namespace {

constexpr std::size_t nal_header_size = 2;
constexpr std::size_t field_size = 2;  // Of a unit's length, and of an array's count.

bool is_among(const metadata::SeiMessage& message, metadata::FormatSet set) {
  const auto kind = message.kind();
  return kind && set[index_of(kind->format)];
}

bool is_prefix_sei(FourCc type, ByteView nal) {
  if (nal.size() <= nal_header_size) return false;
  return type == "hvcC"_cc ? nal[0] >> 1 == 39 : nal[1] >> 3 == 23;
}

// Empty if nothing is left of the unit.
Bytes sei_without(ByteView nal, metadata::FormatSet gone) {
  std::vector<metadata::SeiMessage> messages = metadata::read_sei(nal.subspan(nal_header_size));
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
Bytes arrays_without(FourCc type, ByteView body, metadata::FormatSet gone) {
  constexpr std::size_t hevc_array_count_at = 22;
  const bool is_hevc = type == "hvcC"_cc;
  const codecs::NalUnits nals =
      (is_hevc ? codecs::read_hevc_configuration : codecs::read_vvc_configuration)(body).nals;
  if (nals.damaged) return {body.begin(), body.end()};

  Bytes result;
  std::size_t done = 0;
  std::size_t total_at = 0;
  for (const ByteView nal : nals.units) {
    const std::size_t length_at = nal.data() - body.data() - field_size;
    append_bytes(result, body.subspan(done, length_at - done));
    if (length_at > done) total_at = result.size() - field_size;
    done = length_at + field_size + nal.size();

    const Bytes kept =
        is_prefix_sei(type, nal) ? sei_without(nal, gone) : Bytes(nal.begin(), nal.end());
    if (!kept.empty()) {
      append_number(result, kept.size(), field_size);
      append_bytes(result, kept);
      continue;
    }
    const auto count = std::span(result).subspan(total_at, field_size);
    put_number(count, number_in(count) - 1);
    if (is_hevc && number_in(count) == 0) {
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

Bytes without_formats(FourCc type, ByteView body, metadata::FormatSet gone) {
  if (type == "hvcC"_cc || type == "vvcC"_cc) return arrays_without(type, body, gone);
  if (type == "av1C"_cc) return obus_without(body, gone);
  return {body.begin(), body.end()};
}

}  // namespace hdrcast::mp4
