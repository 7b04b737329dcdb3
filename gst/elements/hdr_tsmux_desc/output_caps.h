// The caps of the rewritten stream.
#pragma once

#include "common/gst_ptr.h"
#include "containers/ts/table_editor.h"

namespace hdrcast::elements::tsmux_desc {

inline constexpr const char* transport_caps = "video/mpegts, systemstream = (boolean) true";

// Those of the input with their streamheader rewritten, or new ones if `input` is null. The packet
// size is zero while it is unknown.
common::Ptr<GstCaps> output_caps(const GstCaps* input, std::size_t packet_size,
                                 const ts::TableEditor& editor);

}  // namespace hdrcast::elements::tsmux_desc
