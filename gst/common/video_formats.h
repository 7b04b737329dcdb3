// The raw formats that the pixel elements take.
#pragma once

#include <gst/video/video.h>

#include "core/pixel/layout.h"

#define HDRCAST_RAW_VIDEO_SHAPE \
  "width = (int) [ 1, 32768 ], height = (int) [ 1, 32768 ], framerate = (fraction) [ 0, max ]"
#define HDRCAST_RAW_VIDEO_FIELDS                                                          \
  "format = (string) { I420_10LE, P010_10LE, I420, NV12, I420_12LE, I422_10LE, v210, "    \
  "I422_12LE, Y42B, Y444_10LE, Y444_12LE, Y444_16LE, Y444, RGBA64_LE, ARGB64, GBR_10LE, " \
  "GBR_12LE, GBR, RGB, RGBx, BGRx, RGBA, BGRA, RGB10A2_LE, BGR10A2_LE }, " HDRCAST_RAW_VIDEO_SHAPE

namespace hdrcast::common {

inline constexpr const char* raw_video_caps =
    "video/x-raw, " HDRCAST_RAW_VIDEO_FIELDS "; video/x-raw(" GST_CAPS_FEATURE_FORMAT_INTERLACED
    "), " HDRCAST_RAW_VIDEO_FIELDS ", interlace-mode = (string) alternate";

struct RawFormat {
  GstVideoFormat format;
  pixel::Layout layout;
};

inline constexpr auto raw_formats = std::to_array<RawFormat>({
    {GST_VIDEO_FORMAT_I420_10LE, pixel::Layout::i420_10},
    {GST_VIDEO_FORMAT_P010_10LE, pixel::Layout::p010},
    {GST_VIDEO_FORMAT_I420, pixel::Layout::i420},
    {GST_VIDEO_FORMAT_NV12, pixel::Layout::nv12},
    {GST_VIDEO_FORMAT_I420_12LE, pixel::Layout::i420_12},
    {GST_VIDEO_FORMAT_I422_10LE, pixel::Layout::i422_10},
    {GST_VIDEO_FORMAT_v210, pixel::Layout::v210},
    {GST_VIDEO_FORMAT_I422_12LE, pixel::Layout::i422_12},
    {GST_VIDEO_FORMAT_Y42B, pixel::Layout::i422},
    {GST_VIDEO_FORMAT_Y444_10LE, pixel::Layout::i444_10},
    {GST_VIDEO_FORMAT_Y444_12LE, pixel::Layout::i444_12},
    {GST_VIDEO_FORMAT_Y444_16LE, pixel::Layout::i444_16},
    {GST_VIDEO_FORMAT_Y444, pixel::Layout::i444},
    {GST_VIDEO_FORMAT_RGBA64_LE, pixel::Layout::rgba64},
    {GST_VIDEO_FORMAT_ARGB64, pixel::Layout::argb64},
    {GST_VIDEO_FORMAT_GBR_10LE, pixel::Layout::gbr_10},
    {GST_VIDEO_FORMAT_GBR_12LE, pixel::Layout::gbr_12},
    {GST_VIDEO_FORMAT_GBR, pixel::Layout::gbr},
    {GST_VIDEO_FORMAT_RGB, pixel::Layout::rgb},
    {GST_VIDEO_FORMAT_RGBx, pixel::Layout::rgbx},
    {GST_VIDEO_FORMAT_BGRx, pixel::Layout::bgrx},
    {GST_VIDEO_FORMAT_RGBA, pixel::Layout::rgba},
    {GST_VIDEO_FORMAT_BGRA, pixel::Layout::bgra},
    {GST_VIDEO_FORMAT_RGB10A2_LE, pixel::Layout::rgb10a2},
    {GST_VIDEO_FORMAT_BGR10A2_LE, pixel::Layout::bgr10a2},
});

// The argument of these two is in raw_formats.
constexpr pixel::Layout layout_of(GstVideoFormat format) {
  return std::ranges::find(raw_formats, format, &RawFormat::format)->layout;
}

constexpr GstVideoFormat format_of(pixel::Layout layout) {
  return std::ranges::find(raw_formats, layout, &RawFormat::layout)->format;
}

}  // namespace hdrcast::common
