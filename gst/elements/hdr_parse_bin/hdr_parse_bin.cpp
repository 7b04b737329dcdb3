// hdr-h264-parse, hdr-h265-parse, hdr-h266-parse and hdr-av1-parse: a codec's parser and sei-parse
// as one element, for playbin and decodebin.
//
//   gst-launch-1.0 filesrc location=channel.ts ! tsdemux ! hdr-h265-parse ! fakesink
#include <algorithm>
#include <array>

#include "common/parse_bin.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

constexpr std::array<common::ParseBinKind, 4> parse_bin_kinds{{
    {"hdr-h264-parse", "GstHdrH264Parse", "H.264 parser with dynamic HDR metadata", "h264parse",
     "video/x-h264", "stream-format = (string) { avc, avc3, byte-stream }, alignment = au"},
    {"hdr-h265-parse", "GstHdrH265Parse", "H.265 parser with dynamic HDR metadata", "h265parse",
     "video/x-h265", "stream-format = (string) { hvc1, hev1, byte-stream }, alignment = au"},
    {"hdr-h266-parse", "GstHdrH266Parse", "H.266 parser with dynamic HDR metadata", "h266parse",
     "video/x-h266", "stream-format = (string) { vvc1, vvi1, byte-stream }, alignment = au"},
    {"hdr-av1-parse", "GstHdrAv1Parse", "AV1 parser with dynamic HDR metadata", "av1parse",
     "video/x-av1", "stream-format = obu-stream, alignment = (string) { tu, frame }"},
}};

}  // namespace

bool register_hdr_parse_bin(GstPlugin* plugin) {
  return std::ranges::all_of(parse_bin_kinds, [&](const common::ParseBinKind& kind) {
    return common::register_parse_bin(plugin, kind);
  });
}

}  // namespace hdrcast::elements
