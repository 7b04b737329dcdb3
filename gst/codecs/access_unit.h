// What a codec finds in one access unit.
#pragma once

#include "core/metadata/picture_metadata.h"
#include "core/metadata/sei.h"

namespace hdrcast::codecs {

// A run of bytes in an access unit.
struct Extent {
  std::size_t offset = 0;
  std::size_t size = 0;

  [[nodiscard]] std::size_t end() const { return offset + size; }
};

struct ParameterSet {
  enum class Kind : std::uint8_t { video, sequence, picture };  // Each refers to the one before.

  Kind kind = Kind::video;
  std::optional<int> id;           // Empty if the set could not be read.
  std::optional<int> sequence_id;  // Of the set that a picture parameter set refers to.
  Extent nal;
};

// What it takes to change the SEI. NAL units are given from their header on.
struct NalLayout {
  std::optional<std::size_t> length_size;  // Empty in a byte stream.
  std::vector<Extent> sei_nals;
  std::size_t sei_header_size = 0;
  // These are H.265's: the units of types that it leaves to others, and an end of sequence.
  bool takes_private_nals = false;
  std::vector<Extent> private_nals;
  std::optional<std::size_t> ending;
  std::optional<std::size_t> picture_start;  // Of the first NAL unit that prefix SEI must precede.
  std::optional<std::size_t> tail;  // NAL units that start after this offset have not been read.
  std::optional<std::size_t> second_field;  // Its first slice, if the unit has both of H.264's.
  Bytes new_sei_header;
  std::vector<ParameterSet> parameter_sets;  // Those before the first slice.
  std::size_t delimiter_end = 0;             // Zero if no access unit delimiter comes first.
};

struct FrameRate {
  int numerator = 25;
  int denominator = 1;

  // In lowest terms. Empty unless it lies between one picture an hour and 1000 a second.
  static std::optional<FrameRate> of(std::uint64_t ticks_per_second,
                                     std::uint64_t ticks_per_picture);

  [[nodiscard]] Duration period() const {
    return Duration(std::chrono::seconds(denominator)) / numerator;
  }
  bool operator==(const FrameRate&) const = default;
};

// What the sequence header says of the pictures. Zero stands for unknown.
struct VideoFormat {
  int width = 0;  // As shown, after cropping.
  int height = 0;
  int bit_depth = 0;
  int chroma_format = 0;  // 400, 420, 422 or 444.
  std::optional<FrameRate> frame_rate;

  bool operator==(const VideoFormat&) const = default;
};

enum class Scan : std::uint8_t { progressive, top_field_first, bottom_field_first };

// Those that a coded picture holds.
enum class Fields : std::uint8_t { none, top_first, bottom_first, top_alone, bottom_alone };

// H.265 counts each such field as a picture.
constexpr bool is_lone_field(Fields fields) { return fields >= Fields::top_alone; }

struct AccessUnit {
  std::vector<metadata::SeiMessage> sei;
  std::optional<metadata::CodedPicture> picture;  // Empty if no slice header could be read.
  metadata::ColourCodes colour;                   // From the picture's sequence parameter set.
  VideoFormat format;                             // Likewise.
  bool idr = false;          // Or BLA: a decoder loses nothing by restarting here.
  bool damaged = false;      // Its NAL units, OBUs or headers could not all be read.
  bool follows_end = false;  // The first random access point after an end-of-sequence NAL unit.
  bool entry_point = false;  // A receiver can tune in here: IRAP, or a recovery point.
  bool first_field = false;  // In H.264. The second is at layout.second_field, or in the next unit.
  Scan woven =
      Scan::progressive;  // In H.265, of a frame whose timing SEI says that it has two fields.
  Fields fields = Fields::none;  // In H.264, those of its whole frame.
  // So many of the first messages are from the codec_data, or from the hidden AV1 frames before.
  std::size_t declared_sei = 0;
  std::size_t trailing_sei = 0;  // So many of the last are from the tail of a byte stream.
  // Of the first slice, if there is one. It survives parsers and containers, but no re-encode.
  std::optional<std::size_t> fingerprint;
  NalLayout layout;
  std::vector<std::string> faults;  // What the codec can tell of the damage.

  // For codecs. `offset` is that of the faulty part in the access unit.
  void add_damage(std::string_view part, std::size_t offset, std::string_view complaint);

  // Whether this is still the coded picture that the meta was read from.
  [[nodiscard]] bool relays(const metadata::PictureMetadata& meta) const {
    return fingerprint && fingerprint == meta.source;
  }

  // The messages in the access unit's own bytes.
  [[nodiscard]] std::span<const metadata::SeiMessage> carried_sei() const {
    return std::span(sei).subspan(declared_sei);
  }

  // A frame, or its first field.
  [[nodiscard]] bool is_frame() const { return fingerprint && !(picture && picture->second_field); }
};

// Adds a text for the unit's damage, and for each message whose length is wrong.
void add_framing_faults(const AccessUnit& unit, std::vector<std::string>& faults);

}  // namespace hdrcast::codecs
