// What the readers and writers of streams share.
#pragma once

#include "cli/io/containers.h"

namespace hdrcast::io {

// Empties every member, and keeps the memory.
void clear(Sample& sample);

// The rate that the user gave, if any. Throws UsageError if it is not a rate.
std::optional<codecs::FrameRate> given_frame_rate(const Input& input);

// For an input that has one track. Throws UsageError if another is asked for.
void require_first_track(const Input& input);

// Throws UsageError for metadata that only Matroska can hold.
void require_no_additions(const Track& track, const Sample& sample);

// One pass over the edited samples, for a container that has no place for Sample::additions.
void for_each_edited(Reader& reader, const Rewrite& rewrite,
                     const std::function<void(Sample&)>& take);

}  // namespace hdrcast::io
