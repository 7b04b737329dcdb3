// The SEI message loop (H.264 7.3.2.3, H.265 7.3.2.4).
#pragma once

#include "core/metadata/format.h"

namespace hdrcast::metadata {

enum class SeiType : std::uint32_t {
  picture_timing = 1,
  registered_user_data = 4,
  unregistered_user_data = 5,
  recovery_point = 6,
  time_code = 136,
  mastering_display = 137,
  content_light_level = 144,
  alternative_transfer = 147,
};

struct SeiMessage {
  SeiType type{};
  Bytes payload;
  std::size_t missing = 0;  // Bytes that the message claims beyond the end of its NAL unit.

  // Empty unless it is dynamic HDR metadata, whole or not.
  [[nodiscard]] std::optional<Kind> kind() const;

  bool operator==(const SeiMessage&) const = default;
};

// For one picture. Real streams have about ten.
inline constexpr std::size_t max_sei_messages = 256;

// `body` is an SEI NAL unit after its header, still escaped. A cut message is the last one. Reading
// stops at the first message past the limit.
std::vector<SeiMessage> read_sei(ByteView body);
// The inverse. A cut message stays cut.
Bytes write_sei(std::span<const SeiMessage> messages);

}  // namespace hdrcast::metadata
