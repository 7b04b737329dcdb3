// The parameter sets of an outgoing stream: repeated for tuning in, and true to the caps.
#pragma once

#include "codecs/parameter_sets.h"
#include "codecs/sequence_editor.h"
#include "common/gst_ptr.h"

namespace hdrcast::elements::sei_insert {

class Headers {
 public:
  struct Result {
    std::vector<codecs::Splice> splices;
    bool is_waiting = false;  // Something else is to be signalled, once a coded sequence starts.
  };

  void read_caps(codecs::Id codec, const GstStructure* caps);
  // Whether the caps say that there are fields, but not which comes first.
  [[nodiscard]] bool guesses_field_order() const {
    return guesses_field_order_ && editor_.adds_interlace();
  }
  // 0 for a byte stream.
  [[nodiscard]] std::size_t length_size() const;

  // What the elements upstream know of a picture, and the caps cannot say.
  struct Picture {
    bool relayed = false;
    bool newly_encoded = false;
    bool has_time_code = false;
    bool is_ictcp = false;
  };

  // Takes the access units in decoding order. A relayed stream stays as it is. A newly encoded one
  // gets its parameter sets at each entry point, since encoders can send them only once.
  Result write(ByteView bytes, const codecs::AccessUnit& unit, const Picture& picture,
               metadata::FormatSet strip);

  [[nodiscard]] const codecs::SequenceEditor& editor() const { return editor_; }
  // Puts in the codec_data that goes with these access units.
  void describe(GstStructure* caps) const;

 private:
  // True if what is signalled changes with this unit.
  bool choose_editor(const codecs::AccessUnit& unit, const codecs::Presentation& wanted,
                     metadata::FormatSet strip);

  codecs::Id codec_{};
  codecs::Presentation stated_;
  bool guesses_field_order_ = false;
  bool caps_are_new_ = false;
  bool has_begun_ = false;
  Bytes record_;
  Bytes edited_record_;
  codecs::SequenceEditor editor_;
  codecs::ParameterSets sets_;
};

}  // namespace hdrcast::elements::sei_insert
