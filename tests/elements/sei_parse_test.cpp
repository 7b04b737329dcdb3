#include <gmock/gmock.h>
#include <hdrcast/meta.h>

#include "support/coded_clip.h"

namespace hdrcast::test {
namespace {

using metadata::Format;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

CodedClip closed_gops(int frames, Codec codec = Codec::h265) {
  return CodedClip({.codec = codec, .frames = frames, .open_gop = false});
}

// The output, by frame number.
std::map<int, Ptr<GstBuffer>> parse(Harness& parser, const CodedClip& clip) {
  std::map<int, Ptr<GstBuffer>> output;
  for (std::size_t i = 0; i < clip.pictures.size(); ++i) {
    const auto& out = output[clip.pictures[i].frame] = parser.process(clip.buffer(i));
    EXPECT_EQ(bytes_of(out.get()), clip.pictures[i].bytes);
  }
  gst_harness_push_event(parser.get(), gst_event_new_eos());
  return output;
}

TEST(SeiParse, AnnouncesFormatsInCapsOnlyAtAnIdr) {
  CodedClip clip = closed_gops(72);
  clip.add_t35(0, slhdr_persistent(1));
  clip.add_t35(10, hdr10plus_payload(1));
  clip.add_t35(24, slhdr_persistent(2));
  clip.add_t35(24, hdr10plus_payload(2));
  Harness parser("sei-parse", clip.caps());
  parse(parser, clip);
  EXPECT_THAT(parser.caps_history(),
              ElementsAre(HasSubstr("dynamic-hdr=(string)< sl-hdr1 >"),
                          HasSubstr("dynamic-hdr=(string)< sl-hdr1, hdr10plus >"),
                          Not(HasSubstr("dynamic-hdr"))));

  std::vector<std::string> changes;
  for (const GstStructure* message : parser.log().named("hdrcast-formats")) {
    changes.push_back(field(message, "frame") + " " + field(message, "formats"));
  }
  EXPECT_THAT(changes, ElementsAre("0 sl-hdr1", "10 sl-hdr1+hdr10plus", "48 "));
  EXPECT_THAT(parser.log().named("hdrcast-picture"), IsEmpty());
}

TEST(SeiParse, TheDecoderLosesNothingWhenFormatsComeAndGo) {
  const TemporaryFolder folder;
  for (const bool open_gop : {false, true}) {
    CodedClip clip({.frames = 96, .open_gop = open_gop});
    for (int frame = 20; frame < 60; ++frame) clip.add_t35(frame, slhdr::write(slhdr_info()));
    clip.write("mp4mux", folder / "clip.mp4");
    Pipeline pipeline(
        "filesrc location=" + folder / "clip.mp4" +
        " ! qtdemux ! h265parse ! sei-parse ! avdec_h265 ! appsink name=out sync=false");
    int next = 0;
    EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure* caps) {
      EXPECT_EQ(frame_number_of(buffer, caps), next++);
    }));
    EXPECT_EQ(next, 96);
  }
}

TEST(SeiParse, CorrectsTheCapsToHlgOnlyWithSei147) {
  for (const Codec codec : {Codec::h264, Codec::h265}) {
    CodedClip clip = closed_gops(48, codec);
    clip.add_sei(0, 147, Bytes{18});
    Harness parser("sei-parse", clip.caps() + ",colorimetry=bt2020-10");
    parse(parser, clip);
    EXPECT_THAT(parser.caps_history(),
                ElementsAre(HasSubstr("bt2100-hlg"), HasSubstr("bt2020-10")));
    EXPECT_THAT(parser.log().warnings, IsEmpty());
  }
}

TEST(SeiParse, HlgEndsAtASpliceOrSeekToACraWithoutSei147) {
  for (const bool seek : {false, true}) {
    CodedClip clip({.frames = 96});
    for (const int frame : {0, 24}) clip.add_sei(frame, 147, Bytes{18});
    const auto cra = std::ranges::find(clip.pictures, 48, &CodedPicture::frame);
    if (!seek) std::ranges::copy(from_hex("000001 4801"), std::back_inserter((cra - 1)->bytes));
    Harness parser("sei-parse", clip.caps());
    for (std::size_t i = 0; i < clip.pictures.size(); ++i) {
      if (seek && clip.pictures[i].frame == 48) parser.flush();
      parser.process(clip.buffer(i));
    }
    EXPECT_THAT(parser.caps_history(), ElementsAre(HasSubstr("bt2100-hlg"), HasSubstr("bt2020-10")))
        << seek;
  }
}

