// The InfoFrames of CTA-861 and HDMI. Readers add to `result`, and throw syntax::Error.
#pragma once

#include "core/link/packets.h"

namespace hdrcast::link {

void require_size(ByteView packet, std::size_t size);

// Fields are filled up with zeros.
Bytes write_vendor_infoframe(std::uint32_t oui, ByteView fields);
// Gives the 24 bytes behind the OUI.
ByteView read_vendor_infoframe(std::uint32_t oui, ByteView packet);

Packet write_static_infoframe(colour::Transfer transfer, const metadata::StaticMetadata& statics);
void read_static_infoframe(ByteView packet, Signalling& result);

// For SL-HDR and ST 2094.
Packet write_extended_infoframe(const metadata::Message& message,
                                const std::optional<metadata::MasteringDisplay>& mastering);
void read_extended_infoframe(PacketType type, ByteView data, Signalling& result);

}  // namespace hdrcast::link
