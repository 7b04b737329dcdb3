#include "cli/io/caps.h"

#include "common/codec_caps.h"
#include "common/video_caps.h"
#include "hdrmeta/content.h"

namespace hdrcast::io {
namespace {

using common::own;

void set_text(GstStructure* caps, const char* field, const std::string& text) {
  gst_structure_set(caps, field, G_TYPE_STRING, text.c_str(), nullptr);
}

void set_or_remove(GstStructure* caps, const char* field, const auto& value) {
  gst_structure_remove_field(caps, field);
  if (value) set_text(caps, field, common::to_string(*value));
}

}  // namespace

common::Ptr<GstCaps> coded_caps(const Track& track) {
  return common::coded_caps_of(track.codec, track.configuration);
}

common::Ptr<GstCaps> raw_caps(const GstCaps* decoded, const Track& track, const Picture& picture) {
  auto caps = own(gst_caps_copy(decoded));
  GstStructure* structure = gst_caps_get_structure(caps.get(), 0);
  const metadata::PictureMetadata& metadata = picture.metadata;
  if (metadata.colour.transfer != metadata::ColourCodes::unspecified) {
    set_text(structure, "colorimetry", common::to_string(meta::to_colorimetry(metadata.colour)));
  } else if (metadata.formats().test(index_of(metadata::Format::hdr10plus))) {
    set_text(structure, "colorimetry", "bt2100-pq");  // HDR10+ exists for nothing else.
  }
  set_or_remove(structure, common::mastering_field, metadata.mastering);
  set_or_remove(structure, common::light_level_field, metadata.light_level);
  const auto rate = frame_rate_of(track, picture.unit);
  gst_structure_set(structure, "framerate", GST_TYPE_FRACTION, rate.numerator, rate.denominator,
                    nullptr);
  return caps;
}

}  // namespace hdrcast::io
