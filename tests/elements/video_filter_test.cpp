// What all pixel elements share, seen through slhdr-post and vivid-adapt.
#include <gmock/gmock.h>
#include <hdrcast/meta.h>
#include <malloc.h>

#include <set>

#include "elements/grey_pictures.h"

namespace hdrcast::test {
namespace {

using pixel::Layout;
using testing::ElementsAre;
using testing::HasSubstr;

const std::map<std::string, Layout>& layouts() {
  static const std::map<std::string, Layout> all{{"I420", Layout::i420},
                                                 {"NV12", Layout::nv12},
                                                 {"I420_10LE", Layout::i420_10},
                                                 {"P010_10LE", Layout::p010}};
  return all;
}

Image run(Harness& harness, Ptr<GstBuffer> buffer) {
  attach(buffer.get(), slhdr::write(slhdr_info()));
  const auto out = harness.process(std::move(buffer));
  if (!out) throw std::runtime_error("no picture came out");
  return image_of(out.get(), harness.caps_history().back());
}

TEST(VideoFilter, PrefersTheInputsLayoutAtTenBits) {
  for (const auto& [format, layout] : layouts()) {
    Harness post("slhdr-post", raw_caps("bt709", format));
    EXPECT_EQ(run(post, buffer_of(Image(layout, 16, 16))).source().layout,
              is_planar(layout) ? Layout::i420_10 : Layout::p010);
    EXPECT_THAT(post.caps_history(), ElementsAre(HasSubstr("bt2100-pq")));
  }
}

TEST(VideoFilter, ConvertsBetweenAllFormatsAndRanges) {
  constexpr double pq_of_1000 = 0.75183;
  for (const auto& [from, from_layout] : layouts()) {
    for (const auto& [to, to_layout] : layouts()) {
      for (const bool full : {false, true}) {
        Harness post("slhdr-post", raw_caps(full ? "1:6:13:7" : "2:6:13:7", from, 33, 17),
                     raw_caps(full ? "1:6:14:7" : "2:6:14:7", to, 33, 17));
        Image in(from_layout, 33, 17);
        const int step = 1 << (depth_of(from_layout) - 8);
        in.fill({full ? 256 * step - 1 : 235 * step, 128 * step, 128 * step});
        const Image out = run(post, buffer_of(in));
        const int scale = 1 << (depth_of(to_layout) - 8);
        const double white =
            full ? (256 * scale - 1) * pq_of_1000 : scale * (16 + 219 * pq_of_1000);
        out.for_each_sample([&](int c, int x, int y) {
          ASSERT_NEAR(out.code(c, x, y), c == 0 ? white : 128 * scale, 0.6);
        });
      }
    }
  }
}

TEST(VideoFilter, AppliesACropMeta) {
  Random random(8);
  for (const auto& [format, layout] : layouts()) {
    Image whole(layout, 64, 48);
    whole.randomise(random);
    Image part(layout, 31, 21);
    part.for_each_sample([&](int c, int x, int y) {
      part.set(c, x, y, whole.code(c, x + (c == 0 ? 10 : 5), y + (c == 0 ? 6 : 3)));
    });
    auto cropped = buffer_of(whole);
    GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(cropped.get());
    std::tie(crop->x, crop->y, crop->width, crop->height) = std::tuple{10, 6, 31, 21};

    Harness post("slhdr-post", raw_caps("bt2020-10", format, 31, 21));
    EXPECT_EQ(
        gst_buffer_get_video_crop_meta(post.process(own(gst_buffer_copy(cropped.get()))).get()),
        nullptr);
    EXPECT_EQ(run(post, std::move(cropped)).bytes(), run(post, buffer_of(part)).bytes());
  }
}

TEST(VideoFilter, ChangesBackEndAndThreadsWhilePlaying) {
  Random random(9);
  Image in(Layout::i420_10, 96, 96);
  in.randomise(random);
  Harness post("slhdr-post backend=reference", raw_caps("bt2020-10", "I420_10LE", 96, 96));
  const Image reference = run(post, buffer_of(in));
  std::set<Bytes> results{reference.bytes()};
  for (const char* backend : {"orc", "highway", "auto"}) {
    for (const guint threads : {1, 3}) {
      gst_util_set_object_arg(G_OBJECT(post.element()), "backend", backend);
      g_object_set(post.element(), "n-threads", threads, nullptr);
      const Image out = run(post, buffer_of(in));
      Difference difference;
      difference.add(reference, out);
      EXPECT_LE(difference.largest, 1);
      results.insert(out.bytes());
    }
  }
  EXPECT_EQ(results.size(), 3U);  // Each back end rounds in its own way.
}

TEST(VideoFilter, FollowsANewSize) {
  Harness post("slhdr-post", raw_caps("bt709"));
  run(post, buffer_of(Image(Layout::i420_10, 16, 16)));
  gst_harness_set_src_caps_str(post.get(), raw_caps("bt709", "NV12", 130, 6).c_str());
  EXPECT_EQ(run(post, buffer_of(Image(Layout::nv12, 130, 6))).source().width, 130);
}

TEST(VideoFilter, KeepsCaptions) {
  Harness post("slhdr-post", raw_caps("bt709"));
  auto in = buffer_of(Image(Layout::i420_10, 16, 16));
  const Bytes caption{0xFC, 0x94, 0x2C};
  gst_buffer_add_video_caption_meta(in.get(), GST_VIDEO_CAPTION_TYPE_CEA708_RAW, caption.data(),
                                    caption.size());
  EXPECT_NE(gst_buffer_get_video_caption_meta(post.process(std::move(in)).get()), nullptr);
}

TEST(VideoFilter, IgnoresMetadataThatDescribesAnotherSignal) {
  Harness adapt("vivid-adapt", raw_caps("bt2100-pq"));
  auto in = buffer_of(Image(Layout::i420_10, 16, 16));
  attach(in.get(), vivid::write(vivid_statistics()));
  GstVideoColorimetry hlg;
  gst_video_colorimetry_from_string(&hlg, "bt2100-hlg");
  hdrcast_buffer_set_colorimetry(in.get(), &hlg);
  EXPECT_NE(adapt.process(std::move(in)), nullptr);
  EXPECT_EQ(stat(adapt.element(), "applied"), 0U);
  EXPECT_THAT(adapt.log().warnings, ElementsAre(HasSubstr("before any colour conversion")));
}

TEST(VideoFilter, AssumesItsOwnTransferWhenTheCapsHaveNone) {
  for (const char* colorimetry : {"", "2:0:0:0"}) {
    GreyPictures adapt("vivid-adapt", raw_caps(colorimetry), pq_100);
    EXPECT_EQ(adapt.next(), pq_100);
    EXPECT_THAT(adapt.log().warnings, ElementsAre(HasSubstr("taking it as PQ")));
  }
}

TEST(VideoFilter, OffersAPoolAndItsMetasBeforeTheFirstPicture) {
  const Harness post("slhdr-post", raw_caps("bt709"));
  const auto query = own(
      gst_query_new_allocation(own(gst_caps_from_string(raw_caps("bt709").c_str())).get(), TRUE));
  ASSERT_TRUE(gst_pad_peer_query(post.get()->srcpad, query.get()));
  EXPECT_EQ(gst_query_get_n_allocation_pools(query.get()), 1U);
  for (const GType api :
       {HDRCAST_META_API_TYPE, GST_VIDEO_META_API_TYPE, GST_VIDEO_CROP_META_API_TYPE}) {
    EXPECT_TRUE(gst_query_find_allocation_meta(query.get(), api, nullptr));
  }
}

TEST(VideoFilter, DropsLatePicturesButKeepsTheirMetadata) {
  GreyPictures post("slhdr-post", raw_caps("bt2020-10"), 940);
  EXPECT_EQ(post.next(), pq_203);
  gst_harness_push_upstream_event(
      post.get(), gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 1, 20 * GST_MSECOND, 30 * GST_MSECOND));
  EXPECT_EQ(post.next(slhdr::write(slhdr_info())), -1);
  EXPECT_EQ(post.next(), pq_1000);
  EXPECT_EQ(stat(post.element(), "rendered"), 2U);
}

TEST(VideoFilter, NeedsLittleMemoryBeyondItsPool) {
  const auto allocated = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
  const Image image(Layout::i420_10, 3840, 2160, 0);
  for (const std::string element : {"slhdr-post", "vivid-adapt"}) {
    const auto in = buffer_of(image);
    attach(in.get(), slhdr::write(slhdr_info()));
    attach(in.get(), vivid::write(vivid_with_curve()));
    Harness harness(
        element + " n-threads=64",
        raw_caps(element == "slhdr-post" ? "bt709" : "bt2100-hlg", "I420_10LE", 3840, 2160));
    const std::size_t before = allocated();
    std::set<GstMemory*> memories;
    for (int frame = 0; frame < 4; ++frame) {
      const auto out = harness.process(own(gst_buffer_ref(in.get())));
      memories.insert(gst_buffer_peek_memory(out.get(), 0));
      EXPECT_NE(out->pool, nullptr);
    }
    EXPECT_EQ(memories.size(), 1U);
    EXPECT_LT(allocated(), before + image.bytes().size() + (16 << 20));
  }
}

TEST(VideoFilter, FollowsANewInputFormatUnderTheSameOutputCaps) {
  Harness post("slhdr-post", raw_caps("bt709"));
  for (const auto& [format, layout, white] :
       {std::tuple{"I420_10LE", Layout::i420_10, 940}, std::tuple{"I420", Layout::i420, 235}}) {
    gst_harness_set_src_caps_str(post.get(), raw_caps("bt709", format).c_str());
    Image image(layout, 16, 16);
    image.fill({white, 1 << (depth_of(layout) - 1), 1 << (depth_of(layout) - 1)});
    const auto out = post.process(buffer_of(image));
    EXPECT_EQ(image_of(out.get(), post.caps_history().back()).code(0, 0, 0), 573) << format;
  }
  EXPECT_EQ(post.caps_history().size(), 1U);
}

TEST(VideoFilter, AShortBufferIsDroppedAndCounted) {
  Harness post("slhdr-post", raw_caps("bt709"));
  EXPECT_EQ(gst_harness_push(post.get(), buffer_of(Bytes(100)).release()), GST_FLOW_OK);
  EXPECT_EQ(gst_harness_buffers_received(post.get()), 0U);
  EXPECT_TRUE(post.process(buffer_of(Image(Layout::i420_10, 16, 16))));
  EXPECT_EQ(stat(post.element(), "faults"), 1U);
}

}  // namespace
}  // namespace hdrcast::test
