#include "core/metadata/picture_metadata.h"

#include "core/metadata/syntax.h"

namespace hdrcast::metadata {

Standing PictureMetadata::standing(Format format) const {
  if (const auto fresh = Standing::set_by(own_.find(format))) return *fresh;
  if (!slot_ || removed_.test(index_of(format))) return {};
  Standing earlier = slot_->standing(format);
  if (MessagePtr moved = scaled_.find(format); moved && earlier.message)
    earlier.message = std::move(moved);
  return earlier;
}

FormatSet PictureMetadata::formats() const {
  FormatSet present;
  for (const Format format : all_formats) {
    present.set(index_of(format), standing(format).in_force());
  }
  for (const MessagePtr& message : own_) {
    if (message->kind.version > 1) present.set(index_of(message->kind.format));
  }
  return present;
}

MessagePtr PictureMetadata::essential() const {
  for (const Format format : all_formats) {
    const Standing found = standing(format);
    if (found.in_force() && syntax_of(format).is_essential(*found.message)) return found.message;
  }
  return nullptr;
}

void PictureMetadata::add(MessagePtr message) {
  attached_.set(index_of(message->kind.format));
  own_.add(std::move(message));
}

void PictureMetadata::remove(FormatSet formats) {
  own_.remove(formats);
  attached_ &= ~formats;
  removed_ |= formats;
}

void PictureMetadata::scale(const Scaling& scaling) {
  for (const Format format : all_formats) {
    const Standing before = standing(format);
    if (!before.message) continue;
    MessagePtr moved = scaled(before.message, scaling);
    if (moved == before.message) continue;
    (before.status == Standing::Status::own ? own_ : scaled_).add(std::move(moved));
  }
}

}  // namespace hdrcast::metadata
