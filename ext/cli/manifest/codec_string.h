// The `codecs` parameter of RFC 6381.
#pragma once

#include "cli/io/pictures.h"

namespace hdrcast::manifest {

using CodecList = std::vector<std::string>;

// `sequence_header` is the SPS of a byte stream, or AVS's header after its start code. Empty if too
// little is known.
std::string codec_string(const io::Track& track, ByteView sequence_header,
                         const metadata::ColourCodes& colour);
// T/UWA 005.2-1 8.2. Bit 0 of `versions` stands for version 1.
std::string cuvv_string(std::uint16_t versions);

// As in "dvh1.05.06", for a track whose sample entry is `entry`.
std::string dolby_vision_string(const dolby_vision::Configuration& record, std::string_view entry);
// The same with the brand of the base layer, for SUPPLEMENTAL-CODECS. Empty if that has no brand.
std::string supplemental_string(const dolby_vision::Configuration& record, std::string_view entry,
                                bool alternative_transfer);

CodecList split_codecs(std::string_view text);
std::string join_codecs(const CodecList& codecs);
void add_once(CodecList& codecs, const std::string& codec);

// Such an entry names a decoder, and implies colours, that the base layer does not tell of.
bool has_dolby_vision(const CodecList& codecs);
inline constexpr const char* dolby_vision_is_kept =
    "it is Dolby Vision, which is not described here";
bool has_cuvv(const CodecList& codecs);
// Of SUPPLEMENTAL-CODECS: with a brand on each of these video codecs, and on no other. Each entry
// is a codec and its brands, as in "hvc1.2.4.L153.B0/cdm4".
CodecList with_brand(const CodecList& supplemental, std::string_view brand, const CodecList& video);
// The list with `video` in the place of its video codecs, or at the front.
CodecList with_video(const CodecList& codecs, const CodecList& video);

}  // namespace hdrcast::manifest
