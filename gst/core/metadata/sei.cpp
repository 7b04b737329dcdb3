#include "core/metadata/sei.h"

#include <algorithm>

namespace hdrcast::metadata {
namespace {

constexpr std::uint8_t stop_byte = 0x80;

// A type or size: a run of FF bytes and a last byte, all added up.
std::size_t take_number(ByteView& rest) {
  std::size_t value = 0;
  while (!rest.empty()) {
    const std::uint8_t byte = rest.front();
    rest = rest.subspan(1);
    value += byte;
    if (byte != 0xFF) break;
  }
  return value;
}

void append_number(Bytes& bytes, std::size_t value) {
  bytes.insert(bytes.end(), value / 0xFF, 0xFF);
  bytes.push_back(value % 0xFF);
}

// Some encoders leave out the stop byte. Framing then takes the zeros that static metadata often
// ends with for padding, so they have to be put back.
bool lost_only_zeros(const SeiMessage& message) {
  constexpr std::size_t last_field_size = 4;
  const bool is_static =
      message.type == SeiType::mastering_display || message.type == SeiType::content_light_level;
  // A peak of 1000 cd/m² happens to end in the stop byte's value.
  return is_static && (message.missing == last_field_size ||
                       (message.missing < last_field_size && !message.payload.empty() &&
                        message.payload.back() != stop_byte));
}

}  // namespace

std::optional<Kind> SeiMessage::kind() const {
  return type == SeiType::registered_user_data ? recognise(payload) : std::nullopt;
}

std::vector<SeiMessage> read_sei(ByteView body) {
  const Bytes rbsp = unescape(body);
  std::size_t content = rbsp.size();
  while (content > 0 && rbsp[content - 1] == 0) --content;
  if (content > 0 && rbsp[content - 1] == stop_byte) --content;

  std::vector<SeiMessage> messages;
  for (ByteView rest = rbsp;
       rbsp.size() - rest.size() < content && messages.size() <= max_sei_messages;) {
    const auto type = static_cast<SeiType>(take_number(rest));
    const std::size_t size = take_number(rest);
    const ByteView payload = rest.first(std::min(size, rest.size()));
    rest = rest.subspan(payload.size());

    SeiMessage message{type, Bytes(payload.begin(), payload.end()), size - payload.size()};
    if (lost_only_zeros(message)) {
      message.payload.resize(size);
      message.missing = 0;
    }
    messages.push_back(std::move(message));
  }
  return messages;
}

Bytes write_sei(std::span<const SeiMessage> messages) {
  Bytes rbsp;
  for (const SeiMessage& message : messages) {
    append_number(rbsp, static_cast<std::size_t>(message.type));
    append_number(rbsp, message.payload.size() + message.missing);
    rbsp.insert(rbsp.end(), message.payload.begin(), message.payload.end());
  }
  // What is left of a cut message has taken in the unit's own ending.
  const bool has_ending = !messages.empty() && messages.back().missing > 0 && rbsp.back() != 0;
  if (!has_ending) rbsp.push_back(stop_byte);
  return escape(rbsp);
}

}  // namespace hdrcast::metadata
