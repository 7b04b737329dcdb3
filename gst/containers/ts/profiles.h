// What the video descriptors repeat of a sequence's header. Each is empty unless the access unit,
// which has start codes, holds a header that can be read.
#pragma once

#include "containers/ts/multiplex.h"

namespace hdrcast::ts {

std::optional<HevcProfile> find_hevc_profile(ByteView access_unit);
std::optional<VvcProfile> find_vvc_profile(ByteView access_unit);
std::optional<Avs3Video> find_avs3_video(ByteView access_unit);

}  // namespace hdrcast::ts
