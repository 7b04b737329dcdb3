// One dynamic metadata message of any format: its T.35 bytes, and what they say.
#pragma once

#include <memory>
#include <variant>

#include "core/formats/hdr10plus/syntax.h"
#include "core/formats/slhdr/syntax.h"
#include "core/formats/st2094_10/syntax.h"
#include "core/formats/vivid/syntax.h"
#include "core/metadata/format.h"

namespace hdrcast::metadata {

// The longest SL-HDR message has under 1700 bytes; real messages of any format, under 200.
inline constexpr std::size_t max_payload_size = 16384;

// What a message does to its format's metadata, in output order.
enum class Effect : std::uint8_t {
  this_picture,  // Applies to its own picture only.
  persists,      // Applies until the next message or the end of the sequence.
  cancels,       // Ends the message before it, and has no content.
  none,          // Leaves the message before it in force.
};

struct Message {
  Kind kind;
  Bytes payload;
  // Empty for the HDR Vivid versions that are only carried.
  std::variant<std::monostate, slhdr::Info, vivid::Metadata, st2094_10::Data, hdr10plus::Metadata>
      fields;

  [[nodiscard]] Effect effect() const;
  // The distance in picture order within which the next message is due (TS 103 433-1 Annex B).
  [[nodiscard]] std::optional<int> repetition_period() const;
};

// Messages never change, so pictures and threads share them.
using MessagePtr = std::shared_ptr<const Message>;

// Null if the payload is not dynamic HDR metadata. Throws syntax::Error, naming the format and the
// field, if it is cut, corrupt or oversized. SL-HDR may need the sequence's mastering display.
MessagePtr read_message(ByteView payload, const std::optional<MasteringDisplay>& mastering = {});

// The messages that one picture carries itself: at most one of each kind, in order of arrival.
class Messages {
 public:
  // Takes the place of a message of the same kind.
  void add(MessagePtr message);
  void remove(FormatSet formats);

  // The version 1 message of this format, or null.
  [[nodiscard]] MessagePtr find(Format format) const;

  [[nodiscard]] auto begin() const { return list_.begin(); }
  [[nodiscard]] auto end() const { return list_.end(); }

 private:
  std::vector<MessagePtr> list_;
};

}  // namespace hdrcast::metadata
