// Decides, access unit by access unit, which SEI messages make a stream say what the meta says.
//
// A picture is either relayed or encoded anew. A relayed one still lies among the pictures that its
// meta was read from, so messages persist as they did, and it needs only its own. After an encoder
// every picture gets the message that applies to it. Any less would need to know the pictures that
// are coded later and shown earlier, and so would need a delay.
#pragma once

#include "codecs/sei_editor.h"
#include "codecs/static_writer.h"

namespace hdrcast::codecs {

class StreamWriter {
 public:
  struct Options {
    metadata::Form form = metadata::Form::hevc;
    metadata::FormatSet strip;
    metadata::FormatSet uncarried;  // The codec has no place for these.
    StatedSignal stated;
    bool has_idrs = true;  // AVS has no picture at which an encoder must start a sequence.
  };

  struct Result {
    SeiChanges changes;
    metadata::FormatSet formats;      // Of the messages that the picture then carries.
    metadata::FormatSet outlasting;   // They have ended, but only a new sequence can say so.
    metadata::FormatSet kept;         // They were to go, but the picture cannot do without them.
    bool statics_wait = false;        // New static metadata waits for one too.
    bool meta_ignored = false;        // Its messages describe other colours than the stream's.
    metadata::ColourCodes colour;     // The stream's, with SEI 147.
    bool known_as_sdr = false;        // The meta rules out force_hlg.
    std::vector<std::string> faults;  // Messages that were refused, and damage that was found.
  };

  // Whether write() must also see what follows the first slice of this unit.
  [[nodiscard]] bool needs_tail(const AccessUnit& unit, const metadata::PictureMetadata& meta,
                                const Options& options) const;
  // Takes the access units in decoding order.
  Result write(const AccessUnit& unit, const metadata::PictureMetadata& meta, Options options);

  // The pictures come from another source from now on, though the encoder may carry straight on.
  void forget_source() {
    statics_.forget_source();
    attached_.reset();
  }
  // Decoding starts afresh, as after a seek.
  void restart() {
    forget_source();
    written_ = {};
    tails_have_metadata_ = has_begun_ = false;
    first_field_.clear();
  }

 private:
  // The messages that the picture is to carry, as they stand in the meta.
  metadata::Messages choose(const AccessUnit& unit, const metadata::PictureMetadata& given,
                            const Options& options, Result& result);
  [[nodiscard]] metadata::MessagePtr carry_over(const AccessUnit& unit,
                                                const metadata::PictureMetadata& meta,
                                                metadata::Format format, metadata::Form form,
                                                Result& result) const;
  void share_among_fields(const AccessUnit& unit, SeiChanges& changes);

  StaticWriter statics_;
  metadata::Timeline written_;
  bool tails_have_metadata_ = false;
  bool has_begun_ = false;
  std::vector<metadata::SeiMessage> first_field_;  // What the second needs too.
  // For each format, how many pictures in a row have had a message of their own.
  std::array<int, metadata::all_formats.size()> runs_{};
  metadata::FormatSet
      attached_;  // Formats whose last message was attached, not read from a stream.
};

}  // namespace hdrcast::codecs
