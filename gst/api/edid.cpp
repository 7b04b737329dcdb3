#include "api/handles.h"

namespace api = hdrcast::api;
namespace links = hdrcast::link;

HdrcastEdid::HdrcastEdid(links::DisplayReading reading)
    : display(std::move(reading.display)),
      fault(api::joined(reading.faults, "\n")),
      formats(hdrcast::metadata::names_of(display.received_formats(), "+")) {
  const auto statics = display.static_hdr.value_or(links::StaticBlock{});
  const auto vivid = display.vivid.value_or(links::VividBlock{});
  capabilities = {.name = display.name.c_str(),
                  .usable = reading.usable,
                  .pq = statics.pq,
                  .hlg = statics.hlg,
                  .bt2020 = display.has_bt2020(),
                  .peak = statics.peak.value_or(0),
                  .black = statics.black.value_or(0),
                  .formats = formats.c_str(),
                  .vivid_monitor_mode = vivid.monitor_mode,
                  .vivid_peak = vivid.peak};
}

HdrcastStatus hdrcast_edid_read(const uint8_t* data, size_t size, HdrcastEdid** edid) {
  return api::hand_out(edid, "edid", [&] {
    return HdrcastEdid(links::read_display(api::given_bytes(data, size, "data")));
  });
}

void hdrcast_edid_free(HdrcastEdid* edid) { api::take_back(edid); }

const char* hdrcast_edid_get_fault(const HdrcastEdid* edid) {
  return edid && !edid->fault.empty() ? edid->fault.c_str() : nullptr;
}

const HdrcastCapabilities* hdrcast_edid_get_capabilities(const HdrcastEdid* edid) {
  return edid ? &edid->capabilities : nullptr;
}
