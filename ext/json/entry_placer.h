// Decides which messages each picture must carry so that a reader finds the wanted entries. What
// would persist anyway is left out, and what would not is written.
#pragma once

#include "codecs/id.h"
#include "codecs/static_follower.h"
#include "json/record.h"

namespace hdrcast::json {

struct Placed {
  metadata::Messages own;
  metadata::Messages borrowed;  // Entries that are not the picture's own, and that x265 thins out.
};

class EntryPlacer {
 public:
  // No codec stands for raw video. Of `formats`, each is cancelled where its entries stop, if it
  // can be.
  EntryPlacer(std::optional<codecs::Id> codec, metadata::FormatSet formats,
              bool every_picture = false)
      : codec_(codec), formats_(formats), every_picture_(every_picture) {}

  // Takes the pictures in display order.
  Placed place(const Entries& wanted, const metadata::CodedPicture& picture);
  // The formats that then went on against the entries, because they cannot be cancelled.
  [[nodiscard]] metadata::FormatSet outlasting() const { return outlasting_; }

  // Takes the same pictures in decoding order, which is how x265's dhdr10-opt makes messages
  // persist.
  void follow_decoding(const codecs::AccessUnit& unit, Placed& placed);

 private:
  struct Sent {
    metadata::MessagePtr message;  // Null unless it persists.
    std::int64_t order = 0;
  };

  [[nodiscard]] bool is_needed(const metadata::Message& message) const;
  void forget_expired(const metadata::CodedPicture& picture);
  void end_stopped_formats(metadata::FormatSet wanted, metadata::Messages& own);

  std::optional<codecs::Id> codec_;
  metadata::FormatSet formats_;
  bool every_picture_;
  std::array<Sent, metadata::all_formats.size()> sent_;
  std::int64_t order_ = 0;
  metadata::FormatSet outlasting_;
  codecs::StaticFollower statics_;
  metadata::Messages decoded_last_;
};

}  // namespace hdrcast::json
