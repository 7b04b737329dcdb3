#include "json/entry_placer.h"

#include "core/metadata/syntax.h"

namespace hdrcast::json {
namespace {

using metadata::Effect;
using metadata::Format;
using metadata::MessagePtr;

// Players of AV1 and VP9 look only at the picture's own message.
bool repeats_everything(std::optional<codecs::Id> codec) {
  return codec && message_form_of(*codec) == metadata::Form::single_picture;
}

}  // namespace

bool EntryPlacer::is_needed(const metadata::Message& message) const {
  const MessagePtr& sent = sent_[index_of(message.kind.format)].message;
  return every_picture_ || repeats_everything(codec_) || !sent || sent->payload != message.payload;
}

void EntryPlacer::end_stopped_formats(metadata::FormatSet wanted, metadata::Messages& own) {
  for (const Format format : metadata::all_formats) {
    const std::size_t index = index_of(format);
    if (!sent_[index].message || wanted.test(index)) continue;
    if (!codec_) {
      sent_[index] = {};
    } else if (formats_.test(index) && definition_of(format).states_persistence) {
      own.add(syntax_of(format).cancellation(format, message_form_of(*codec_)));
    } else if (formats_.test(index) && !repeats_everything(codec_)) {
      outlasting_.set(index);
    }
  }
}

void EntryPlacer::forget_expired(const metadata::CodedPicture& picture) {
  // A sequence may start with leading pictures, which show it only by their order.
  if (picture.starts_sequence || picture.order <= order_) sent_ = {};
  order_ = picture.order;
  for (Sent& sent : sent_) {
    const auto period = sent.message ? sent.message->repetition_period() : std::nullopt;
    if (period && order_ > sent.order + *period) sent = {};
  }
}

Placed EntryPlacer::place(const Entries& wanted, const metadata::CodedPicture& picture) {
  forget_expired(picture);
  Placed placed;
  for (const Entry& entry : wanted) {
    const MessagePtr message =
        codec_ ? metadata::in_form(entry.message, message_form_of(*codec_)) : entry.message;
    const Format format = message->kind.format;
    const metadata::Definition& definition = definition_of(format);
    const bool cancels = message->effect() == Effect::cancels && definition.states_persistence;
    if (cancels && repeats_everything(codec_)) continue;  // TS 103 433-1 K.2 and L.2
    // An "as before" gives way to the message that it would not find.
    if (message->effect() == Effect::none && placed.own.find(format)) continue;
    if (entry.own || is_needed(*message)) placed.own.add(message);
    if (!entry.own && !every_picture_ && definition.thinned_by_x265) placed.borrowed.add(message);
  }
  end_stopped_formats(formats_of(wanted), placed.own);

  for (const MessagePtr& message : placed.own) {
    if (message->kind.version > 1 || message->effect() == Effect::none) continue;
    const bool persists = message->effect() == Effect::persists;
    sent_[index_of(message->kind.format)] = {persists ? message : nullptr, order_};
  }
  return placed;
}

void EntryPlacer::follow_decoding(const codecs::AccessUnit& unit, Placed& placed) {
  std::vector<std::string> faults;
  const bool thinned = statics_.follow(unit, faults).thinned.value_or(false);
  if (unit.picture && unit.picture->starts_sequence) decoded_last_ = {};
  for (const MessagePtr& borrowed : thinned ? placed.borrowed : metadata::Messages{}) {
    const MessagePtr last = decoded_last_.find(borrowed->kind.format);
    placed.own.remove(only(borrowed->kind.format));
    if (!last || last->payload != borrowed->payload) placed.own.add(borrowed);
  }
  for (const MessagePtr& sent : placed.own) decoded_last_.add(sent);
}

}  // namespace hdrcast::json