TEST(SeiParse, HlgThatIsSignalledOnlyOnceSurvivesASeek) {
  CodedClip clip({.frames = 48});
  clip.add_sei(0, 147, Bytes{18});
  Harness parser("sei-parse", clip.caps());
  for (std::size_t i = 0; i < clip.pictures.size(); ++i) {
    if (clip.pictures[i].frame == 24) parser.flush();
    parser.process(clip.buffer(i));
  }
  EXPECT_THAT(parser.caps_history(), ElementsAre(HasSubstr("bt2100-hlg")));
}

TEST(SeiParse, TheBitstreamOverrulesTheContainer) {
  const CodedClip clip = closed_gops(48);
  Harness parser("sei-parse", clip.caps() + ",colorimetry=bt2100-pq");
  parse(parser, clip);
  EXPECT_THAT(parser.caps_history(), ElementsAre(HasSubstr("bt2020-10")));
  EXPECT_THAT(parser.log().warnings,
              ElementsAre(AllOf(HasSubstr("bt2100-pq"), HasSubstr("bt2020-10"))));
}

TEST(SeiParse, BadMessagesCostOneWarningAndNoNeighbour) {
  CodedClip clip = closed_gops(24);
  Bytes cut = slhdr_persistent(1);
  cut.resize(20);
  for (int frame = 0; frame < 24; ++frame) {
    clip.add_t35(frame, cut);
    clip.add_t35(frame, Bytes{0xB5});
    clip.add_t35(frame, hdr10plus_payload(frame));
    clip.add_sei_nal(frame, from_hex("04 40 2600040005 01 80"));
  }
  Harness parser("sei-parse", clip.caps());
  for (const auto& [frame, buffer] : parse(parser, clip)) {
    EXPECT_EQ(hdrcast_buffer_get_formats(buffer.get()), HDRCAST_FORMAT_HDR10PLUS);
    EXPECT_EQ(payload_of(buffer.get(), Format::hdr10plus), hdr10plus_payload(frame));
  }
  EXPECT_THAT(parser.log().warnings,
              ElementsAre(HasSubstr("frame 0: sl-hdr1: src_mdcv_primaries_x[2]"), HasSubstr("T.35"),
                          HasSubstr("hdr-vivid: payloadSize")));
  EXPECT_EQ(stat(parser.element(), "faults"), 72U);
}

TEST(SeiParse, ReplacesAMetaThatItFinds) {
  const CodedClip clip = closed_gops(2);
  Harness parser("sei-parse", clip.caps());
  auto stale = clip.buffer(0);
  attach(stale.get(), hdr10plus_payload(1));
  const auto out = parser.process(std::move(stale));
  EXPECT_EQ(hdrcast_buffer_get_formats(out.get()), HDRCAST_FORMAT_NONE);
  EXPECT_EQ(gst_buffer_get_n_meta(out.get(), HDRCAST_META_API_TYPE), 1U);
}

TEST(SeiParse, PassesDamagedPicturesOn) {
  Random random(7);
  for (const Codec codec : {Codec::h264, Codec::h265}) {
    CodedClip clean({.codec = codec, .frames = 48});
    for (int frame = 0; frame < 48; ++frame)
      clean.add_t35(frame, slhdr::write(random_slhdr(random)));
    for (int round = 0; round < 30; ++round) {
      CodedClip damaged = clean;
      for (CodedPicture& picture : damaged.pictures) {
        const int last = static_cast<int>(picture.bytes.size()) - 1;
        picture.bytes[pick(random, 0, pick(random, 0, 1) ? last : std::min(last, 90))] ^=
            pick(random, 0, 255);
      }
      Harness parser("sei-parse post-messages=true", damaged.caps());
      EXPECT_EQ(parse(parser, damaged).size(), 48U);
    }
  }
}

TEST(SeiParse, SaysWhatIsMissingFromLengthPrefixedCaps) {
  Harness parser("sei-parse", "video/x-h265,stream-format=byte-stream,alignment=au");
  const auto caps = own(gst_caps_from_string("video/x-h265,stream-format=hvc1,alignment=au"));
  gst_harness_push_event(parser.get(), gst_event_new_caps(caps.get()));
  EXPECT_THAT(parser.log().errors, testing::Contains(HasSubstr("codec_data")));
}

}  // namespace
}  // namespace hdrcast::test
