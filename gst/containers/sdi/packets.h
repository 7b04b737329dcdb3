// The user data of SMPTE ST 2108-1 ancillary packets: a run of frames, each with one SEI message.
#pragma once

#include "core/metadata/message.h"
#include "core/metadata/sei.h"

namespace hdrcast::sdi {

inline constexpr std::uint8_t did = 0x41;
inline constexpr std::uint8_t sdid = 0x0C;

// A packet has 255 bytes, of which the frame's header and the message's take two each.
inline constexpr std::size_t max_payload_size = 251;

// Table 3. Others are reserved.
enum class FrameType : std::uint8_t {
  mastering_display = 0,
  content_light_level = 1,
  st2094_10 = 2,
  sl_hdr1 = 6,
};

// Empty for the formats that ST 2108-1 cannot hold.
std::optional<FrameType> frame_type_of(metadata::Format format);

struct Frame {
  FrameType type{};
  Bytes data;

  // Empty for a reserved type. Throws syntax::Error if it is not the message that the type names.
  [[nodiscard]] std::optional<metadata::SeiMessage> message() const;

  bool operator==(const Frame&) const = default;
};

Frame frame_of(metadata::MasteringDisplay display);
Frame frame_of(const metadata::ContentLightLevel& level);
// In the form that SDI takes. Throws syntax::Error, naming the format, if it cannot hold it.
Frame frame_of(const metadata::MessagePtr& message);

// As few packets as keep every frame whole, and in order.
std::vector<Bytes> pack(std::span<const Frame> frames);
// Takes all packets of one picture. A frame may go on in the next packet.
std::vector<Frame> unpack(std::span<const Bytes> packets, std::vector<std::string>& faults);

}  // namespace hdrcast::sdi
