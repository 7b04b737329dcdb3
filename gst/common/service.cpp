#include "common/service.h"

#include <utility>

namespace hdrcast::common {

bool ProgrammeWatch::starts(GstPad* sink, const metadata::PictureMetadata& picture) {
  const Ptr<GstCaps> before = std::exchange(caps_, own(gst_pad_get_current_caps(sink)));
  const bool renumbered = std::exchange(number_, picture.programme) != picture.programme;
  if (!caps_ || (before && !renumbered && gst_caps_is_equal(before.get(), caps_.get()))) {
    return false;
  }
  const GstVideoTransferFunction transfer =
      media::colorimetry_of(gst_caps_get_structure(caps_.get(), 0)).transfer;
  may_hide_hlg_ = transfer == GST_VIDEO_TRANSFER_BT2020_10 && !picture.source &&
                  picture.colour.transfer == metadata::ColourCodes::unspecified;
  return true;
}

void request_key_frame(GstPad* source) {
  gst_pad_push_event(source, gst_video_event_new_downstream_force_key_unit(
                                 GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE,
                                 /*all_headers=*/TRUE, 0));
}

}  // namespace hdrcast::common
