// Looks into coded video, and runs the outside tools that read it.
#pragma once

#include "core/metadata/sei.h"
#include "support/coded_clip.h"

namespace hdrcast::test {

// These take an access unit or a whole stream, with start codes.
std::vector<std::string> nals_in(ByteView stream);
std::vector<metadata::SeiMessage> sei_in(ByteView stream, Codec codec = Codec::h265);
// In hex.
std::vector<std::string> payloads_of_type(int type, ByteView stream, Codec codec = Codec::h265);

// Elements to follow a demuxer, or a file with start codes, and give access units with start codes.
std::string to_byte_stream(Codec codec);

// What a command prints. It must succeed.
std::string output_of(const std::string& command);

}  // namespace hdrcast::test
