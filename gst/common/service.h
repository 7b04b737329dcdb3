// What the elements share that make one service of a source that changes.
#pragma once

#include "core/metadata/picture_metadata.h"
#include "media/video_caps.h"

namespace hdrcast::common {

// A programme starts where sei-parse says so, and where the input's caps change.
class ProgrammeWatch {
 public:
  // Takes each picture. True for the first of a programme.
  bool starts(GstPad* sink, const metadata::PictureMetadata& picture);

  // Whether that picture's caps are all that is known of it, and are also those that a decoder
  // gives to DVB's form of HLG.
  [[nodiscard]] bool may_hide_hlg() const { return may_hide_hlg_; }

 private:
  Ptr<GstCaps> caps_;
  std::uint32_t number_ = 0;
  bool may_hide_hlg_ = false;
};

inline constexpr const char* hidden_hlg_notice =
    "The input is taken as SDR in BT.2020. A decoder says the same of DVB's form of HLG, unless "
    "sei-parse stands before it: put it there.";

// Asks the encoder to start a coded sequence with the next buffer that the pad pushes.
void request_key_frame(GstPad* source);

}  // namespace hdrcast::common
