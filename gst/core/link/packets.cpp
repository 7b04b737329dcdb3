#include "core/link/packets.h"

#include "core/link/infoframes.h"
#include "core/link/vivid_packets.h"

namespace hdrcast::link {
namespace {

using metadata::Format;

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
  } else if (type == hdr10plus_vsif) {
    read_hdr10plus_vsif(parts[0], result);
  } else {
    read_extended_infoframe(type, parts[0], result);
  }
}

}  // namespace

const char* name_of(PacketType type) {
  return std::array{"static-infoframe",   "vivid-vsif",      "vivid-emds",
                    "hdr10plus-vsif",     "gpmi-static",     "gpmi-dynamic",
                    "extended-st2094-10", "extended-sl-hdr", "extended-st2094-40"}
      .at(static_cast<std::size_t>(type));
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
  if (message && message->kind.format == Format::hdr10plus && display.hdr10plus) {
    packets.push_back(write_hdr10plus_vsif(std::get<hdr10plus::Metadata>(message->fields)));
  } else if (message) {
    packets.push_back(write_extended_infoframe(*message, signalling.statics.mastering));
  }
  return packets;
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
