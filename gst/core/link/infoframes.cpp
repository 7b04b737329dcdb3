#include "core/link/infoframes.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/link/bytes.h"
#include "core/metadata/sei.h"

namespace hdrcast::link {
namespace {

using colour::Transfer;
using metadata::Format;
using metadata::MasteringDisplay;
using metadata::SeiType;

// Type, version and length.
using InfoFrameHeader = std::array<std::uint8_t, 3>;
constexpr InfoFrameHeader vendor_header{0x81, 1, 27};
constexpr InfoFrameHeader mastering_header{0x87, 1, 26};
constexpr std::size_t checksum_place = 3;

constexpr std::uint8_t pq_eotf = 2;
constexpr std::uint8_t hlg_eotf = 3;
constexpr std::uint8_t sei_stop_byte = 0x80;

Bytes write_infoframe(const InfoFrameHeader& header, ByteView data) {
  Bytes packet(checksum_place + 1 + header[2]);
  std::ranges::copy(header, packet.begin());
  std::ranges::copy(data, packet.begin() + checksum_place + 1);
  packet[checksum_place] = -byte_sum(packet);
  return packet;
}

// A receiver chip hands over whole packets, so bytes may follow the length.
ByteView read_infoframe(const InfoFrameHeader& header, ByteView packet) {
  packet = packet.first(std::min<std::size_t>(packet.size(), checksum_place + 1 + header[2]));
  require_size(packet, checksum_place + 1 + header[2]);
  if (!std::ranges::equal(packet.first(header.size()), header)) {
    throw syntax::Error("the header is " + to_hex(packet.first(header.size())) + " and not " +
                        to_hex(header));
  }
  if (byte_sum(packet) != 0) {
    throw syntax::Error("the packet " + checksum_complaint(packet, packet[checksum_place]));
  }
  return packet.subspan(checksum_place + 1);
}

std::optional<PacketType> extended_type_of(Format format) {
  const int type = definition_of(format).hdmi_type;
  if (type == 1) return PacketType::extended_st2094_10;
  if (type == 2) return PacketType::extended_sl_hdr;
  return type == 4 ? std::optional(PacketType::extended_st2094_40) : std::nullopt;
}

}  // namespace

void require_size(ByteView packet, std::size_t size) {
  if (packet.size() == size) return;
  throw syntax::Error(std::string(packet.size() < size ? "the packet is cut: it" : "the packet") +
                      " has " + std::to_string(packet.size()) + " bytes and not " +
                      std::to_string(size));
}

Bytes write_vendor_infoframe(std::uint32_t oui, ByteView fields) {
  Bytes data;
  append_little_endian(data, oui, oui_size);
  data.insert(data.end(), fields.begin(), fields.end());
  return write_infoframe(vendor_header, data);
}

ByteView read_vendor_infoframe(std::uint32_t oui, ByteView packet) {
  const ByteView data = read_infoframe(vendor_header, packet);
  if (little_endian(data.first(oui_size)) != oui) {
    throw syntax::Error("the packet has another vendor's OUI, " + to_hex(data.first(oui_size)));
  }
  return data.subspan(oui_size);
}

Packet write_static_infoframe(Transfer transfer, const metadata::StaticMetadata& statics) {
  const MasteringDisplay display = statics.mastering.value_or(MasteringDisplay{});
  const auto level = statics.light_level.value_or(metadata::ContentLightLevel{});
  Bytes data{transfer == Transfer::hlg ? hlg_eotf : pq_eotf, 0};
  const auto append = [&](std::int64_t word) {
    append_little_endian(data, std::clamp<std::int64_t>(word, 0, 0xFFFF), 2);
  };
  const auto [green, blue, red] = display.display_primaries;
  for (const auto [x, y] : {green, blue, red, display.white_point}) {
    append(x);
    append(y);
  }
  append(std::llround(display.peak_nits()));
  append(display.min_display_mastering_luminance);
  append(level.max_content_light_level);
  append(level.max_pic_average_light_level);
  return {PacketType::static_infoframe, write_infoframe(mastering_header, data)};
}

void read_static_infoframe(ByteView packet, Signalling& result) {
  const ByteView data = read_infoframe(mastering_header, packet);
  const std::uint8_t eotf = data[0] & 7;
  if (eotf != pq_eotf && eotf != hlg_eotf) return;
  result.mode = Mode::hdr;
  result.transfer = eotf == pq_eotf ? Transfer::pq : Transfer::hlg;
  std::array<int, 12> words{};
  for (std::size_t i = 0; i < words.size(); ++i)
    words[i] = little_endian(data.subspan(2 + 2 * i, 2));
  const auto point = [&](int i) {
    return metadata::CodedChromaticity{words[2 * i], words[2 * i + 1]};
  };
  // Zeros stand for what is not known.
  if (words[8] > 0) {
    result.statics.mastering =
        MasteringDisplay{metadata::in_standard_order({point(0), point(1), point(2)}), point(3), 0,
                         static_cast<std::uint32_t>(words[9])}
            .with_peak(words[8]);
  }
  if (words[10] > 0 || words[11] > 0) result.statics.light_level = {words[10], words[11]};
}

// G.3 joins whole sei_message()s, with no NAL unit around them.
Packet write_extended_infoframe(const metadata::Message& message,
                                const std::optional<MasteringDisplay>& mastering) {
  const PacketType type = extended_type_of(message.kind.format).value();
  if (type != PacketType::extended_sl_hdr) return {type, message.payload};
  std::vector<metadata::SeiMessage> messages{{SeiType::registered_user_data, message.payload}};
  if (mastering) {
    messages.push_back(
        {SeiType::mastering_display, write_fields(*mastering, syntax::Strictness::lenient)});
  }
  Bytes data = unescape(metadata::write_sei(messages));
  data.pop_back();  // The stop byte.
  return {type, std::move(data)};
}

void read_extended_infoframe(PacketType type, ByteView data, Signalling& result) {
  Bytes payload(data.begin(), data.end());
  if (type == PacketType::extended_sl_hdr) {
    payload.push_back(sei_stop_byte);
    for (auto& sei : metadata::read_sei(escape(std::exchange(payload, {})))) {
      if (sei.missing > 0) throw syntax::Error("an SEI message is cut");
      if (sei.type == SeiType::mastering_display) {
        result.statics.mastering = metadata::read_mastering_display(sei.payload);
      } else if (sei.kind()) {
        payload = std::move(sei.payload);
      }
    }
  }
  auto message = metadata::read_message(payload, result.statics.mastering);
  if (!message || extended_type_of(message->kind.format) != type) {
    throw syntax::Error("it holds no message of its format");
  }
  result.mode = Mode::receiver;
  result.message = std::move(message);
}

}  // namespace hdrcast::link
