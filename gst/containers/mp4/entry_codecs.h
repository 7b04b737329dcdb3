// The codec of an MP4 sample entry, and a reader of its samples.
#pragma once

#include "codecs/id.h"
#include "containers/mp4/probe.h"
#include "containers/mp4/sample_entry.h"

namespace hdrcast::mp4 {

// The configuration box tells, whatever the entry is called: hvc1, hev1, dvh1 and so on. AVS
// samples are byte streams, which need none.
std::optional<codecs::Id> id_of(const SampleEntry& entry);
std::optional<codecs::Id> id_of(FourCc type);

// Null for a codec that carries no metadata.
SampleReader make_sample_reader(const SampleEntry& entry);

}  // namespace hdrcast::mp4
