#include "media/video_caps.h"

#include <algorithm>

#include "core/base/table.h"
#include "hdrmeta/content.h"

namespace hdrcast::media {
namespace {

using colour::Transfer;
using common::take_string;

colour::Primaries primaries_of(GstVideoColorPrimaries primaries) {
  // The core tells these two by exact comparison.
  if (primaries == GST_VIDEO_COLOR_PRIMARIES_BT709) return colour::bt709;
  if (primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020) return colour::bt2020;
  const GstVideoColorPrimariesInfo& p = *gst_video_color_primaries_get_info(primaries);
  return {{p.Rx, p.Ry}, {p.Gx, p.Gy}, {p.Bx, p.By}, {p.Wx, p.Wy}};
}

std::string name_of(std::optional<Transfer> transfer) {
  using enum Transfer;
  if (!transfer) return "logarithmic";
  return value_for<const char*>(*transfer,
                                {{sdr, "SDR"}, {pq, "PQ"}, {hlg, "HLG"}, {linear, "linear light"}});
}

// Those of H.273 table 4 that weights of luma cannot stand for, and that we have no process for.
const char* name_if_unsupported(int matrix) {
  if (matrix == 10 || matrix == 13) return "constant luminance";
  if (matrix == 8 || matrix == 16 || matrix == 17) return "YCgCo";
  if (matrix == 11) return "Y'D'zD'x";
  return matrix == 15 ? "IPT-C2" : nullptr;
}

}  // namespace

GstVideoColorimetry colorimetry_of(const GstStructure* caps) {
  GstVideoColorimetry colorimetry{};
  const gchar* text = gst_structure_get_string(caps, "colorimetry");
  if (!text || !gst_video_colorimetry_from_string(&colorimetry, text)) return {};
  // Numbers in caps are not checked, and GStreamer's look-ups trust them.
  if (static_cast<unsigned>(colorimetry.primaries) > GST_VIDEO_COLOR_PRIMARIES_EBU3213) {
    colorimetry.primaries = GST_VIDEO_COLOR_PRIMARIES_UNKNOWN;
  }
  return colorimetry;
}

std::string to_string(const GstVideoColorimetry& colorimetry) {
  return take_string(gst_video_colorimetry_to_string(&colorimetry));
}

std::optional<Transfer> transfer_of(GstVideoTransferFunction transfer) {
  switch (transfer) {
    case GST_VIDEO_TRANSFER_SMPTE2084:
      return Transfer::pq;
    case GST_VIDEO_TRANSFER_ARIB_STD_B67:
      return Transfer::hlg;
    case GST_VIDEO_TRANSFER_GAMMA10:
      return Transfer::linear;
    case GST_VIDEO_TRANSFER_UNKNOWN:
    case GST_VIDEO_TRANSFER_LOG100:
    case GST_VIDEO_TRANSFER_LOG316:
      return std::nullopt;
    default:
      return Transfer::sdr;
  }
}

colour::Signal signal_of(const GstVideoColorimetry& colorimetry, Transfer transfer,
                         GstVideoFormat format) {
  const GstVideoFormatInfo* info = gst_video_format_get_info(format);
  const bool rgb = GST_VIDEO_FORMAT_INFO_IS_RGB(info);
  colour::Signal signal{.transfer = transfer,
                        .full_range = colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255 ||
                                      (rgb && colorimetry.range != GST_VIDEO_COLOR_RANGE_16_235),
                        .depth = static_cast<int>(GST_VIDEO_FORMAT_INFO_DEPTH(info, 0)),
                        .model = rgb ? colour::Model::rgb : colour::Model::ycbcr};
  if (colorimetry.transfer == GST_VIDEO_TRANSFER_SRGB) signal.law = colour::SdrLaw::srgb;
  if (colorimetry.transfer == GST_VIDEO_TRANSFER_GAMMA22) signal.law = colour::SdrLaw::gamma_2_2;
  if (colorimetry.primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN) {
    signal.primaries = primaries_of(colorimetry.primaries);
  } else if (transfer == Transfer::sdr && colorimetry.matrix != GST_VIDEO_COLOR_MATRIX_BT2020) {
    signal.primaries = colour::bt709;
  }
  double kr = 0;
  double kb = 0;
  if (gst_video_color_matrix_get_Kr_Kb(colorimetry.matrix, &kr, &kb)) {
    signal.weights = {kr, 1 - kr - kb, kb};
  } else if (signal.primaries != colour::bt2020) {
    signal.weights = colour::bt709_weights;
  }
  return signal;
}

InputColour input_colour(const GstStructure* caps, std::span<const Transfer> transfers) {
  const GstVideoColorimetry colorimetry = colorimetry_of(caps);
  const bool has_transfer = colorimetry.transfer != GST_VIDEO_TRANSFER_UNKNOWN;
  const GstVideoFormat format =
      gst_video_format_from_string(gst_structure_get_string(caps, "format"));
  const bool likely_sdr = GST_VIDEO_FORMAT_INFO_DEPTH(gst_video_format_get_info(format), 0) <= 8 &&
                          std::ranges::count(transfers, Transfer::sdr) > 0;
  const Transfer assumed = likely_sdr ? Transfer::sdr : transfers.front();
  const auto transfer = has_transfer ? transfer_of(colorimetry.transfer) : assumed;
  if (!transfer || std::ranges::count(transfers, *transfer) == 0) {
    return {.remark = "The input is " + name_of(transfer) + " (colorimetry " +
                      to_string(colorimetry) + ")."};
  }
  const colour::Signal signal = signal_of(colorimetry, *transfer, format);
  const bool has_primaries = colorimetry.primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN;
  if (has_transfer && has_primaries) return {signal};

  const std::string primaries = signal.primaries == colour::bt709 ? "BT.709" : "BT.2020";
  return {signal, std::string("The input caps state no ") +
                      (has_transfer ? "primaries" : "transfer function") + "; taking it as " +
                      name_of(transfer) + (has_primaries ? "" : " in " + primaries) +
                      ". Set colorimetry in the caps if that is wrong."};
}

InputColour with_matrix_of(GstBuffer* buffer, const GstStructure* caps, colour::Signal signal) {
  if (signal.model == colour::Model::rgb) return {signal};
  if (meta::content_of(buffer).essential()) return {signal};  // That says what its matrix is.
  const GstVideoColorimetry stated = colorimetry_of(caps);
  const metadata::ColourCodes& codes = meta::content_of(buffer).colour;
  const bool is_bt2100 = signal.primaries == colour::bt2020 &&
                         (signal.transfer == Transfer::pq || signal.transfer == Transfer::hlg);
  // This is just how a decoder labels ICtCp.
  if (!meta::find(buffer) && is_bt2100 && stated.matrix == GST_VIDEO_COLOR_MATRIX_UNKNOWN &&
      stated.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020 &&
      stated.transfer != GST_VIDEO_TRANSFER_UNKNOWN) {
    return {signal,
            "The input caps state no matrix; taking it as BT.2020 Y'CbCr. If the stream may be "
            "ICtCp, put sei-parse before the decoder."};
  }
  if (!describes(meta::to_colorimetry(codes), stated)) return {signal};
  if (const char* name = name_if_unsupported(codes.matrix)) {
    return {.remark =
                "The stream's matrix is " + std::string(name) + " (matrix_coefficients " +
                std::to_string(codes.matrix) +
                "), which is not supported. Convert it to BT.2020 non-constant luminance first"};
  }
  if (codes.matrix != ictcp_matrix) return {signal};
  if (!is_bt2100) {
    return {.remark =
                "The stream's matrix is ICtCp, which needs PQ or HLG in BT.2020 primaries, but its "
                "colorimetry is " +
                to_string(stated)};
  }
  signal.model = colour::Model::ictcp;
  signal.weights = colour::bt2020_weights;
  return {signal};
}

bool describes(const GstVideoColorimetry& meta, const GstVideoColorimetry& picture) {
  const auto meta_transfer = transfer_of(meta.transfer);
  const auto own_transfer = transfer_of(picture.transfer);
  return (!meta_transfer || !own_transfer || meta_transfer == own_transfer) &&
         (meta.primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN ||
          picture.primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN ||
          meta.primaries == picture.primaries);
}

// GStreamer lists primaries as red, green, blue.
std::optional<metadata::MasteringDisplay> mastering_of(const GstStructure* caps) {
  GstVideoMasteringDisplayInfo info;
  const gchar* text = gst_structure_get_string(caps, mastering_field);
  if (!text || !gst_video_mastering_display_info_from_string(&info, text)) return std::nullopt;
  const auto [red, green, blue] = info.display_primaries;
  return metadata::MasteringDisplay{{{{green.x, green.y}, {blue.x, blue.y}, {red.x, red.y}}},
                                    {info.white_point.x, info.white_point.y},
                                    info.max_display_mastering_luminance,
                                    info.min_display_mastering_luminance};
}

std::string to_string(const metadata::MasteringDisplay& display) {
  const auto point = [](metadata::CodedChromaticity c) {
    return GstVideoMasteringDisplayInfoCoordinates{static_cast<guint16>(c.x),
                                                   static_cast<guint16>(c.y)};
  };
  const auto [green, blue, red] = metadata::in_standard_order(display.display_primaries);
  const GstVideoMasteringDisplayInfo info{{point(red), point(green), point(blue)},
                                          point(display.white_point),
                                          display.max_display_mastering_luminance,
                                          display.min_display_mastering_luminance};
  return take_string(gst_video_mastering_display_info_to_string(&info));
}

std::optional<metadata::ContentLightLevel> light_level_of(const GstStructure* caps) {
  GstVideoContentLightLevel level;
  const gchar* text = gst_structure_get_string(caps, light_level_field);
  if (!text || !gst_video_content_light_level_from_string(&level, text)) return std::nullopt;
  return metadata::ContentLightLevel{level.max_content_light_level,
                                     level.max_frame_average_light_level};
}

std::string to_string(const metadata::ContentLightLevel& level) {
  return std::to_string(level.max_content_light_level) + ":" +
         std::to_string(level.max_pic_average_light_level);
}

void describe_light(GstStructure* caps, const metadata::ColourCodes& colour,
                    const metadata::StaticMetadata& statics) {
  const auto set = [&](const char* field, const auto& value) {
    gst_structure_set(caps, field, G_TYPE_STRING, to_string(value).c_str(), nullptr);
  };
  if (colour.transfer != metadata::ColourCodes::unspecified) {
    set("colorimetry", meta::to_colorimetry(colour));
  }
  if (statics.mastering) set(mastering_field, *statics.mastering);
  if (statics.light_level) set(light_level_field, *statics.light_level);
}

metadata::ColourCodes with_implied_pq(metadata::ColourCodes colour, metadata::FormatSet formats) {
  using metadata::ColourCodes;
  bool implied = false;
  for (const metadata::Format format : metadata::all_formats) {
    if (!formats.test(index_of(format))) continue;
    if (std::ranges::count(definition_of(format).transfers, Transfer::pq) == 0) return colour;
    implied = implied || definition_of(format).implies_pq;
  }
  if (!implied || colour.transfer != ColourCodes::unspecified) return colour;
  return {ColourCodes::bt2020, ColourCodes::pq, ColourCodes::bt2020, colour.full_range == true};
}

// An array, since a list would leave the caps unfixed.
void set_formats(GstStructure* structure, const char* field, metadata::FormatSet set) {
  GValue array = G_VALUE_INIT;
  gst_value_array_init(&array, set.count());
  for (const metadata::Format format : metadata::all_formats) {
    if (!set.test(index_of(format))) continue;
    GValue name = G_VALUE_INIT;
    g_value_set_static_string(g_value_init(&name, G_TYPE_STRING), name_of(format));
    gst_value_array_append_and_take_value(&array, &name);
  }
  gst_structure_take_value(structure, field, &array);
}

void announce_formats(GstStructure* caps, metadata::FormatSet set) {
  gst_structure_remove_field(caps, dynamic_hdr_field);
  if (set.any()) set_formats(caps, dynamic_hdr_field, set);
}

std::chrono::nanoseconds duration_of(const GstBuffer* buffer, const GstStructure* caps) {
  GstClockTime duration = GST_BUFFER_DURATION(buffer);
  if (!GST_CLOCK_TIME_IS_VALID(duration) || duration == 0) {
    int frames = 0;
    int seconds = 0;
    const bool has_rate = gst_structure_get_fraction(caps, "framerate", &frames, &seconds) &&
                          frames > 0 && seconds > 0;
    duration = has_rate ? gst_util_uint64_scale_int(GST_SECOND, seconds, frames) : GST_SECOND / 25;
  }
  // Durations get added up, and a damaged container can state any.
  return std::chrono::nanoseconds(std::min<GstClockTime>(duration, 3600 * GST_SECOND));
}

std::optional<std::chrono::nanoseconds> timestamp_of(const GstBuffer* buffer) {
  if (GST_BUFFER_PTS(buffer) > G_MAXINT64) return std::nullopt;
  return std::chrono::nanoseconds(GST_BUFFER_PTS(buffer));
}

}  // namespace hdrcast::media
