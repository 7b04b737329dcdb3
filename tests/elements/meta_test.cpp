// What becomes of our metas in other people's elements, and of GStreamer's own in ours.
#include <gmock/gmock.h>
#include <hdrcast/link-meta.h>

#include "hdrmeta/content.h"
#include "support/messages.h"
#include "support/pipeline.h"

namespace hdrcast::test {
namespace {

using metadata::Format;
using st2094_10::ActiveArea;
using testing::FieldsAre;

Ptr<GstBuffer> picture() { return buffer_of(Image(pixel::Layout::i420_10, 128, 72)); }

Ptr<GstBuffer> picture_with(ByteView payload) {
  auto buffer = picture();
  attach(buffer.get(), payload);
  return buffer;
}

// From 128 by 72 square pixels.
Ptr<GstBuffer> through(const std::string& line, Ptr<GstBuffer> buffer) {
  return Harness(line, raw_caps("bt2100-pq", "I420_10LE", 128, 72) + ",pixel-aspect-ratio=1/1")
      .process(std::move(buffer));
}

std::string scaler(const std::string& size) {
  return "videoscale ! capsfilter caps=video/x-raw," + size;
}

Bytes with_bars() {
  return st2094_10::write(
      {.blocks = {st2094_10::ContentRange{0, 3079, 1229}, ActiveArea{4, 8, 12, 17}}});
}

ActiveArea area_in(ByteView payload) {
  return std::get<ActiveArea>(st2094_10::read(payload).blocks.at(1));
}

ActiveArea area_after(const std::string& line, Ptr<GstBuffer> buffer = picture_with(with_bars())) {
  return area_in(payload_of(through(line, std::move(buffer)).get(), Format::st2094_10));
}

TEST(ScaledMeta, ActiveAreasFollowThePicture) {
  const std::string half = scaler("width=64,height=36");
  EXPECT_THAT(area_after(half), FieldsAre(2, 4, 6, 8));
  EXPECT_THAT(area_after(scaler("width=256,height=72")), FieldsAre(8, 16, 12, 17));
  EXPECT_THAT(area_after(half + " ! videoconvert ! video/x-raw,format=Y444 ! " +
                         scaler("width=32,height=18")),
              FieldsAre(1, 2, 3, 4));
  EXPECT_THAT(area_after("videoconvert ! capsfilter caps=video/x-raw,format=Y444"),
              FieldsAre(4, 8, 12, 17));
}

TEST(ScaledMeta, BordersThatKeepTheShapeAreOutsideTheArea) {
  EXPECT_THAT(area_after(scaler("width=64,height=48,pixel-aspect-ratio=1/1")),
              FieldsAre(2, 4, 6 + 6, 8 + 6));
  EXPECT_THAT(area_after(scaler("width=84,height=36,pixel-aspect-ratio=1/1")),
              FieldsAre(2 + 10, 4 + 10, 6, 8));
}

TEST(ScaledMeta, AMessageThatPersistsIsScaledToo) {
  metadata::Timeline timeline;
  metadata::Messages first;
  first.add(metadata::read_message(with_bars()));
  timeline.add({.order = 0, .starts_sequence = true}, first, {});
  auto second = picture();
  meta::edit(second.get()) = {{}, timeline.add({.order = 1}, {}, {})};
  const auto half = through(scaler("width=64,height=36"), own(gst_buffer_ref(second.get())));
  bool own_message = true;
  EXPECT_THAT(area_in(payload_of(half.get(), Format::st2094_10, &own_message)),
              FieldsAre(2, 4, 6, 8));
  EXPECT_FALSE(own_message);
  EXPECT_EQ(payload_of(second.get(), Format::st2094_10), with_bars());
}

TEST(ScaledMeta, LinkPacketsAreScaledToo) {
  auto buffer = picture();
  const Bytes sent = with_bars();
  hdrcast_buffer_add_link_packet(buffer.get(), HDRCAST_LINK_PACKET_EXTENDED_ST2094_10, sent.data(),
                                 sent.size());
  const auto half = through(scaler("width=64,height=36"), std::move(buffer));
  gsize size = 0;
  const guint8* packet = hdrcast_buffer_get_link_packet(half.get(), 0, nullptr, &size);
  EXPECT_THAT(area_in({packet, size}), FieldsAre(2, 4, 6, 8));
}

TEST(ScaledMeta, WindowsAndTheirEllipsesFollowThePicture) {
  const auto after = [](const std::string& size, int angle) {
    const Bytes payload = hdr10plus::write(
        {.windows = {{}, {.geometry = {16, 8, 111, 63, 64, 36, angle, 10, 20, 16}}}},
        syntax::Strictness::lenient);
    const auto out = through(scaler(size), picture_with(payload));
    return hdr10plus::read(payload_of(out.get(), Format::hdr10plus)).windows.at(1).geometry;
  };
  EXPECT_THAT(after("width=64,height=36", 150),
              FieldsAre(8, 4, 55, 31, 32, 18, 150, 5, 10, 8, false));
  // 20 across and 16 down become 10 and 16, so the long axis now stands upright.
  EXPECT_THAT(after("width=64,height=72", 0),
              FieldsAre(8, 8, 55, 63, 32, 36, 90, 8, 16, 10, false));
}

TEST(ScaledMeta, OtherMessagesKeepEveryByte) {
  for (const Bytes& payload :
       {st2094_10_payload(1), hdr10plus_payload(1), vivid::write(vivid_with_curve())}) {
    Bytes padded = payload;
    padded.push_back(0);
    const auto half = through(scaler("width=64,height=36"), picture_with(padded));
    EXPECT_EQ(payload_of(half.get(), metadata::recognise(payload).value().format), padded);
  }
}

TEST(ScaledMeta, SurvivesAFilterThatDropsWhatDependsOnTheSize) {
  EXPECT_THAT(area_after("videoflip method=rotate-180 ! videoflip method=rotate-180 ! " +
                         scaler("width=64,height=36")),
              FieldsAre(2, 4, 6, 8));
}

// Stands in for the meta of GStreamer 1.30, by its names, its tag and its way of being copied.
const GstMetaInfo* stock_meta() {
  if (const GstMetaInfo* known = gst_meta_get_info("GstVideoHDRMeta")) return known;
  static std::array<const gchar*, 2> tags{GST_META_TAG_VIDEO_STR, nullptr};
  return gst_meta_register(
      gst_meta_api_type_register("GstVideoHDRMetaAPI", tags.data()), "GstVideoHDRMeta",
      sizeof(GstMeta), [](GstMeta*, gpointer, GstBuffer*) -> gboolean { return TRUE; }, nullptr,
      [](GstBuffer* target, GstMeta* meta, GstBuffer*, GQuark, gpointer) -> gboolean {
        return gst_buffer_add_meta(target, meta->info, nullptr) != nullptr;
      });
}

Ptr<GstBuffer> with_stock_meta(Ptr<GstBuffer> buffer) {
  for (int copy = 0; copy < 2; ++copy) gst_buffer_add_meta(buffer.get(), stock_meta(), nullptr);
  return buffer;
}

bool has_stock_meta(const Ptr<GstBuffer>& buffer) {
  return gst_buffer_get_meta(buffer.get(), stock_meta()->api) != nullptr;
}

TEST(StockMeta, GoesWhereItsMessageIsAppliedOrReplaced) {
  const auto survives = [](const std::string& element) {
    return has_stock_meta(through(element, with_stock_meta(picture_with(hdr10plus_payload(1)))));
  };
  for (const char* element :
       {"hdr-auto", "st2094-adapt", "hdr-link", "hdr-analyze formats=hdr10plus"}) {
    EXPECT_FALSE(survives(element)) << element;
  }
  EXPECT_TRUE(survives("hdr-analyze formats=hdr-vivid"));
  EXPECT_TRUE(survives("hdr-scope"));
}

TEST(StockMeta, GoesWhereAFileReplacesItsMessage) {
  const TemporaryFolder folder;
  for (const auto& [format, survives] : {std::pair{"hdr10plus", false}, {"hdr-vivid", true}}) {
    const std::string location = " location=" + folder / format;
    Pipeline("videotestsrc num-buffers=1 ! " + raw_caps("bt2100-pq") +
             " ! hdr-analyze formats=" + format + " ! hdr-json-dump" + location + " ! fakesink")
        .run();
    const auto out =
        through("hdr-json-load" + location, with_stock_meta(picture_with(hdr10plus_payload(1))));
    EXPECT_EQ(has_stock_meta(out), survives) << format;
  }
}

TEST(StockMeta, GoesWithItsCapsFieldWhereItsFormatIsStripped) {
  for (const auto& [strip, survives] : {std::pair{"hdr10plus", false}, {"hdr-vivid", true}}) {
    Harness insert(std::string("sei-insert strip=") + strip,
                   "video/x-h265,stream-format=byte-stream,alignment=au,hdr-format=hdr10+");
    const Bytes delimiter{0, 0, 0, 1, 0x46, 0x01, 0x10};
    EXPECT_EQ(has_stock_meta(insert.process(with_stock_meta(buffer_of(delimiter)))), survives);
    EXPECT_EQ(insert.caps_history().at(0).find("hdr-format") != std::string::npos, survives);
  }
}

TEST(StockMeta, GoesWhereAnApplicationRemovesOrReplacesItsMessage) {
  const auto removed = with_stock_meta(picture());
  hdrcast_buffer_remove_formats(removed.get(), HDRCAST_FORMAT_HDR_VIVID);
  attach(removed.get(), st2094_10_payload(1));
  EXPECT_TRUE(has_stock_meta(removed));
  hdrcast_buffer_remove_formats(removed.get(), HDRCAST_FORMAT_HDR10PLUS);
  EXPECT_FALSE(has_stock_meta(removed));

  const auto replaced = with_stock_meta(picture());
  attach(replaced.get(), hdr10plus_payload(1));
  EXPECT_FALSE(has_stock_meta(replaced));
}

}  // namespace
}  // namespace hdrcast::test
