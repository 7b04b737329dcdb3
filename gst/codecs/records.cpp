#include "codecs/records.h"

#include <gst/codecparsers/gstav1parser.h>

#include <algorithm>
#include <memory>

#include "codecs/av1/obu.h"
#include "codecs/h266/sequence.h"
#include "core/base/table.h"
#include "core/base/walker.h"

namespace hdrcast::codecs {
namespace {

using syntax::BitWriter;
using Sets = std::vector<Bytes>;

constexpr std::uint8_t reserved = 0xFF;
constexpr int length_size_minus_1 = 3;

// The types of the VPS and the PPS lie on either side. H.264 has no VPS.
int sps_type_of(Id codec) {
  if (codec == Id::h264) return 7;
  return codec == Id::h265 ? 33 : 15;
}

int chroma_idc_of(const VideoFormat& format) {
  constexpr std::array formats{400, 420, 422};
  return static_cast<int>(std::ranges::find(formats, format.chroma_format) - formats.begin());
}

Sets of_type(Id codec, const Sets& sets, int type) {
  Sets found;
  std::ranges::copy_if(sets, std::back_inserter(found),
                       [&](const Bytes& nal) { return nal_type_of(codec, nal) == type; });
  return found;
}

void write_bytes(BitWriter& bits, ByteView bytes) {
  for (const std::uint8_t byte : bytes) bits.write(byte, 8);
}

// After reserved bits that fill its byte.
void write_low(BitWriter& bits, int value, int width) {
  bits.write(reserved, 8 - width);
  bits.write(value, width);
}

void write_list(BitWriter& bits, const Sets& nals, int count_width) {
  if (nals.size() >> count_width != 0) throw syntax::Error("it has too many parameter sets");
  bits.write(nals.size(), count_width);
  for (const Bytes& nal : nals) {
    if (nal.size() > 0xFFFF) throw syntax::Error("a parameter set is longer than 65535 bytes");
    bits.write(nal.size(), 16);
    write_bytes(bits, nal);
  }
}

void write_arrays(BitWriter& bits, Id codec, const Sets& sets, bool complete) {
  std::vector<Sets> arrays;
  for (const int step : {-1, 0, 1})
    arrays.push_back(of_type(codec, sets, sps_type_of(codec) + step));
  std::erase(arrays, Sets());
  bits.write(arrays.size(), 8);
  for (const Sets& array : arrays) {
    bits.write(complete ? 1 : 0, 1);
    bits.write(nal_type_of(codec, array.front()), 7);
    write_list(bits, array, 16);
  }
}

// 5.3.3.1
void write_avc(BitWriter& bits, const Sets& sets, ByteView sps, const VideoFormat& format) {
  bits.write(1, 8);
  write_bytes(bits, sps.subspan(1, 3));  // Profile, constraints and level.
  write_low(bits, length_size_minus_1, 2);
  bits.write(reserved, 3);
  write_list(bits, of_type(Id::h264, sets, sps_type_of(Id::h264)), 5);
  write_list(bits, of_type(Id::h264, sets, sps_type_of(Id::h264) + 1), 8);
  if (const int profile = sps[1]; profile == 66 || profile == 77 || profile == 88) return;
  write_low(bits, chroma_idc_of(format), 2);
  write_low(bits, format.bit_depth - 8, 3);
  write_low(bits, format.bit_depth - 8, 3);
  bits.write(0, 8);  // No SPS extensions.
}

// 8.3.3.1. Zeros say that segmentation, parallelism and the frame rate are unknown.
void write_hevc(BitWriter& bits, ByteView sps, const VideoFormat& format) {
  bits.write(1, 8);
  write_bytes(bits, sps.subspan(3, 12));  // The general part of profile_tier_level().
  bits.write(0xF000, 16);
  write_low(bits, 0, 2);
  write_low(bits, chroma_idc_of(format), 2);
  write_low(bits, format.bit_depth - 8, 3);
  write_low(bits, format.bit_depth - 8, 3);
  bits.write(0, 18);
  bits.write((sps[2] >> 1 & 7) + 1, 3);  // Temporal layers,
  bits.write(sps[2], 1);                 // and whether they are nested.
  bits.write(length_size_minus_1, 2);
}

// 11.2.4.2, with no constraint flags and no levels for the sub-layers.
void write_vvc(BitWriter& bits, ByteView escaped_sps, const VideoFormat& format) {
  const vvc::Profile profile = vvc::read_sequence_set(escaped_sps).profile;
  const int sublayers = (escaped_sps[3] >> 5) + 1;
  const bool has_profile = profile.idc != 0;
  write_low(bits, length_size_minus_1 << 1 | (has_profile ? 1 : 0), 3);
  if (!has_profile) return;
  bits.write(sublayers, 12);  // After an output layer set of 0.
  bits.write(chroma_idc_of(format), 4);
  bits.write(format.bit_depth - 8, 3);
  bits.write(reserved, 5);
  bits.write(1, 8);  // num_bytes_constraint_info
  bits.write(profile.idc << 1 | (profile.high_tier ? 1 : 0), 8);
  bits.write(profile.level_idc, 8);
  bits.write(profile.frame_only ? 0x80 : 0, 8);
  if (sublayers > 1) bits.write(0, 8);
  bits.write(profile.sub_profiles.size(), 8);
  for (const std::uint32_t idc : profile.sub_profiles) bits.write(idc, 32);
  for (const int value : {format.width, format.height, 0}) bits.write(value, 16);
}

}  // namespace

int nal_type_of(Id codec, ByteView nal) {
  if (codec == Id::h264) return nal[0] & 31;
  if (codec == Id::h265) return nal[0] >> 1 & 63;
  return nal.size() > 1 ? nal[1] >> 3 : 0;
}

bool is_parameter_set(Id codec, ByteView nal) {
  const int step = nal_type_of(codec, nal) - sps_type_of(codec);
  return step <= 1 && step >= (codec == Id::h264 ? 0 : -1);
}

std::vector<metadata::SeiMessage> prefix_sei_in(Id codec, ByteView nal) {
  const int type = value_for<int>(codec, {{Id::h264, 6}, {Id::h265, 39}, {Id::h266, 23}});
  if (nal.size() < 3 || nal_type_of(codec, nal) != type) return {};
  return metadata::read_sei(nal.subspan(codec == Id::h264 ? 1 : 2));
}

Bytes delimiter_for(Id codec, ByteView nal, bool random_access) {
  if (codec == Id::h264) return {0x09, 0xF0};
  const std::uint8_t temporal_id_plus1 = nal.size() > 1 ? nal[1] & 7 : 1;
  if (codec == Id::h265) return {0x46, temporal_id_plus1, 0x50};
  return {0x00, static_cast<std::uint8_t>(0xA0 | temporal_id_plus1),
          static_cast<std::uint8_t>(random_access ? 0xA8 : 0x28)};
}

DecoderConfiguration read_record(Id codec, ByteView record) {
  if (codec == Id::h264) return read_avc_configuration(record);
  return codec == Id::h265 ? read_hevc_configuration(record) : read_vvc_configuration(record);
}

Bytes make_record(Id codec, const Sets& parameter_sets, const VideoFormat& format, bool complete) {
  const Sets sequence_sets = of_type(codec, parameter_sets, sps_type_of(codec));
  const Bytes sps = sequence_sets.empty() ? Bytes() : unescape(sequence_sets.front());
  if (sps.size() < (codec == Id::h265 ? 15 : 4)) {
    throw syntax::Error("it has no whole sequence parameter set");
  }
  BitWriter bits;
  if (codec == Id::h264) write_avc(bits, parameter_sets, sps, format);
  if (codec == Id::h265) write_hevc(bits, sps, format);
  if (codec == Id::h266) write_vvc(bits, sequence_sets.front(), format);
  if (codec != Id::h264) write_arrays(bits, codec, parameter_sets, complete);
  return bits.bytes();
}

// AV1 Codec ISO Media File Format Binding, 2.3.3.
Bytes make_av1_record(ByteView temporal_unit) {
  const av1::Obus obus = av1::split_obus(temporal_unit);
  const auto found = std::ranges::find(obus.units, av1::ObuType::sequence_header, &av1::Obu::type);
  if (found == obus.units.end()) return {};
  const std::unique_ptr<GstAV1Parser, decltype(&gst_av1_parser_free)> parser(gst_av1_parser_new(),
                                                                             gst_av1_parser_free);
  Bytes payload(found->payload.begin(), found->payload.end());
  GstAV1OBU obu{.header = {.obu_type = GST_AV1_OBU_SEQUENCE_HEADER},
                .obu_type = GST_AV1_OBU_SEQUENCE_HEADER,
                .data = payload.data(),
                .obu_size = static_cast<guint32>(payload.size())};
  GstAV1SequenceHeaderOBU header;
  if (gst_av1_parser_parse_sequence_header_obu(parser.get(), &obu, &header) != GST_AV1_PARSER_OK) {
    return {};
  }
  const GstAV1ColorConfig& colour = header.color_config;
  BitWriter bits;
  bits.write(0x81, 8);
  bits.write(header.seq_profile, 3);
  bits.write(header.operating_points[0].seq_level_idx, 5);
  bits.write(header.operating_points[0].seq_tier, 1);
  bits.write(header.bit_depth > 8 ? 1 : 0, 1);
  bits.write(header.bit_depth == 12 ? 1 : 0, 1);
  bits.write(colour.mono_chrome, 1);
  bits.write(colour.subsampling_x, 1);
  bits.write(colour.subsampling_y, 1);
  bits.write(colour.chroma_sample_position, 2);
  bits.write(0, 8);
  write_bytes(bits, av1::write_obu(found->type, found->extension, payload));
  return bits.bytes();
}

}  // namespace hdrcast::codecs
