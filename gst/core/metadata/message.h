// One dynamic metadata message of any format: its T.35 bytes, and what they say.
#pragma once

#include <any>
#include <memory>

#include "core/metadata/format.h"
#include "core/metadata/scaling.h"
#include "core/metadata/static_metadata.h"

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
  std::any fields;  // The struct of the format's syntax. Empty for a later version.
  Bytes abridged;   // The payload that its stream has, if that leaves parts to earlier messages.

  [[nodiscard]] const Bytes& as_sent() const { return abridged.empty() ? payload : abridged; }

  // Null if the fields are another format's.
  template <class Fields>
  [[nodiscard]] const Fields* find() const {
    return std::any_cast<Fields>(&fields);
  }
  template <class Fields>
  [[nodiscard]] const Fields& get() const {
    return std::any_cast<const Fields&>(fields);
  }

  [[nodiscard]] Effect effect() const;
  // The distance in picture order within which the next message is due (TS 103 433-1 Annex B).
  [[nodiscard]] std::optional<int> repetition_period() const;
};

// Messages never change, so pictures and threads share them.
using MessagePtr = std::shared_ptr<const Message>;

// Null if the payload is not dynamic HDR metadata. Throws syntax::Error, naming the format and the
// field, if it is cut, corrupt or oversized. SL-HDR may need the sequence's mastering display.
MessagePtr read_message(ByteView payload, const std::optional<MasteringDisplay>& mastering = {});

// The carriages differ in how a message can persist.
enum class Form : std::uint8_t {
  hevc,
  avc,
  single_picture,  // Every picture needs a message, as in WebM, AV1 and SDI.
};

// The message itself, unless its format has another form for this carriage.
MessagePtr in_form(const MessagePtr& message, Form form);

// The message itself, unless it names places in the picture.
MessagePtr scaled(const MessagePtr& message, const Scaling& scaling);

// Throws syntax::Error, naming the format and the field, if the message breaks a rule of its
// standard in a stream with this mastering display.
void require_legal(const Message& message, const std::optional<MasteringDisplay>& mastering);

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
