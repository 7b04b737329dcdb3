#include "containers/sdi/packets.h"

#include <algorithm>

#include "core/formats/st2094_10/syntax.h"

namespace hdrcast::sdi {
namespace {

using metadata::Format;

constexpr std::size_t max_packet_size = 255;
constexpr std::size_t header_size = 2;  // Of a frame and of a message: a type and a size.

void append(Bytes& bytes, auto type, ByteView body) {
  bytes.push_back(static_cast<std::uint8_t>(type));
  bytes.push_back(static_cast<std::uint8_t>(body.size()));
  std::ranges::copy(body, std::back_inserter(bytes));
}

std::optional<metadata::SeiType> sei_type_of(FrameType type) {
  switch (type) {
    case FrameType::mastering_display:
      return metadata::SeiType::mastering_display;
    case FrameType::content_light_level:
      return metadata::SeiType::content_light_level;
    case FrameType::st2094_10:
    case FrameType::sl_hdr1:
      return metadata::SeiType::registered_user_data;
  }
  return std::nullopt;
}

Frame framed(FrameType type, ByteView payload) {
  Frame frame{type};
  append(frame.data, sei_type_of(type).value(), payload);
  return frame;
}

// ST 2094-10 goes in ATSC's wrapper, with its marker bits. SDI is switched between any two
// pictures, so SL-HDR must not persist.
Bytes payload_for_sdi(const metadata::MessagePtr& message) {
  const auto* held = message->find<st2094_10::Data>();
  if (!held) return metadata::in_form(message, metadata::Form::single_picture)->payload;
  st2094_10::Data data = *held;
  data.itu_t_t35_provider_code = st2094_10::ga94_wrapper;
  return st2094_10::write(std::move(data), syntax::Strictness::lenient);
}

}  // namespace

std::optional<FrameType> frame_type_of(Format format) {
  const auto type = definition_of(format).sdi_frame_type;
  return type ? std::optional(FrameType{*type}) : std::nullopt;
}

std::optional<metadata::SeiMessage> Frame::message() const {
  const auto expected = sei_type_of(type);
  if (!expected) return std::nullopt;
  const std::string subject =
      "ST 2108-1: the frame of type " + std::to_string(static_cast<int>(type));
  if (data.size() < header_size || metadata::SeiType{data[0]} != *expected) {
    throw syntax::Error(subject + " lacks its SEI payloadType");
  }
  if (data[1] > data.size() - header_size) {
    throw syntax::Error(subject + " is shorter than its SEI payloadSize");
  }
  const ByteView payload = ByteView(data).subspan(header_size, data[1]);
  return metadata::SeiMessage{*expected, Bytes(payload.begin(), payload.end())};
}

Frame frame_of(metadata::MasteringDisplay display) {
  display.display_primaries = metadata::in_standard_order(display.display_primaries);
  return framed(FrameType::mastering_display, write(display));
}

Frame frame_of(const metadata::ContentLightLevel& level) {
  return framed(FrameType::content_light_level, write(level));
}

Frame frame_of(const metadata::MessagePtr& message) {
  const std::string name = name_of(message->kind.format);
  const auto type = frame_type_of(message->kind.format);
  if (!type) throw syntax::Error(name + ": ST 2108-1 has no frame type for it");
  const Bytes payload = payload_for_sdi(message);
  if (payload.size() > max_payload_size) {
    throw syntax::Error(name + ": the payload has " + std::to_string(payload.size()) +
                        " bytes, and ST 2108-1 holds " + std::to_string(max_payload_size));
  }
  return framed(*type, payload);
}

std::vector<Bytes> pack(std::span<const Frame> frames) {
  std::vector<Bytes> packets;
  for (const Frame& frame : frames) {
    Bytes bytes;
    append(bytes, frame.type, frame.data);
    if (packets.empty() || packets.back().size() + bytes.size() > max_packet_size) {
      packets.emplace_back();
    }
    // Only a frame that came in two packets can be too long for one.
    for (const std::uint8_t byte : bytes) {
      if (packets.back().size() == max_packet_size) packets.emplace_back();
      packets.back().push_back(byte);
    }
  }
  return packets;
}

std::vector<Frame> unpack(std::span<const Bytes> packets, std::vector<std::string>& faults) {
  Bytes joined;
  for (const Bytes& packet : packets) std::ranges::copy(packet, std::back_inserter(joined));
  std::vector<Frame> frames;
  for (ByteView rest = joined; !rest.empty();) {
    if (rest.size() < header_size || rest[1] > rest.size() - header_size) {
      faults.push_back("ST 2108-1: the frame of type " + std::to_string(rest[0]) +
                       " runs past the last packet");
      break;
    }
    const ByteView data = rest.subspan(header_size, rest[1]);
    frames.push_back({FrameType{rest[0]}, Bytes(data.begin(), data.end())});
    rest = rest.subspan(header_size + data.size());
  }
  return frames;
}

}  // namespace hdrcast::sdi
