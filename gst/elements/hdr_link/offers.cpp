#include "elements/hdr_link/offers.h"

#include "common/negotiation.h"

namespace hdrcast::elements {
namespace {

GstVideoColorimetry colorimetry_for(const link::Decision& decision) {
  const char* name = GST_VIDEO_COLORIMETRY_BT709;
  if (decision.gamut == link::Gamut::bt2020) name = GST_VIDEO_COLORIMETRY_BT2020_10;
  if (decision.gamut == link::Gamut::bt601) name = GST_VIDEO_COLORIMETRY_BT601;
  GstVideoColorimetry result{};
  gst_video_colorimetry_from_string(&result, name);
  if (decision.transfer == colour::Transfer::pq) result.transfer = GST_VIDEO_TRANSFER_SMPTE2084;
  if (decision.transfer == colour::Transfer::hlg) result.transfer = GST_VIDEO_TRANSFER_ARIB_STD_B67;
  return result;
}

// The spellings in a colorimetry field that mean the wanted light.
std::vector<std::string> spellings_of(const GstVideoColorimetry& wanted, const GValue* field) {
  std::vector<std::string> names = common::strings_in(field);
  std::erase_if(names, [&](const std::string& name) {
    GstVideoColorimetry offered{};
    return !gst_video_colorimetry_from_string(&offered, name.c_str()) ||
           offered.primaries != wanted.primaries ||
           media::transfer_of(offered.transfer) != media::transfer_of(wanted.transfer);
  });
  return names;
}

}  // namespace

common::Ptr<GstCaps> offers_for(const link::Decision& decision, const GstCaps* input,
                                const GstCaps* offers) {
  const GstVideoColorimetry source = media::colorimetry_of(gst_caps_get_structure(input, 0));
  const bool from_rgb = source.matrix == GST_VIDEO_COLOR_MATRIX_RGB;
  GstVideoColorimetry ycbcr = colorimetry_for(decision);
  if (!decision.adapts && !from_rgb && source.primaries == ycbcr.primaries) {
    if (source.range != GST_VIDEO_COLOR_RANGE_UNKNOWN) ycbcr.range = source.range;
    if (source.matrix != GST_VIDEO_COLOR_MATRIX_UNKNOWN) ycbcr.matrix = source.matrix;
  }
  const GstVideoColorimetry rgb{GST_VIDEO_COLOR_RANGE_0_255, GST_VIDEO_COLOR_MATRIX_RGB,
                                ycbcr.transfer, ycbcr.primaries};
  std::vector usual{media::to_string(ycbcr), media::to_string(rgb)};
  if (from_rgb) std::swap(usual[0], usual[1]);

  auto result = common::own(gst_caps_new_empty());
  for (guint i = 0; i < gst_caps_get_size(offers); ++i) {
    const GValue* field = gst_structure_get_value(gst_caps_get_structure(offers, i), "colorimetry");
    for (const std::string& name : field ? spellings_of(ycbcr, field) : usual) {
      GstCaps* offer = gst_caps_copy_nth(offers, i);
      gst_caps_set_simple(offer, "colorimetry", G_TYPE_STRING, name.c_str(), nullptr);
      gst_caps_append(result.get(), offer);
    }
  }
  return result;
}

std::string colorimetry_name(const link::Decision& decision) {
  return media::to_string(colorimetry_for(decision));
}

}  // namespace hdrcast::elements
