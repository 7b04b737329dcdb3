// Formats, siting and fields as caps state them, against GStreamer's own unpackers and FFmpeg.
#include <gmock/gmock.h>

#include <fstream>

#include "common/video_formats.h"
#include "support/pipeline.h"
#include "support/round_trip.h"
#include "support/sei.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

using common::raw_formats;
using pixel::Layout;
using testing::HasSubstr;

constexpr int width = 50;
constexpr int height = 12;

std::string caps_of(Layout layout, const std::string& more = "", int rows = height) {
  return raw_caps(is_rgb(layout) ? "1:1:14:7" : "bt2100-pq",
                  gst_video_format_to_string(common::format_of(layout)), width, rows) +
         more;
}

Image noise(Layout layout, int rows = height, int padding = 8) {
  Random random(1);
  Image image(layout, width, rows, padding);
  image.randomise(random);
  return image;
}

Ptr<GstBuffer> pass(Harness& harness, Ptr<GstBuffer> buffer) {
  auto out = harness.process(std::move(buffer));
  if (!out) throw std::runtime_error("no picture came out");
  return out;
}

Image convert(Harness& harness, Ptr<GstBuffer> buffer) {
  const auto out = pass(harness, std::move(buffer));
  return image_of(out.get(), harness.caps_history().back());
}

// What videoconvert would read, as alpha and three components for each pixel.
std::vector<int> unpack_row(GstBuffer* buffer, const std::string& caps, int y) {
  GstVideoInfo info;
  GstVideoFrame frame;
  if (!gst_video_info_from_caps(&info, own(gst_caps_from_string(caps.c_str())).get()) ||
      !gst_video_frame_map(&frame, &info, buffer, GST_MAP_READ)) {
    throw std::runtime_error("cannot map a frame of " + caps);
  }
  std::vector<std::uint16_t> words(4 * width);
  const auto flags = GST_VIDEO_FRAME_IS_INTERLACED(&frame) ? GST_VIDEO_PACK_FLAG_INTERLACED
                                                           : GST_VIDEO_PACK_FLAG_NONE;
  info.finfo->unpack_func(info.finfo, flags, words.data(), frame.data, frame.info.stride, 0, y,
                          width);
  gst_video_frame_unmap(&frame);
  const int depth = GST_VIDEO_INFO_COMP_DEPTH(&info, 0);
  std::vector<int> codes;
  codes.reserve(words.size());
  for (std::size_t i = 0; i < words.size(); ++i) {
    codes.push_back(depth == 8 ? words[i / 2] >> (i % 2 * 8) & 255 : words[i] >> (16 - depth));
  }
  return codes;
}

TEST(StudioFormats, AreWrittenAsGStreamerReadsThem) {
  for (const auto [format, layout] : raw_formats) {
    Harness harness("hdr-convert", caps_of(Layout::rgba64), caps_of(layout));
    const auto out = pass(harness, buffer_of(noise(Layout::rgba64)));
    const Image image = image_of(out.get(), caps_of(layout));
    const pixel::LayoutInfo& info = info_of(layout);
    image.for_each_sample([&](int c, int x, int y) {
      const std::vector<int> row = unpack_row(out.get(), caps_of(layout), y << info.y_shift(c % 3));
      ASSERT_EQ(image.code(c, x, y), row[4 * (x << info.x_shift(c % 3)) + (c + 1) % 4])
          << gst_video_format_to_string(format);
    });
  }
}

TEST(StudioFormats, EveryElementTakesEachAndPrefersItsLayoutAtTenBits) {
  const std::map<Layout, Layout> deeper{
      {Layout::i420, Layout::i420_10}, {Layout::nv12, Layout::p010},
      {Layout::i422, Layout::i422_10}, {Layout::i444, Layout::i444_10},
      {Layout::gbr, Layout::gbr_10},   {Layout::rgb, Layout::gbr_10},
      {Layout::rgbx, Layout::gbr_10},  {Layout::bgrx, Layout::gbr_10},
      {Layout::rgba, Layout::rgba64},  {Layout::bgra, Layout::rgba64}};
  for (const auto [format, layout] : raw_formats) {
    for (const char* elements :
         {"hdr-analyze ! vivid-adapt", "hdr-analyze formats=hdr10plus ! st2094-adapt",
          "slhdr-pre ! slhdr-post"}) {
      SCOPED_TRACE(std::string(elements) + " " + gst_video_format_to_string(format));
      Harness harness(elements, caps_of(layout));
      Image in(layout, width, height);
      const int grey = 128 << (depth_of(layout) - 8);
      in.fill({grey, grey, grey});
      const Image out = convert(harness, buffer_of(in));
      EXPECT_EQ(out.source().layout, deeper.contains(layout) ? deeper.at(layout) : layout);
      EXPECT_EQ(out.code(1, 3, 3), out.code(2, 3, 3));
      EXPECT_NEAR(std::ldexp(out.code(0, 3, 3), 10 - depth_of(out.source().layout)), 512, 100);
    }
  }
}

