#include "core/link/packets.h"

#include "core/formats/registry.h"
#include "core/link/infoframes.h"
#include "core/link/vivid_packets.h"

namespace hdrcast::link {
namespace {

using metadata::Format;

const VendorLink* vendor_of(PacketType type) {
  for (const Format format : metadata::all_formats) {
    if (const VendorLink* vendor = vendor_link_of(format); vendor && vendor->type == type)
      return vendor;
  }
  return nullptr;
}

void read_packets_of_type(PacketType type, std::span<const ByteView> parts, Signalling& result) {
  using enum PacketType;
  if (type == vivid_emds || type == gpmi_dynamic) {
    read_vivid_dynamic(type, parts, result);
    return;
  }
  if (parts.size() > 1) throw syntax::Error("a picture has more than one");
  if (type == static_infoframe) {
    read_static_infoframe(parts[0], result);
  } else if (type == vivid_vsif || type == gpmi_static) {
    read_vivid_monitor(type, parts[0], result);
  } else if (const VendorLink* vendor = vendor_of(type)) {
    const ByteView fields = read_vendor_infoframe(vendor->oui, parts[0]);
    result.message = metadata::read_message(vendor->read_payload(fields));
    result.mode = Mode::receiver;
  } else {
    read_extended_infoframe(type, parts[0], result);
  }
}

}  // namespace

const VendorLink* vendor_link_of(Format format) {
  return formats::hook<&formats::Row::vendor_link>(format);
}

Packets write_packets(const Signalling& signalling, const Display& display) {
  if (signalling.mode == Mode::monitor) return {write_vivid_monitor(display.interface)};
  const metadata::MessagePtr message =
      signalling.mode == Mode::receiver ? signalling.message : nullptr;
  // HDR Vivid's packets state the transfer function themselves (11.3.1).
  if (message && message->kind.format == Format::hdr_vivid) {
    return write_vivid_dynamic(signalling, display);
  }
  Packets packets;
  if (signalling.transfer != colour::Transfer::sdr) {
    packets.push_back(write_static_infoframe(signalling.transfer, signalling.statics));
  }
  if (message && display.vendors.contains(message->kind.format)) {
    const VendorLink& vendor = *vendor_link_of(message->kind.format);
    packets.push_back(
        {vendor.type, write_vendor_infoframe(vendor.oui, vendor.write_fields(*message))});
  } else if (message) {
    // TS 103 433-1 G.3 takes the syntax of Annex A, also from H.264.
    const metadata::MessagePtr sent = in_form(message, metadata::Form::hevc);
    packets.push_back(write_extended_infoframe(*sent, signalling.statics.mastering));
  }
  return packets;
}

// Only the packets that are whole T.35 payloads can name places.
Packet scaled(const Packet& packet, const metadata::Scaling& scaling) {
  try {
    const metadata::MessagePtr message = metadata::read_message(packet.bytes);
    return message ? Packet{packet.type, scaled(message, scaling)->payload} : packet;
  } catch (const syntax::Error&) {
    return packet;
  }
}

Signalling read_packets(std::span<const Packet> packets) {
  Signalling result;
  // In the order of the types, so that static metadata is known before any message that needs it.
  for (int code = 0; code <= static_cast<int>(PacketType::extended_st2094_40); ++code) {
    const auto type = static_cast<PacketType>(code);
    std::vector<ByteView> parts;
    for (const Packet& packet : packets) {
      if (packet.type == type) parts.emplace_back(packet.bytes);
    }
    try {
      if (!parts.empty()) read_packets_of_type(type, parts, result);
    } catch (const syntax::Error& error) {
      throw syntax::Error(std::string(name_of(type)) + ": " + error.what());
    }
  }
  return result;
}

}  // namespace hdrcast::link
