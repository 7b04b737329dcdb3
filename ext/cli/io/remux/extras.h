// What a file has beside its tracks: tags, chapters, covers and fonts.
#pragma once

#include "cli/io/ffmpeg/muxer.h"
#include "cli/io/remux/packets.h"
#include "cli/io/remux/target.h"

namespace hdrcast::io::remux {

// After the tracks, and before the muxer starts. `shift` is added to each time. Gives the covers
// that go in as packets.
std::vector<Packets::Item> add_extras(ffmpeg::Muxer& muxer, const Source& source,
                                      const Target& target, Packets::Span kept, Duration shift);

std::vector<const AVChapter*> chapters_within(const AVFormatContext& file, Packets::Span kept);

}  // namespace hdrcast::io::remux