TEST(StudioFormats, TheOneThatLosesLeastIsChosen) {
  const auto choice = [](Layout from, const std::string& offers) {
    Harness harness("vivid-adapt", caps_of(from), "video/x-raw,format={" + offers + "}");
    return convert(harness, buffer_of(noise(from))).source().layout;
  };
  EXPECT_EQ(choice(Layout::v210, "I420_12LE,Y444_10LE,I422_10LE"), Layout::i422_10);
  EXPECT_EQ(choice(Layout::v210, "I420_12LE,Y42B,Y444_10LE"), Layout::i444_10);
  EXPECT_EQ(choice(Layout::i422_12, "I422_10LE,RGBA64_LE,Y444_12LE"), Layout::i444_12);
  EXPECT_EQ(choice(Layout::i444_10, "Y444,I420_10LE"), Layout::i420_10);
}

Bytes through_ffmpeg(const Image& in, const std::string& pixel_format, const std::string& options) {
  const TemporaryFolder folder;
  std::ofstream(folder / "in", std::ios::binary)
      .write(reinterpret_cast<const char*>(in.bytes().data()), std::ssize(in.bytes()));
  output_of("ffmpeg -v error -f rawvideo -pix_fmt " + pixel_format + " -s " +
            std::to_string(width) + "x" + std::to_string(in.source().height) + " -i " +
            folder / "in " + options + " -f rawvideo " + folder / "out");
  return read_file(folder / "out");
}

TEST(StudioFormats, V210IsPackedAndUnpackedAsByFfmpeg) {
  Image planar = noise(Layout::i422_10, height, 0);
  // FFmpeg avoids the codes that SDI reserves.
  planar.for_each_sample(
      [&](int c, int x, int y) { planar.set(c, x, y, std::clamp(planar.code(c, x, y), 4, 1019)); });
  const Bytes packed = through_ffmpeg(planar, "yuv422p10le", "-c:v v210");
  for (const std::string backend : {"reference", "orc", "highway"}) {
    Harness pack("hdr-convert backend=" + backend, caps_of(Layout::i422_10), caps_of(Layout::v210));
    EXPECT_EQ(convert(pack, buffer_of(planar)).bytes(),
              image_of(buffer_of(packed).get(), caps_of(Layout::v210)).bytes());
    Harness unpack("hdr-convert backend=" + backend, caps_of(Layout::v210),
                   caps_of(Layout::i422_10));
    Difference difference;
    difference.add(convert(unpack, buffer_of(packed)), planar);
    EXPECT_EQ(difference.largest, 0);
  }
}

TEST(StudioFormats, ChromaIsSitedAsByZscale) {
  constexpr int rows = 600;
  Image in = noise(Layout::i420_10, rows, 0);
  in.avoid_timing_codes();  // zscale would keep them.
  const std::map<std::string, std::string> names{{"", "left"},
                                                 {",chroma-site=mpeg2", "left"},
                                                 {",chroma-site=cosited", "topleft"},
                                                 {",chroma-site=jpeg", "center"}};
  for (const auto& [field, name] : names) {
    const Bytes theirs = through_ffmpeg(
        in, "yuv420p10le", "-vf zscale=f=bilinear:d=none:cin=" + name + ",format=yuv444p10le");
    Harness up("hdr-convert", caps_of(Layout::i420_10, field, rows),
               caps_of(Layout::i444_10, "", rows));
    Difference difference;
    difference.add(convert(up, buffer_of(in)),
                   image_of(buffer_of(theirs).get(), caps_of(Layout::i444_10, "", rows)));
    EXPECT_LE(difference.largest, 1) << name;
  }
}

