// The NAL units of a track's samples, so complete that a decoder needs no configuration record.
#pragma once

#include "cli/io/reader.h"
#include "codecs/nal.h"

namespace hdrcast::io::remux {

class NalLister {
 public:
  // What the record holds is repeated at each entry point that lacks it. The result points into
  // the sample and into this object.
  codecs::NalUnits list(const Track& track, const Sample& sample, bool entry_point);

 private:
  void repeat_parameter_sets(codecs::Id codec, std::vector<ByteView>& nals, bool wanted);
  void repeat_static_metadata(codecs::Id codec, std::vector<ByteView>& nals) const;

  Bytes record_;
  codecs::DecoderConfiguration configuration_;
  bool superseded_ = false;  // The samples have had parameter sets that the record lacks.
};

// H.222.0 wants every access unit to start with a delimiter.
Bytes with_start_codes(codecs::Id codec, std::span<const ByteView> nals, bool delimited,
                       bool random_access);
// Of 4 bytes.
Bytes with_lengths(std::span<const ByteView> nals);

}  // namespace hdrcast::io::remux
