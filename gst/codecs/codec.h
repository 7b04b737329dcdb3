// Finds the metadata and the picture's place in an access unit. Every codec presents its metadata
// as SEI messages: T.35 payloads, and static metadata in the units of H.265.
#pragma once

#include <memory>

#include "codecs/id.h"
#include "codecs/nal.h"
#include "codecs/sei_editor.h"
#include "codecs/stream_reader.h"

namespace hdrcast::codecs {

class Codec {
 public:
  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  // `record` is the codec_data. NAL units have lengths if there is one, and else start codes.
  virtual void configure(ByteView /*record*/) {}

  AccessUnit read(ByteView access_unit);
  // The same in two steps, of which the second is optional. In a byte stream, finding what follows
  // the first slice means searching all slice data, which costs more than everything else.
  virtual AccessUnit read_head(ByteView access_unit) = 0;
  virtual void read_tail(ByteView /*access_unit*/, AccessUnit& /*unit*/) {}

  // The splices that make these changes to an access unit that read() has just given `unit` for.
  // What the codec cannot hold is left out, with a fault.
  [[nodiscard]] virtual SeiEdit edit(ByteView access_unit, const AccessUnit& unit,
                                     const SeiChanges& changes,
                                     std::vector<std::string>& faults) const = 0;

  // Decoding starts afresh, as after a seek. Parameter sets are kept.
  virtual void restart() = 0;

 protected:
  // For the fingerprint: the slice header and the start of the data.
  static constexpr std::size_t telling_bytes = 128;

  static std::size_t fingerprint_of(ByteView slice);
};

// `record` is the avcC, hvcC, vvcC or av1C without its box header, or empty for a byte stream.
std::unique_ptr<Codec> make_codec(Id id, ByteView record = {});

std::unique_ptr<Codec> make_h264();
std::unique_ptr<Codec> make_h265();
std::unique_ptr<Codec> make_h266();
std::unique_ptr<Codec> make_av1();
std::unique_ptr<Codec> make_avs2();
std::unique_ptr<Codec> make_avs3();
std::unique_ptr<Codec> make_vp9();

}  // namespace hdrcast::codecs
