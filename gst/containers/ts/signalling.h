// Makes descriptor loops agree with the video. What is already right stays where it is, so a
// second pass changes nothing.
#pragma once

#include "containers/ts/descriptors.h"

namespace hdrcast::ts {

// The video streams of a PMT, without findings. One with no component tag is given a free one.
std::vector<Video> videos_of(const Section& pmt);

// Gives such video its new stream type, and takes out what described the old bitstream.
void signal_recoded(Section& pmt, const Recoded& recoded);
// The same for the loop of its service in the SDT, or of an event in the EIT.
void signal_recoded(Descriptors& loop, const Video& video);

// The loop of the video's entry in the PMT.
void signal_stream(Descriptors& loop, const Video& video);
// The loop of a service in the SDT, or of an event in the EIT.
void signal_components(Descriptors& loop, const Video& video);

std::uint8_t service_type_of(const Programme& programme);

}  // namespace hdrcast::ts
