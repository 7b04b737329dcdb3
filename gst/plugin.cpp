#include <algorithm>
#include <array>

#include "elements/elements.h"

namespace {

gboolean init_plugin(GstPlugin* plugin) {
  using namespace hdrcast::elements;
  constexpr std::array elements{
      register_hdr_auto,     register_hdr_convert,    register_hdr_es_parse,
      register_hdr_link,     register_hdr_parse_bin,  register_hdr_ts_video,
      register_sei_parse,    register_slhdr_post,     register_st2094_adapt,
      register_vivid_adapt,
#if HDRCAST_SENDING
      register_hdr_analyze,  register_hdr_anc_insert, register_hdr_anc_parse,
      register_hdr_mp4_desc, register_hdr_scope,      register_hdr_tsmux_desc,
      register_sei_insert,   register_slhdr_pre,      register_hdr_bars,
      register_hdr_ts_relay,
#endif
  };
  return std::ranges::all_of(elements, [&](auto add_to) { return add_to(plugin); });
}

}  // namespace

#define PACKAGE "hdrcast"
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, hdrcast,
                  "Dynamic HDR metadata: SL-HDR, HDR Vivid, ST 2094-10 and HDR10+", init_plugin,
                  HDRCAST_VERSION, "LGPL", PACKAGE, "Unknown package origin")
