#include "cli/io/rewrite.h"

namespace hdrcast::io {

void Content::add(const metadata::PictureMetadata& picture) {
  for (const metadata::MessagePtr& message : picture.own()) {
    if (message->effect() == metadata::Effect::cancels) continue;
    formats.set(index_of(message->kind.format));
    if (message->kind.format == metadata::Format::hdr_vivid) {
      vivid_versions |= 1U << (message->kind.version - 1);
    }
  }
  if (colour.transfer == metadata::ColourCodes::unspecified) colour = picture.colour;
  if (!statics.mastering) statics.mastering = picture.mastering;
  if (!statics.light_level) statics.light_level = picture.light_level;
}

}  // namespace hdrcast::io
