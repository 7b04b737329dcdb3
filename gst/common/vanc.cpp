#include "common/vanc.h"

#include <algorithm>
#include <stdexcept>

#include "containers/sdi/line.h"
#include "containers/sdi/packets.h"

namespace hdrcast::common {
namespace {

constexpr const char* damage = "ST 2108-1: a packet does not match its checksum";

// The whole packet, with parity bits and checksum, as GStreamer's encoder puts it on a line.
sdi::Words encode(ByteView user_data) {
  constexpr int width = 1280;
  const std::unique_ptr<GstVideoVBIEncoder, decltype(&gst_video_vbi_encoder_free)> encoder(
      gst_video_vbi_encoder_new(GST_VIDEO_FORMAT_v210, width), gst_video_vbi_encoder_free);
  Bytes v210(sdi::Line::size_of(width));
  gst_video_vbi_encoder_add_ancillary(encoder.get(), FALSE, sdi::did, sdi::sdid, user_data.data(),
                                      user_data.size());
  gst_video_vbi_encoder_write_line(encoder.get(), v210.data());
  sdi::Words words = sdi::Line(v210, width).first_channel();
  words.resize(sdi::packet_header_words + user_data.size() + 1);
  return words;
}

}  // namespace

VancRows::VancRows(GstBuffer* buffer, const GstVideoInfo& info, GstMapFlags access) {
  if (!gst_video_frame_map(&frame_, &info, buffer, access)) {
    throw std::runtime_error("A buffer does not hold the frame that the caps describe.");
  }
}

std::span<std::uint8_t> VancRows::row(int index) const {
  auto* const first = static_cast<std::uint8_t*>(frame_.data[0]);
  return {first + std::ptrdiff_t{index} * frame_.info.stride[0],
          sdi::Line::size_of(frame_.info.width)};
}

void VancRows::blank(int count) const {
  // Rounded up, so that a last group of fewer than six pixels is blank too.
  const sdi::Line line(frame_.info.width + 5);
  for (int index = 0; index < count; ++index) line.write_to(row(index));
}

std::vector<Bytes> VancRows::read(int count, std::vector<std::string>& faults) const {
  // GStreamer's parser hides a damaged packet, and gives up on a line at a stray word.
  std::vector<Bytes> packets;
  for (int index = 0; index < count; ++index) {
    for (const sdi::Words& packet : sdi::Line(row(index), frame_.info.width).remove_hdr_packets()) {
      if (auto user_data = sdi::user_data_of(packet)) {
        packets.push_back(std::move(*user_data));
      } else {
        faults.emplace_back(damage);
      }
    }
  }
  return packets;
}

std::size_t VancRows::write(int count, std::span<const Bytes> packets) const {
  std::size_t written = 0;
  for (int index = 0; index < count; ++index) {
    sdi::Line line(row(index), frame_.info.width);
    line.remove_hdr_packets();
    while (written < packets.size() && line.append(encode(packets[written]))) ++written;
    line.write_to(row(index));
  }
  return written;
}

#if GST_CHECK_VERSION(1, 24, 0)

std::vector<Bytes> take_ancillary_meta(GstBuffer* buffer, std::vector<std::string>& faults) {
  std::vector<GstAncillaryMeta*> ours;
  gpointer state = nullptr;
  while (GstAncillaryMeta* meta = gst_buffer_iterate_ancillary_meta(buffer, &state)) {
    if ((meta->DID & 0xFF) == sdi::did && (meta->SDID_block_number & 0xFF) == sdi::sdid) {
      ours.push_back(meta);
    }
  }
  std::vector<Bytes> packets;
  for (GstAncillaryMeta* meta : ours) {
    Bytes packet(meta->data, meta->data + (meta->data_count & 0xFF));
    // Some sources keep only eight bits of each word, and those of the sum do not depend on more.
    if (!packet.empty() && (encode(packet).back() ^ meta->checksum) & 0xFF) {
      faults.emplace_back(damage);
    } else {
      packets.push_back(std::move(packet));
    }
    gst_buffer_remove_meta(buffer, &meta->meta);
  }
  return packets;
}

void add_ancillary_meta(GstBuffer* buffer, std::span<const Bytes> packets, unsigned line,
                        bool interlaced) {
  for (const Bytes& packet : packets) {
    const sdi::Words words = encode(packet);
    GstAncillaryMeta* meta = gst_buffer_add_ancillary_meta(buffer);
    meta->field = interlaced ? GST_ANCILLARY_META_FIELD_INTERLACED_FIRST
                             : GST_ANCILLARY_META_FIELD_PROGRESSIVE;
    meta->line = line;
    meta->DID = words[3];
    meta->SDID_block_number = words[4];
    meta->data_count = words[5];
    meta->data = static_cast<guint16*>(
        g_memdup2(&words[sdi::packet_header_words], packet.size() * sizeof(guint16)));
    meta->checksum = words.back();
  }
}

#else

std::vector<Bytes> take_ancillary_meta(GstBuffer*, std::vector<std::string>&) { return {}; }
void add_ancillary_meta(GstBuffer*, std::span<const Bytes>, unsigned, bool) {}

#endif

}  // namespace hdrcast::common
