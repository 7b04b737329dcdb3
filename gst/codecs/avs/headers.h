// The headers of AVS2 (GB/T 33475.2) and AVS3 (GY/T 368), as far as order and format need them.
// Each reader takes the bytes after the four of the start code, and throws syntax::Error.
#pragma once

#include "codecs/access_unit.h"

namespace hdrcast::codecs::avs {

enum class Generation : std::uint8_t { avs2, avs3 };

// The byte after 00 00 01.
enum class StartCode : std::uint8_t {
  last_slice = 0x8F,
  sequence_header = 0xB0,
  sequence_end = 0xB1,
  user_data = 0xB2,
  intra_picture = 0xB3,
  extension = 0xB5,
  inter_picture = 0xB6,
  video_edit = 0xB7,
};

struct SequenceHeader {
  Generation generation{};
  int profile_id = 0;
  int level_id = 0;
  bool library_stream_flag = false;  // These two are AVS3's.
  bool library_picture_enable_flag = false;
  int chroma_format = 0;
  int sample_precision = 0;
  int frame_rate_code = 0;
  bool low_delay = false;
  bool temporal_id_enable_flag = false;
  bool has_scene_pictures = false;  // AVS2's background pictures.
  std::size_t reorder_depth = 0;    // In AVS3 a bound: the size of the picture buffer.
  VideoFormat format;
};

SequenceHeader read_sequence_header(ByteView body, Generation generation);

// sequence_display_extension(), with AVS's own colour codes.
struct DisplayExtension {
  bool full_range = false;
  int colour_primaries = metadata::ColourCodes::unspecified;
  int transfer_characteristics = metadata::ColourCodes::unspecified;
  int matrix_coefficients = metadata::ColourCodes::unspecified;
  bool td_mode_flag = false;

  // In the codes of H.273.
  [[nodiscard]] metadata::ColourCodes colour() const;
};

DisplayExtension read_display_extension(ByteView body);

struct PictureHeader {
  int decode_order_index = 0;  // Modulo 256.
  int picture_output_delay = 0;
  bool shown = true;
};

PictureHeader read_picture_header(ByteView body, bool intra, const SequenceHeader& sequence);

}  // namespace hdrcast::codecs::avs
