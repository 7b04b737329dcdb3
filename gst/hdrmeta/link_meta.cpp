// The link meta's GType and functions.
#include <bit>

#include "hdrmeta/link_content.h"
#include "hdrmeta/scaling_meta.h"

using hdrcast::link::Mode;
using hdrcast::link::PacketType;
using hdrcast::meta::edit_link;
using hdrcast::meta::find_link;
using hdrcast::meta::LinkMeta;

static_assert(static_cast<int>(Mode::sdr) == HDRCAST_LINK_MODE_SDR);
static_assert(static_cast<int>(PacketType::extended_st2094_40) ==
              HDRCAST_LINK_PACKET_EXTENDED_ST2094_40);

GType hdrcast_link_meta_api_get_type() {
  // With any further tag, a scaler or a change of layout before the sink would drop the meta.
  static std::array<const gchar*, 2> tags{GST_META_TAG_VIDEO_STR, nullptr};
  static const GType type = gst_meta_api_type_register("HdrcastLinkMetaAPI", tags.data());
  return type;
}

const GstMetaInfo* hdrcast_link_meta_get_info() {
  static const GstMetaInfo* const info = gst_meta_register(
      HDRCAST_LINK_META_API_TYPE, "HdrcastLinkMeta", sizeof(LinkMeta),
      [](GstMeta* meta, gpointer, GstBuffer* buffer) -> gboolean {
        hdrcast::meta::listen_for_scaling(buffer);
        std::construct_at(&static_cast<LinkMeta*>(meta)->content);
        return TRUE;
      },
      [](GstMeta* meta, GstBuffer*) { std::destroy_at(&static_cast<LinkMeta*>(meta)->content); },
      [](GstBuffer* target, GstMeta* meta, GstBuffer*, GQuark, gpointer) noexcept -> gboolean {
        edit_link(target) = static_cast<LinkMeta*>(meta)->content;
        if (const auto* scaling = hdrcast::meta::scaling_of(target)) {
          for (auto& packet : edit_link(target).packets) packet = scaled(packet, *scaling);
        }
        return TRUE;
      });
  return info;
}

HdrcastLinkMode hdrcast_buffer_get_link_mode(GstBuffer* buffer) {
  g_return_val_if_fail(GST_IS_BUFFER(buffer), HDRCAST_LINK_MODE_NONE);
  const auto* content = find_link(buffer);
  return content ? static_cast<HdrcastLinkMode>(content->mode) : HDRCAST_LINK_MODE_NONE;
}

const guint8* hdrcast_buffer_get_link_packet(GstBuffer* buffer, guint index,
                                             HdrcastLinkPacketType* type, gsize* size) {
  g_return_val_if_fail(GST_IS_BUFFER(buffer) && size, nullptr);
  *size = 0;
  const auto* content = find_link(buffer);
  if (!content || index >= content->packets.size()) return nullptr;
  const hdrcast::link::Packet& packet = content->packets[index];
  if (type) *type = static_cast<HdrcastLinkPacketType>(packet.type);
  *size = packet.bytes.size();
  return packet.bytes.data();
}

void hdrcast_buffer_add_link_packet(GstBuffer* buffer, HdrcastLinkPacketType type,
                                    const guint8* packet, gsize size) {
  g_return_if_fail(GST_IS_BUFFER(buffer) && gst_buffer_is_writable(buffer));
  g_return_if_fail(packet && size > 0);
  g_return_if_fail(std::bit_cast<unsigned>(type) <= HDRCAST_LINK_PACKET_EXTENDED_ST2094_40);
  edit_link(buffer).packets.push_back({static_cast<PacketType>(type), {packet, packet + size}});
}