// One bright sample of 4:4:4 chroma, in an odd row and column.
TEST(StudioFormats, OutputChromaIsSitedAsDownstreamAsks) {
  const auto spread = [](const std::string& field, int rows) {
    Image in(Layout::i444_10, width, rows);
    in.fill({500, 512, 512});
    in.set(1, 3, 3, 512 + 64);
    Harness down("hdr-convert", caps_of(Layout::i444_10, "", rows),
                 caps_of(Layout::i420_10, field, rows));
    const Image out = convert(down, buffer_of(in));
    return std::array{out.code(1, 1, 1) - 512, out.code(1, 2, 1) - 512, out.code(1, 1, 2) - 512};
  };
  EXPECT_EQ(spread("", height), (std::array{8, 8, 0}));
  EXPECT_EQ(spread(",chroma-site=cosited", height), (std::array{4, 4, 4}));
  EXPECT_EQ(spread(",chroma-site=jpeg", 600), (std::array{16, 0, 0}));
}

Image two_coloured_fields(Layout layout, int rows) {
  Image image(layout, width, rows);
  image.for_each_sample([&](int c, int x, int y) { image.set(c, x, y, y % 2 ? 600 : 400); });
  return image;
}

TEST(Interlaced, FieldsDoNotMixWhenCapsOrTheBufferSaySo) {
  const auto keeps_fields = [](const std::string& mode, bool flagged) {
    const std::string field = ",interlace-mode=" + mode;
    Harness harness("hdr-convert", caps_of(Layout::i420_10, field), caps_of(Layout::v210, field));
    auto in = buffer_of(two_coloured_fields(Layout::i420_10, height));
    if (flagged) GST_BUFFER_FLAG_SET(in.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED);
    Difference difference;
    difference.add(convert(harness, std::move(in)), two_coloured_fields(Layout::v210, height));
    return difference.largest == 0;
  };
  EXPECT_TRUE(keeps_fields("interleaved", false));
  EXPECT_TRUE(keeps_fields("mixed", true));
  EXPECT_FALSE(keeps_fields("mixed", false));
  EXPECT_FALSE(keeps_fields("progressive", false));
}

TEST(Interlaced, TheLastOf486RowsHasItsChroma) {
  constexpr int rows = 486;
  const std::string field = ",interlace-mode=interleaved";
  for (const Layout from : {Layout::v210, Layout::i420_10}) {
    for (const Layout to : {Layout::i420_10, Layout::p010}) {
      Harness harness("hdr-convert", caps_of(from, field, rows), caps_of(to, field, rows));
      const auto out = pass(harness, buffer_of(two_coloured_fields(from, rows)));
      EXPECT_EQ(unpack_row(out.get(), caps_of(to, field, rows), rows - 1).back(), 600);
    }
  }
}

TEST(Interlaced, AlternateFieldsHaveTheirOwnPhases) {
  const auto alternate = [](Layout layout) {
    return caps_of(layout, ",interlace-mode=alternate", 2 * height)
        .insert(std::string_view("video/x-raw").size(), "(format:Interlaced)");
  };
  Image field(Layout::i420_10, width, height);
  field.for_each_sample(
      [&](int c, int x, int y) { field.set(c, x, y, c == 1 ? 400 + 16 * y : 512); });
  Harness harness("hdr-analyze ! hdr-convert", alternate(Layout::i420_10), alternate(Layout::v210));
  // Chroma lies a quarter of a row below the top field's even rows, and three quarters below the
  // bottom field's.
  for (const auto& [flag, code] :
       std::map<int, int>{{GST_VIDEO_BUFFER_FLAG_TOP_FIELD, 432 - 2},
                          {GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD, 432 - 6}}) {
    auto in = buffer_of(field);
    gst_buffer_get_video_meta(in.get())->height = 2 * height;
    GST_BUFFER_FLAG_SET(in.get(), flag);
    const auto out = pass(harness, std::move(in));
    EXPECT_EQ(GST_BUFFER_FLAGS(out.get()) & GST_VIDEO_BUFFER_FLAG_TOP_FIELD, flag);
    EXPECT_THAT(harness.caps_history().back(), HasSubstr("format:Interlaced"));
    EXPECT_EQ(image_of(out.get(), harness.caps_history().back()).code(1, 0, 4), code);
  }
}

}  // namespace
}  // namespace hdrcast::test
