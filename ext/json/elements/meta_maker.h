// Makes the meta that gives a picture a file's entries, as if its stream had carried them.
#pragma once

#include "json/elements/display_order.h"
#include "json/entry_placer.h"

namespace hdrcast::json {

class MetaMaker {
 public:
  struct Draft {
    Placed placed;
    std::shared_ptr<const metadata::SharedStandings> slot;
    metadata::FormatSet replaced;  // The file decides these for this picture.
    metadata::FormatSet hidden;    // They would persist, though the picture is not to have them.
  };

  // `formats` are the file's. No codec stands for raw video.
  MetaMaker(std::optional<codecs::Id> codec, metadata::FormatSet formats)
      : formats_(formats), placer_(codec, formats) {}

  // Takes the pictures in display order. With no entries, the picture keeps what it has.
  Draft draft(const Picture& picture, const Entries* entries);
  // Takes them again in the order of their buffers.
  metadata::PictureMetadata finish(const Picture& picture, Draft draft);

 private:
  metadata::FormatSet formats_;
  EntryPlacer placer_;
  metadata::Timeline timeline_;
  std::int64_t raw_pictures_ = 0;
};

}  // namespace hdrcast::json
