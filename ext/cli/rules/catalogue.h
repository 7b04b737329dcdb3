// The rules for a stream. Those for what is inside a message are in its format's folder.
#pragma once

#include <array>

#include "core/review/rule.h"

namespace hdrcast::rules {

using review::Rule;
using review::Severity;

// Each has its id, severity and clause, then its demand, then its fix.
// clang-format off
inline constexpr auto catalogue = std::to_array<Rule>({
  // The stream
  {"no-pictures", Severity::error, "hdrcast",
   "The stream has a picture that can be shown.",
   "Start at a random access point, with its parameter sets. For a live input, check the "
   "address and the sender."},
  {"stream-damage", Severity::error, "The container's and the codec's syntax",
   "No packet, box, picture or NAL unit is lost, cut or malformed.",
   "Get a clean copy or mend the link: what is lost cannot be restored."},
  {"capture-cut", Severity::advice, "Common practice",
   "A transport stream ends with a whole packet.",
   "Recordings often stop like this. Only the last picture can suffer."},
  {"sei-length", Severity::advice, "The codec's syntax",
   "Other SEI messages are as long as they say.",
   "Update the encoder. sei-insert removes the one that x265enc of GStreamer 1.22 writes."},
  {"delimiter-missing", Severity::error, "H.222.0",
   "In a transport stream, each access unit of H.264 or H.265 starts with a delimiter.",
   "Receivers may not find the pictures. Put sei-insert before the muxer, which adds them."},
  {"message-unreadable", Severity::error, "The format's syntax",
   "Each HDR message is whole and can be read.",
   "Receivers drop this message. Replace it with hdrcast inject or hdrcast generate, or remove"
   " it with hdrcast strip."},

  // The multiplex
  {"service-left", Severity::error, "hdrcast",
   "A service stays in the PAT, and its video in its PMT.",
   "Look at the multiplexer's input. If it is meant to come and go, give --ignore service-left."},
  {"service-unread", Severity::advice, "hdrcast",
   "The video of each listed service is there, in the clear, and in a codec that can be read.",
   "It was not checked. --program chooses the services that matter."},
  {"table-missing", Severity::error, "TR 101 290 5.2.1",
   "The PAT and each PMT come at least once a second.",
   "Receivers cannot tune in. Have the multiplexer send them every 100 ms."},
  {"sdt-missing", Severity::advice, "TR 101 290 5.2.3",
   "Once an SDT has been coming, it comes at least every 4 s.",
   "Receivers lose the names and the signalling of formats. hdr-tsmux-desc makes an SDT."},
  {"pcr-gap", Severity::error, "H.222.0 2.7.2",
   "A service's PCRs are never more than 200 ms apart, which is twice the limit.",
   "Receivers may lose their clock. Have the multiplexer send a PCR every 40 ms."},
  {"pcr-late", Severity::advice, "H.222.0 2.7.2",
   "A service's PCRs are at most 100 ms apart.",
   "Most receivers bear it. Have the multiplexer send a PCR every 40 ms."},
  {"sound-stopped", Severity::error, "TR 101 290 5.2.1",
   "No main sound that a PMT lists is away for more than 2 s.",
   "Look at the sound's encoder. If it has ended, take it out of the PMT."},
  {"video-stopped", Severity::error, "TR 101 290 5.2.1",
   "No video that a PMT lists is away for more than 2 s while the multiplex goes on.",
   "Look at the video's encoder, and at its link to the multiplexer."},

  // Coverage
  {"no-dynamic-metadata", Severity::advice, "hdrcast",
   "The stream has SL-HDR, HDR Vivid, ST 2094-10, HDR10+ or Dolby Vision.",
   "For PQ or HLG, hdrcast generate makes it. For SDR, slhdr-pre makes SL-HDR1 from the HDR "
   "source."},
  {"format-required", Severity::error, "hdrcast",
   "Each format that --require names is in force on every picture.",
   "Put sei-insert behind the encoder, or add the metadata with hdrcast inject or hdrcast "
   "generate."},
  {"picture-uncovered", Severity::error,
   "TS 103 433-1 A.2.2.4, B; TS 103 572 4.3; T/UWA 005.2-1 6.3",
   "Once a format has begun, it is in force on every picture until it is cancelled or the "
   "programme changes.",
   "Fill the gap with hdrcast extract, an editor and hdrcast inject. On air, look for a device "
   "that drops SEI."},
  {"metadata-starts-late", Severity::advice, "TS 103 433-1 A.1; T/UWA 005.2-1 6.3",
   "A stream's metadata begins with its first picture.",
   "If it is displaced, move it with hdrcast extract and hdrcast inject."},
  {"vivid-every-picture", Severity::error, "T/UWA 005.2-1 6.3",
   "Every picture carries its own HDR Vivid message.",
   "Use hdrcast extract, then hdrcast inject --every-picture."},
  {"message-every-picture", Severity::advice, "Common practice",
   "Every picture carries its own ST 2094-10 or HDR10+ message.",
   "Not all receivers hold a message. Use hdrcast extract, then hdrcast inject --every-picture."},
  {"slhdr-first-picture", Severity::error, "TS 103 433-1 A.1",
   "A sequence with SL-HDR has a message on its first picture.",
   "Begin the metadata at an IDR picture, or inject it from there."},
  {"slhdr-at-random-access", Severity::advice, "TS 103 433-1 A.1",
   "SL-HDR is repeated at each random access point.",
   "Receivers that tune in there miss it. Use hdrcast extract, then hdrcast inject "
   "--every-picture."},
  {"message-conflict", Severity::advice, "Common practice",
   "A picture has no two different messages of one format and version.",
   "Receivers differ in which they take. hdrcast extract and hdrcast inject keep the last."},

  // Static metadata
  {"static-range", Severity::error, "H.265 D.3.28",
   "The mastering display's chromaticities are in range, and its black is below its peak.",
   "Correct the encoder's mastering display. Chromaticities are in units of 0.00002."},
  {"static-implausible", Severity::advice, "H.265 annex D",
   "The mastering peak is 5 to 10000 cd/m², MaxCLL is at most 10000, and MaxFALL is at most "
   "MaxCLL.",
   "Check the units: mastering luminances are in 0.0001 cd/m², and light levels in cd/m²."},
  {"static-missing", Severity::advice, "T/UWA 005.2-1 6.1",
   "PQ and HDR Vivid come with a mastering display and a content light level.",
   "Receivers have to guess. Give both to the encoder, or put them in the caps ahead of "
   "sei-insert."},
  {"vivid-static-at-idr", Severity::error, "T/UWA 005.2-1 6.1",
   "With HDR Vivid, each IDR picture repeats the stream's static metadata.",
   "Have the encoder repeat it, or put it in the caps ahead of sei-insert, which does."},
  {"static-at-random-access", Severity::advice, "H.265 annex D; TS 103 433-1 table H.1",
   "Each random access point repeats the static metadata and the alternative transfer.",
   "Receivers that tune in there miss it. Pass the stream through sei-insert, which repeats "
   "it."},
  {"static-changes", Severity::advice, "H.265 annex D",
   "Static metadata changes only at a random access point.",
   "Make the encoder start a new sequence where the programme changes."},

  // Colour
  {"colour-transfer", Severity::error, "TS 103 433-1 table H.1; T/UWA 005.2-1 11.2; TS 103 572 4.3",
   "SL-HDR1 goes with SDR, SL-HDR2 with PQ, SL-HDR3 with HLG, and the other formats with HDR.",
   "Correct the encoder's colour description. If the picture was converted, remove the stale "
   "metadata with hdrcast strip."},
  {"colour-hlg", Severity::advice, "TS 103 572 4.3",
   "ST 2094-10 and HDR10+ go with PQ, not HLG.",
   "Convert the picture to PQ, or use HDR Vivid, which covers HLG."},
  {"colour-unstated", Severity::advice, "H.265 E.3.1",
   "A stream with dynamic metadata states its transfer function.",
   "Set the encoder's colour description, or receivers may take HDR for SDR."},
  {"bt2100-signal", Severity::advice, "BT.2100 tables 2, 6, 7 and 9",
   "PQ and HLG have 10 bits or more, and BT.2020 primaries and matrix, or ICtCp or RGB.",
   "Encode at 10 bits in BT.2020. hdr-convert converts other primaries."},

  // Signalling
  {"signalled-absent", Severity::error, "T/UWA 005.2-1 7, 10.2; TS 103 433-1 H, I",
   "Each format that the container announces is in the stream.",
   "If the metadata was lost, put it back. Otherwise: hdrcast signal, hdr-mp4-desc and "
   "hdr-tsmux-desc write what the stream really holds."},
  {"signalling-missing", Severity::advice, "T/UWA 005.2-1 7, 10.2; TS 103 433-1 H, I",
   "The container announces each format that it can.",
   "Players that choose by the container will miss it. hdrcast signal, hdr-mp4-desc and "
   "hdr-tsmux-desc write what the stream really holds."},
  {"signalled-version", Severity::error, "T/UWA 005.2-1 7, 10.2.2",
   "cuva_version_map lists the HDR Vivid versions of the stream.",
   "hdrcast signal, hdr-mp4-desc and hdr-tsmux-desc write what the stream really holds."},
  {"signalled-colour", Severity::error, "Common practice",
   "The container's colour description and HDR_WCG_idc agree with the video's.",
   "Players differ in which they believe. Multiplex again with the video's colours; in a "
   "transport stream, hdr-tsmux-desc corrects it."},
  {"signalled-static", Severity::advice, "Common practice",
   "The container's static metadata agrees with the video's.",
   "Players differ in which they believe. Multiplex again with the video's values."},

  // Decoded pixels
  {"pixels-peak", Severity::error, "TS 103 572 4.3; T/UWA 005.2-1 6.3",
   "No large area stays far brighter than the stated maximum.",
   "Receivers will clip it. The metadata may be displaced, or from another grade. Make new "
   "metadata with hdrcast generate."},
  {"pixels-average", Severity::error, "TS 103 572 4.3; T/UWA 005.2-1 6.3",
   "The stated average is near that of some picture of the scene.",
   "The metadata may be displaced, or from another grade. Make new metadata with hdrcast "
   "generate."},
  {"pixels-highlights", Severity::advice, "TS 103 572 4.3; T/UWA 005.2-1 6.3",
   "No highlight stays far brighter than the stated maximum.",
   "Filtered metadata lags behind small lights. hdrcast generate measures whole scenes."},
  {"pixels-headroom", Severity::advice, "TS 103 572 4.3; T/UWA 005.2-1 6.3",
   "Some picture of the scene comes near the stated maximum.",
   "Receivers will dim the scene more than they need to. Make new metadata with hdrcast "
   "generate."},
  {"pixels-light-level", Severity::advice, "H.265 annex D",
   "PQ pictures stay within MaxCLL and MaxFALL.",
   "Measure both with hdr-analyze exact=true, and give them to the encoder."},
});
// clang-format on

}  // namespace hdrcast::rules
