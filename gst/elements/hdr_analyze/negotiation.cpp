#include "elements/hdr_analyze/negotiation.h"

#include <algorithm>

#include "common/negotiation.h"
#include "core/adapt/conversion.h"
#include "hdrmeta/stock_meta.h"

namespace hdrcast::elements::hdr_analyze {
namespace {

using colour::Transfer;
using common::own;
using common::Ptr;
using media::dynamic_hdr_field;

metadata::FormatSet announced_in(const GstStructure* caps) {
  metadata::FormatSet set;
  const GValue* array = gst_structure_get_value(caps, dynamic_hdr_field);
  if (!array || !GST_VALUE_HOLDS_ARRAY(array)) return set;
  for (guint i = 0; i < gst_value_array_get_size(array); ++i) {
    const GValue* name = gst_value_array_get_value(array, i);
    for (const metadata::Format format : metadata::all_formats) {
      if (G_VALUE_HOLDS_STRING(name) && g_strcmp0(g_value_get_string(name), name_of(format)) == 0) {
        set.set(index_of(format));
      }
    }
  }
  return set;
}

// The input's caps, with what had to be assumed of its colour spelled out.
Ptr<GstCaps> tagged(const GstCaps* input, const colour::Signal& source) {
  auto caps = own(gst_caps_copy(input));
  GstVideoColorimetry colour = media::colorimetry_of(gst_caps_get_structure(input, 0));
  if (colour.matrix != GST_VIDEO_COLOR_MATRIX_UNKNOWN &&
      colour.transfer != GST_VIDEO_TRANSFER_UNKNOWN &&
      colour.primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN) {
    return caps;
  }
  // Zero is "unknown" in all four parts.
  const auto complete = [](auto& part, auto assumed) {
    if (part == 0) part = assumed;
  };
  complete(colour.range,
           source.full_range ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235);
  if (source.model == colour::Model::rgb) complete(colour.matrix, GST_VIDEO_COLOR_MATRIX_RGB);
  complete(colour.matrix, source.primaries == colour::bt2020 ? GST_VIDEO_COLOR_MATRIX_BT2020
                                                             : GST_VIDEO_COLOR_MATRIX_BT709);
  complete(colour.transfer, GST_VIDEO_TRANSFER_SMPTE2084);
  complete(colour.primaries, GST_VIDEO_COLOR_PRIMARIES_BT2020);
  gst_caps_set_simple(caps.get(), "colorimetry", G_TYPE_STRING, media::to_string(colour).c_str(),
                      nullptr);
  return caps;
}

// No receiver would apply such metadata to HLG.
bool needs_pq(metadata::FormatSet made) {
  return made.any() && std::ranges::all_of(metadata::all_formats, [&](metadata::Format format) {
           return !made.test(index_of(format)) || definition_of(format).implies_pq;
         });
}

Ptr<GstCaps> first_output(const Request& request) {
  const Transfer transfer = request.source.transfer;
  const bool stays_hlg = transfer == Transfer::hlg && !needs_pq(request.made);
  common::Outputs outputs{.transfers = {Transfer::pq, Transfer::hlg}, .hdr_in_any_primaries = true};
  if (stays_hlg) std::ranges::reverse(outputs.transfers);

  const auto preferred = common::with_preferred_colorimetry(request.offers, request.downstream);
  for (GstCaps* offers : {preferred.get(), request.offers}) {
    Ptr<GstCaps> caps;
    if (stays_hlg || transfer == Transfer::pq) {
      const auto input = tagged(request.input, request.source);
      if (request.source.depth >= 10) caps = common::with_signal_of(input.get(), offers);
      const auto alike = common::with_preferred_colorimetry(offers, input.get());
      if (!caps) caps = common::choose_output(request.input, alike.get(), outputs, {});
    }
    if (!caps) caps = common::choose_output(request.input, offers, outputs, {});
    if (caps) return caps;
  }
  return nullptr;
}

// What downstream has asked for stays.
void describe(GstStructure* output, const Request& request) {
  const GstStructure* input = gst_caps_get_structure(request.input, 0);
  const GstVideoColorimetry colour = media::colorimetry_of(output);
  const Transfer transfer = media::transfer_of(colour.transfer).value();
  const bool same_light =
      transfer == request.source.transfer && media::describes(media::colorimetry_of(input), colour);

  metadata::StaticMetadata statics;
  if (transfer == request.source.transfer) {
    statics = {media::mastering_of(input), media::light_level_of(input)};
  } else if (transfer == Transfer::pq) {
    // Zeros say that the light level is unknown: SDR and HLG may pass their nominal peak.
    statics = {adapt::conversion::describe_output(request.source, {}, {}).mastering,
               metadata::ContentLightLevel{}};
  }
  common::add_static_metadata(output, statics);

  if (!gst_structure_has_field(output, dynamic_hdr_field)) {
    media::announce_formats(output, same_light ? announced_in(input) | request.made : request.made);
  }
  const GValue* stock_format = gst_structure_get_value(input, meta::stock_format_field);
  if (stock_format && same_light) {
    gst_structure_set_value(output, meta::stock_format_field, stock_format);
  }
}

}  // namespace

Ptr<GstCaps> choose_output(const Request& request) {
  auto caps = request.before ? common::with_signal_of(request.before, request.offers) : nullptr;
  if (!caps) caps = first_output(request);
  if (caps) describe(gst_caps_get_structure(caps.get(), 0), request);
  return caps;
}

}  // namespace hdrcast::elements::hdr_analyze
