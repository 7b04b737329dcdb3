#pragma once

#include <gst/gst.h>

namespace hdrcast::elements {

bool register_hdr_analyze(GstPlugin* plugin);
bool register_hdr_anc_insert(GstPlugin* plugin);
bool register_hdr_anc_parse(GstPlugin* plugin);
bool register_hdr_auto(GstPlugin* plugin);
bool register_hdr_bars(GstPlugin* plugin);
bool register_hdr_convert(GstPlugin* plugin);
bool register_hdr_es_parse(GstPlugin* plugin);
bool register_hdr_link(GstPlugin* plugin);
bool register_hdr_mp4_desc(GstPlugin* plugin);
bool register_hdr_parse_bin(GstPlugin* plugin);
bool register_hdr_scope(GstPlugin* plugin);
bool register_hdr_ts_relay(GstPlugin* plugin);
bool register_hdr_ts_video(GstPlugin* plugin);
bool register_hdr_tsmux_desc(GstPlugin* plugin);
bool register_sei_insert(GstPlugin* plugin);
bool register_sei_parse(GstPlugin* plugin);
bool register_slhdr_post(GstPlugin* plugin);
bool register_slhdr_pre(GstPlugin* plugin);
bool register_st2094_adapt(GstPlugin* plugin);
bool register_vivid_adapt(GstPlugin* plugin);

}  // namespace hdrcast::elements
