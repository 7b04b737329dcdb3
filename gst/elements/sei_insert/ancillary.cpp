#include "elements/sei_insert/ancillary.h"

#include <gst/video/video.h>

#include <algorithm>

#include "core/base/big_endian.h"

namespace hdrcast::elements::sei_insert {
namespace {

using metadata::SeiMessage;
using metadata::SeiType;

constexpr auto captions_prefix =
    std::to_array<std::uint8_t>({0xB5, 0, 0x31, 'G', 'A', '9', '4', 3});
constexpr auto bars_prefix = std::to_array<std::uint8_t>({0xB5, 0, 0x31, 'G', 'A', '9', '4', 6});
constexpr auto afd_prefix = std::to_array<std::uint8_t>({0xB5, 0, 0x31, 'D', 'T', 'G', '1'});

constexpr std::size_t triplet_size = 3;
constexpr std::size_t most_triplets = 31;
constexpr std::uint8_t marker_bits = 0xFF;
constexpr std::uint8_t valid_in_field_1 = 0xFC;
constexpr std::uint8_t valid_in_field_2 = 0xFD;

// The ccdata_section of a caption distribution packet (SMPTE ST 334-2).
ByteView cc_data_in(ByteView packet) {
  constexpr std::size_t header_size = 7;
  constexpr std::size_t time_code_size = 5;
  constexpr std::uint8_t ccdata_id = 0x72;
  if (packet.size() < header_size) return {};
  const std::size_t at = header_size + ((packet[4] & 0x80) != 0 ? time_code_size : 0);
  if (packet.size() < at + 2 || packet[at] != ccdata_id) return {};
  const ByteView rest = packet.subspan(at + 2);
  return rest.first(std::min(rest.size(), triplet_size * (packet[at + 1] & most_triplets)));
}

Bytes triplets_of(const GstVideoCaptionMeta& meta) {
  ByteView data(meta.data, meta.size);
  if (meta.caption_type == GST_VIDEO_CAPTION_TYPE_CEA708_CDP) data = cc_data_in(data);
  const bool are_pairs = meta.caption_type == GST_VIDEO_CAPTION_TYPE_CEA608_RAW;
  const std::size_t step = are_pairs ? 2 : triplet_size;
  Bytes triplets;
  for (; data.size() >= step; data = data.subspan(step)) {
    std::uint8_t kind = are_pairs ? valid_in_field_1 : data[0];
    if (meta.caption_type == GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A) {
      kind = (data[0] & 0x80) != 0 ? valid_in_field_1 : valid_in_field_2;
    }
    triplets.insert(triplets.end(), {kind, data[step - 2], data[step - 1]});
  }
  return triplets;
}

// Each field may bring a meta. But parsers and depayloaders also copy one, and SDI can have the
// same captions as CEA-708 and as CEA-608, so only the different ones of the fullest type count.
Bytes captions_of(GstBuffer* buffer) {
  for (const auto type :
       {GST_VIDEO_CAPTION_TYPE_CEA708_RAW, GST_VIDEO_CAPTION_TYPE_CEA708_CDP,
        GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A, GST_VIDEO_CAPTION_TYPE_CEA608_RAW}) {
    std::vector<Bytes> parts;
    Bytes all;
    gpointer state = nullptr;
    while (GstMeta* found =
               gst_buffer_iterate_meta_filtered(buffer, &state, GST_VIDEO_CAPTION_META_API_TYPE)) {
      const auto& meta = *reinterpret_cast<GstVideoCaptionMeta*>(found);
      if (meta.caption_type != type) continue;
      Bytes part = triplets_of(meta);
      if (std::ranges::count(parts, part) == 0)
        append_bytes(all, parts.emplace_back(std::move(part)));
    }
    if (!all.empty()) return all;
  }
  return {};
}

SeiMessage user_data(ByteView prefix, std::initializer_list<ByteView> parts) {
  SeiMessage message{SeiType::registered_user_data, {prefix.begin(), prefix.end()}};
  for (const ByteView part : parts) append_bytes(message.payload, part);
  return message;
}

// Flags for the top, bottom, left and right bar, and for each that is set two ones and 14 bits.
Bytes bar_data(const GstVideoBarMeta& bars) {
  Bytes data{static_cast<std::uint8_t>(bars.is_letterbox ? 0xCF : 0x3F)};
  for (const guint edge : {bars.bar_data1, bars.bar_data2}) append_number(data, 0xC000 | edge, 2);
  data.push_back(marker_bits);
  return data;
}

}  // namespace

std::vector<SeiMessage> lacking_user_data(GstBuffer* buffer, const codecs::AccessUnit& unit) {
  const auto lacks = [&](ByteView prefix) {
    return std::ranges::none_of(unit.sei, [&](const SeiMessage& message) {
      return message.type == SeiType::registered_user_data &&
             std::ranges::mismatch(prefix, message.payload).in1 == prefix.end();
    });
  };
  std::vector<SeiMessage> messages;
  const Bytes captions = lacks(captions_prefix) ? captions_of(buffer) : Bytes();
  for (ByteView rest = captions; !rest.empty();) {
    constexpr std::uint8_t to_be_processed = 0xC0;
    const std::size_t count = std::min(rest.size() / triplet_size, most_triplets);
    const Bytes head{static_cast<std::uint8_t>(to_be_processed | count), marker_bits};
    messages.push_back(
        user_data(captions_prefix, {head, rest.first(count * triplet_size), Bytes{marker_bits}}));
    rest = rest.subspan(count * triplet_size);
  }
  if (const auto* afd = gst_buffer_get_video_afd_meta(buffer); afd && lacks(afd_prefix)) {
    constexpr std::uint8_t has_active_format = 0x41;
    messages.push_back(user_data(
        afd_prefix, {Bytes{has_active_format, static_cast<std::uint8_t>(0xF0 | afd->afd)}}));
  }
  if (const auto* bars = gst_buffer_get_video_bar_meta(buffer); bars && lacks(bars_prefix)) {
    messages.push_back(user_data(bars_prefix, {bar_data(*bars)}));
  }
  return messages;
}

std::optional<codecs::TimeCode> time_code_of(GstBuffer* buffer) {
  const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer);
  if (!meta) return std::nullopt;
  const GstVideoTimeCode& time = meta->tc;
  // A parser marks the parts that its stream left out with numbers out of range.
  if (time.hours > 23 || time.minutes > 59 || time.seconds > 59 || time.frames > UINT8_MAX)
    return std::nullopt;
  return {{time.hours, time.minutes, time.seconds, time.frames,
           (time.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0}};
}

}  // namespace hdrcast::elements::sei_insert
