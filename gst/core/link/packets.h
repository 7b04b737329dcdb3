// What goes over the link beside one picture, written and read.
#pragma once

#include "core/link/mode.h"
#include "core/metadata/message.h"

namespace hdrcast::link {

// The order gives HdrcastLinkPacketType in the C API: add at the end.
enum class PacketType : std::uint8_t {
  // HDMI packets, from HB0 on.
  static_infoframe,  // Dynamic Range and Mastering. 30 bytes.
  vivid_vsif,        // T/UWA 005.2-1 table 14. 31 bytes.
  vivid_emds,        // Table 15. Three of 31 bytes.
  hdr10plus_vsif,    // 31 bytes.
  // GPMI packets of 40 bytes, from HB0 to CRC3.
  gpmi_static,   // Table 17.
  gpmi_dynamic,  // Tables 18 and 19. Two.
  // The data bytes of an HDR Dynamic Metadata Extended InfoFrame of type 1, 2 or 4.
  extended_st2094_10,
  extended_sl_hdr,  // TS 103 433-1 G.3.
  extended_st2094_40,
};

// As in JSON: "vivid-emds".
inline const char* name_of(PacketType type) {
  return std::array{"static-infoframe",   "vivid-vsif",      "vivid-emds",
                    "hdr10plus-vsif",     "gpmi-static",     "gpmi-dynamic",
                    "extended-st2094-10", "extended-sl-hdr", "extended-st2094-40"}
      .at(static_cast<std::size_t>(type));
}

struct Packet {
  PacketType type{};
  Bytes bytes;

  bool operator==(const Packet&) const = default;
};

using Packets = std::vector<Packet>;

// What a format supplies if it has a vendor-specific block and InfoFrame on HDMI.
struct VendorLink {
  std::uint32_t oui;
  PacketType type;
  VendorBlock (*read_block)(std::uint8_t byte);
  Bytes (*write_fields)(const metadata::Message& message);
  Bytes (*read_payload)(ByteView fields);  // The T.35 message that they amount to.
};

// Null if it has none.
const VendorLink* vendor_link_of(metadata::Format format);

// What packets say about their picture.
struct Signalling {
  Mode mode = Mode::sdr;
  colour::Transfer transfer = colour::Transfer::sdr;
  metadata::MessagePtr message;  // In mode receiver, and only then.
  metadata::StaticMetadata statics;
  double graphics_level = 0;  // In cd/m², or 0 for none. Only HDR Vivid's metadata has room for it.
};

// The display decides the interface, and whether a vendor's InfoFrame is used.
Packets write_packets(const Signalling& signalling, const Display& display);

// For a picture that was scaled after it got its packets. One that cannot be read stays as it is.
Packet scaled(const Packet& packet, const metadata::Scaling& scaling);

// The packets of one picture, in the order of the link. The message is the one that they amount to.
// Throws syntax::Error, naming the packet, for a wrong size, header, checksum or CRC.
Signalling read_packets(std::span<const Packet> packets);

}  // namespace hdrcast::link
