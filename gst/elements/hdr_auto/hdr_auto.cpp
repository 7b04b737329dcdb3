// hdr-auto: turns whatever a channel sends into the one signal that a display wants.
//
//   gst-launch-1.0 playbin3 uri=file:///tmp/channel.ts video-filter=hdr-auto
#include "common/auto_filter.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

class HdrAuto final : public common::AutoFilter {
 public:
  static constexpr common::Description description{
      "hdr-auto", "GstHdrAuto", "Automatic HDR adaptation", "Filter/Converter/Video",
      "Adapts SDR, HLG, HDR10 and every dynamic format to one display, across splices"};

  static void init_class(GstVideoFilterClass* klass, std::vector<common::Property>& properties) {
    DisplayFilter::init_class(klass, properties);
    add_properties(properties);
  }

  explicit HdrAuto(GstElement* element) : AutoFilter(element) {}
};

}  // namespace

bool register_hdr_auto(GstPlugin* plugin) {
  return common::GObjectType<HdrAuto>::register_in(plugin);
}

}  // namespace hdrcast::elements
