// Makes an H.264 or H.265 stream say what encoders leave out: where chroma lies, that frames hold
// two fields, the time code, and a matrix that caps cannot name. All else stays as it was stated.
#pragma once

#include "codecs/access_unit.h"
#include "codecs/id.h"

namespace hdrcast::codecs {

// It must stay the same through a coded sequence.
struct Presentation {
  int chroma_location = 0;             // chroma_sample_loc_type, whose default is 0.
  std::optional<std::uint8_t> matrix;  // Of H.273, in place of the one that is stated.
  Scan scan = Scan::progressive;
  bool has_time_codes = false;  // H.264 has them in the timing SEI, which its SPS must allow.

  bool operator==(const Presentation&) const = default;
};

struct TimeCode {
  unsigned hours = 0;
  unsigned minutes = 0;
  unsigned seconds = 0;
  unsigned frames = 0;
  bool drops_frames = false;
};

class SequenceEditor {
 public:
  // What the last SPS says of the timing SEI.
  struct Timing {
    bool has_structure = false;   // The encoder writes pic_struct,
    bool adds_structure = false;  // or we do.
    int delay_bits = 0;
    int offset_bits = 24;  // Of H.264's time_offset.
  };

  SequenceEditor() = default;
  SequenceEditor(Id codec, Presentation wanted) : codec_(codec), wanted_(wanted) {}

  [[nodiscard]] const Presentation& wanted() const { return wanted_; }
  [[nodiscard]] bool adds_interlace() const {
    return timing_.adds_structure && wanted_.scan != Scan::progressive;
  }

  // Any NAL unit, from its header on. One that needs no change, or cannot be read, comes back as it
  // is.
  Bytes edit_set(ByteView nal);
  // Likewise an avcC or hvcC.
  Bytes edit_record(ByteView record);

  // Those to put into a picture that follows these sets. They have the time code, unless the
  // picture has one.
  [[nodiscard]] std::vector<metadata::SeiMessage> messages_for(
      const AccessUnit& unit, const std::optional<TimeCode>& time) const;

 private:
  Id codec_ = Id::vp9;
  Presentation wanted_;
  Timing timing_;
};

}  // namespace hdrcast::codecs
