// What a VisualSampleEntry says (ISO/IEC 14496-12 12.1.3).
#pragma once

#include "codecs/track_content.h"
#include "containers/mp4/box.h"
#include "core/metadata/static_metadata.h"

namespace hdrcast::mp4 {

// Bytes before the first box.
inline constexpr std::size_t description_fields = 8;
inline constexpr std::size_t visual_entry_fields = 78;

struct SampleEntry {
  FourCc format{};                   // Of an encrypted entry, the one before encryption.
  std::optional<FourCc> encryption;  // The scheme.
  int width = 0;
  int height = 0;
  std::uint32_t pixel_width = 1;  // With the next, of the pasp box.
  std::uint32_t pixel_height = 1;
  FourCc configuration_type{};
  Bytes configuration;  // Without the version and flags that vvcC and vpcC have.
  std::optional<metadata::ColourCodes> colour;
  metadata::StaticMetadata statics;
  std::optional<std::uint16_t> vivid_versions;  // Of the cuvv box.
  codecs::DolbyRecord dolby_vision;
  std::vector<FourCc> hdr_boxes;  // Those that say any of this.

  bool operator==(const SampleEntry&) const = default;
};

std::vector<SampleEntry> read_sample_entries(const ByteSource& source, const Box& stsd);

// Of a colr box. Empty if it holds an ICC profile.
std::optional<metadata::ColourCodes> read_colour(const ByteSource& source, const Box& colr);

}  // namespace hdrcast::mp4
