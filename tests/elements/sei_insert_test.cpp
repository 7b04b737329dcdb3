#include <gmock/gmock.h>
#include <hdrcast/meta.h>

#include "support/sei.h"

namespace hdrcast::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr const char* h265_caps = "video/x-h265,stream-format=byte-stream,alignment=au";
constexpr const char* h264_caps = "video/x-h264,stream-format=byte-stream,alignment=au";
constexpr const char* static_fields =
    ",mastering-display-info=(string)35400:14600:8500:39850:6550:2300:15635:16450:10000000:1"
    ",content-light-level=(string)1000:400";
// The same by H.265 D.2.28 and D.2.35: green, blue, red, white, peak and black.
constexpr const char* mastering_hex = "21349baa199608fc8a4839083d1340420098968000000001";
constexpr const char* light_level_hex = "03e80190";

// Thirteen bytes each. The second needs emulation prevention.
const std::string& vivid() {
  static const std::string hex = "26000400050100076c9c4e1020";
  return hex;
}
constexpr const char* dark_vivid = "26000400050100000100000220";

// An access unit given in hex, with these payloads as its meta.
std::string edited(Harness& inserter, const std::string& unit,
                   const std::vector<std::string>& payloads = {}) {
  auto buffer = buffer_of(from_hex(unit));
  for (const std::string& payload : payloads) attach(buffer.get(), from_hex(payload));
  return to_hex(bytes_of(inserter.process(std::move(buffer)).get()));
}

std::string packed(const std::string& hex) { return to_hex(from_hex(hex)); }

void describe(GstBuffer* buffer, const Bytes& payload, const char* colorimetry) {
  attach(buffer, payload);
  GstVideoColorimetry described;
  gst_video_colorimetry_from_string(&described, colorimetry);
  hdrcast_buffer_set_colorimetry(buffer, &described);
}

// The output in decoding order. `prepare` gets each buffer and its frame number first.
std::vector<Bytes> insert(Harness& inserter, const CodedClip& clip,
                          const std::function<void(GstBuffer*, int)>& prepare = {}) {
  std::vector<Bytes> output;
  for (std::size_t i = 0; i < clip.pictures.size(); ++i) {
    auto buffer = clip.buffer(i);
    if (prepare) prepare(buffer.get(), clip.pictures[i].frame);
    // Each picture must come out before the next goes in.
    const auto out = inserter.process(std::move(buffer));
    EXPECT_EQ(GST_BUFFER_PTS(out.get()), GST_BUFFER_PTS(clip.buffer(i).get()));
    EXPECT_EQ(GST_BUFFER_DTS(out.get()), i * CodedClip::frame_time);
    EXPECT_NE(GST_BUFFER_FLAG_IS_SET(out.get(), GST_BUFFER_FLAG_DELTA_UNIT),
              clip.pictures[i].keyframe);
    output.push_back(bytes_of(out.get()));
  }
  return output;
}

TEST(SeiInsert, WritesEscapedSeiBehindTimingSeiInThePicturesSubLayer) {
  Harness h265("sei-insert", h265_caps);
  EXPECT_EQ(
      edited(h265, "00000001 460350 000001 4e03 0001aa 0101bb 80 000001 0203ccdd", {dark_vivid}),
      packed("00000001 460350 000001 4e03 0001aa 0101bb 80"
             "00000001 4e03 040d 260004000501 00000301 00000302 20 80 000001 0203ccdd"));
  Harness h264("sei-insert", h264_caps);
  EXPECT_EQ(edited(h264, "00000001 06 0101bb 80 00000001 6e112233 000001 41cc", {vivid()}),
            packed("00000001 06 0101bb 80 00000001 06 040d" + vivid() +
                   "80 00000001 6e112233 000001 41cc"));
}

TEST(SeiInsert, KeepsAnEqualMessageInPlaceAndReplacesOneThatDiffers) {
  const auto unit = [](const std::string& message) {
    return packed("000001 4e01 0101bb" + message +
                  "0502eeff 80 000001 4e01 8801aa 80 000001 0201cc");
  };
  Harness inserter("sei-insert", h265_caps);
  const std::string right = unit("040d" + vivid());
  EXPECT_EQ(edited(inserter, right, {vivid()}), right);
  EXPECT_EQ(stat(inserter.element(), "replaced"), 0U);
  EXPECT_EQ(edited(inserter, unit("0406 260004000501"), {vivid()}), right);
  EXPECT_EQ(edited(inserter, unit("040d" + vivid() + "040d" + vivid()), {vivid()}), right);
  EXPECT_EQ(edited(inserter, right), right);
  EXPECT_EQ(stat(inserter.element(), "inserted"), 0U);
  EXPECT_EQ(stat(inserter.element(), "replaced"), 1U);
  EXPECT_EQ(stat(inserter.element(), "removed"), 1U);
  EXPECT_EQ(stat(inserter.element(), "hdr-vivid"), 4U);
}

TEST(SeiInsert, CarriesEachVividVersionOnce) {
  Harness inserter("sei-insert", h265_caps);
  const std::string out = edited(inserter, "000001 4e01 0406 2600040006aa 80 000001 0201cc",
                                 {vivid(), "2600040006bb", "2600040008cc"});
  EXPECT_THAT(payloads_of_type(4, from_hex(out)),
              ElementsAre("2600040006bb", vivid(), "2600040008cc"));
}

TEST(SeiInsert, StripKeepsCaptionsAfdAndOtherFormatsInOrder) {
  const std::string captions = "040a b5003147413934 03 c0ff";
  const std::string afd = "0409 b5003144544731 41f8";
  const std::string dolby = "0409 b5003147413934 08 aa";
  const std::string st2094 = "0411 b5003147413934 09 5a300800603a6680 ff";
  const auto unit = [&](const std::string& first, const std::string& second) {
    return packed("00000001 4e01" + captions + first + afd + second + dolby +
                  "80 000001 0201cc 000001 7c01 19aa");
  };
  const std::string both = unit("040d" + vivid(), st2094);
  for (const auto& [strip, expected] : {std::pair{"hdr-vivid", unit("", st2094)},
                                        {"st2094-10", unit("040d" + vivid(), "")},
                                        {"hdr-vivid+st2094-10", unit("", "")},
                                        {"hdr10plus+sl-hdr1", both}}) {
    Harness inserter(std::string("sei-insert strip=") + strip, h265_caps);
    EXPECT_EQ(edited(inserter, both), expected) << strip;
  }
}

TEST(SeiInsert, StripAlsoTakesSuffixAndCutMessagesAndTheMeta) {
  Harness inserter("sei-insert strip=hdr-vivid",
                   std::string(h265_caps) + ",dynamic-hdr=(string)<hdr-vivid>");
  auto buffer = buffer_of(from_hex("00000001 4e01 040d" + vivid() +
                                   "80 000001 4e01 0440 2600040005 80"
                                   "000001 0201cc 000001 5001 040d" +
                                   vivid() + "80"));
  attach(buffer.get(), from_hex(vivid()));
  const auto out = inserter.process(std::move(buffer));
  // The slice now starts the access unit, and so has the long start code.
  EXPECT_EQ(to_hex(bytes_of(out.get())), packed("00000001 0201cc"));
  EXPECT_EQ(hdrcast_buffer_get_formats(out.get()), HDRCAST_FORMAT_NONE);
  EXPECT_THAT(inserter.caps_history(), ElementsAre(Not(HasSubstr("dynamic-hdr"))));
}

TEST(SeiInsert, FindsMessagesBehindALongSlice) {
  const auto unit = [](const char* slice_header, const std::string& payload) {
    return packed("000001" + (slice_header + std::string(2000, 'c')) + "000001 5001 040d" +
                  payload + "80");
  };
  const std::string other = "26000400050100076c9c4e1420";
  Harness inserter("sei-insert", h265_caps);
  for (const char* slice_header : {"2601", "0201"}) {
    EXPECT_EQ(payloads_of_type(4, from_hex(edited(inserter, unit(slice_header, other), {vivid()}))),
              std::vector{vivid()});
  }
  Harness parser("sei-parse", h265_caps);
  Harness relay("sei-insert", h265_caps);
  const Bytes relayed = from_hex(unit("0201", other));
  EXPECT_EQ(bytes_of(relay.process(parser.process(buffer_of(relayed))).get()), relayed);
}

TEST(SeiInsert, WrongLengthsCostOneWarningAndNoByte) {
  Harness inserter("sei-insert strip=hdr10plus", h265_caps);
  const std::string rest = "0401b5 0509aabb 80";
  for (int i = 0; i < 3; ++i) {
    EXPECT_EQ(
        edited(inserter, "000001 4e01 0407b5003c00010401" + rest + "000001 0201cc", {vivid()}),
        packed("000001 4e01" + rest + "00000001 4e01 040d" + vivid() + "80 000001 0201cc"));
  }
  EXPECT_THAT(inserter.log().warnings, ElementsAre(HasSubstr("T.35"), HasSubstr("SEI type 5")));
}

TEST(SeiInsert, UsesTheStreamsLengthSizeAndRefusesWhatDoesNotFit) {
  const std::string avc = "video/x-h264,stream-format=avc,alignment=au,codec_data=(buffer)0164001f";
  Harness two_bytes("sei-insert", avc + "fde000");
  EXPECT_EQ(edited(two_bytes, "000d 06 0406260004000501 0101bb 80 0002 41cc", {vivid()}),
            packed("0014 06 040d" + vivid() + "0101bb 80 0002 41cc"));

  Harness one_byte("sei-insert", avc + "fce000");
  EXPECT_EQ(edited(one_byte, "02 41cc", {"2600040006" + std::string(600, 'a'), vivid()}),
            packed("11 06 040d" + vivid() + "80 02 41cc"));
  EXPECT_THAT(one_byte.log().warnings, ElementsAre(HasSubstr("lengthSizeMinusOne")));
}

TEST(SeiInsert, SharesTheSliceDataWithItsInput) {
  Bytes unit = from_hex("000001 0201");
  unit.resize(100000, 0xAA);
  auto buffer = buffer_of(unit);
  attach(buffer.get(), from_hex(vivid()));
  const auto input = own(gst_buffer_ref(buffer.get()));
  Harness inserter("sei-insert", h265_caps);
  const auto out = inserter.process(std::move(buffer));
  ASSERT_EQ(gst_buffer_n_memory(out.get()), 2U);
  EXPECT_EQ(gst_buffer_peek_memory(out.get(), 1), gst_buffer_peek_memory(input.get(), 0));
  EXPECT_EQ(to_hex(bytes_of(out.get())),
            packed("00000001 4e01 040d" + vivid() + "80") + to_hex(unit));
  EXPECT_EQ(bytes_of(input.get()), unit);
}

TEST(SeiInsert, ConvertsSlHdrBetweenItsForms) {
  Harness h264("sei-insert", h264_caps);
  Harness h265("sei-insert", h265_caps);
  const auto to_avc = [&](const Bytes& payload) {
    return payloads_of_type(4, from_hex(edited(h264, "000001 41cc", {to_hex(payload)})),
                            Codec::h264);
  };
  const auto to_hevc = [&](const Bytes& payload) {
    return payloads_of_type(4, from_hex(edited(h265, "000001 0201cc", {to_hex(payload)})));
  };
  Random random(11);
  for (int round = 0; round < 100; ++round) {
    auto hevc = random_slhdr(random);
    hevc.terminal_provider_oriented_code_message_idc = 0;
    hevc.sl_hdr_cancel_flag = round % 10 == 0;
    hevc.sl_hdr_persistence_flag = round % 3 > 0;
    auto avc = hevc;
    avc.terminal_provider_oriented_code_message_idc = 1;
    avc.sl_hdr_repetition_period = hevc.sl_hdr_persistence_flag;
    EXPECT_THAT(to_avc(write(hevc)), ElementsAre(to_hex(write(avc))));
    if (round % 3 == 2) avc.sl_hdr_repetition_period = pick(random, 2, 16384);
    EXPECT_THAT(to_avc(write(avc)), ElementsAre(to_hex(write(avc))));
    EXPECT_THAT(to_hevc(write(avc)), ElementsAre(to_hex(write(hevc))));
  }
}

TEST(SeiInsert, RefusesIllegalMetaByItsFieldAndGoesOn) {
  constexpr auto lenient = syntax::Strictness::lenient;
  auto bright = slhdr_info();
  bright.target_picture.emplace().max_luminance = 200;
  auto hdr10plus = hdr10plus::read(hdr10plus_payload(1));
  hdr10plus.windows[0].maxscl[1] = 100001;
  const st2094_10::TrimPass trim;
  const std::vector<std::string> payloads{
      to_hex(write(bright, {}, lenient)), to_hex(write(hdr10plus, lenient)),
      to_hex(st2094_10::write({.blocks = {trim, trim}}, lenient)), vivid()};

  Harness inserter("sei-insert", h265_caps);
  for (int i = 0; i < 2; ++i) {
    EXPECT_EQ(edited(inserter, "000001 0201cc", payloads),
              packed("00000001 4e01 040d" + vivid() + "80 000001 0201cc"));
  }
  EXPECT_THAT(
      inserter.log().warnings,
      ElementsAre(HasSubstr("frame 0: sl-hdr1: target_picture_max_luminance is 200"),
                  HasSubstr("hdr10plus: maxscl[0][1]"), HasSubstr("st2094-10: target_max_PQ")));
  EXPECT_EQ(stat(inserter.element(), "faults"), 6U);
}

TEST(SeiInsert, SlHdrWithoutItsOwnDisplayNeedsTheStreams) {
  auto info = slhdr_info();
  info.src_mdcv.reset();
  const std::string payload = to_hex(write(info, {}, syntax::Strictness::lenient));
  Harness without("sei-insert", h265_caps);
  EXPECT_EQ(edited(without, "000001 2601cc", {payload}), "0000012601cc");
  EXPECT_THAT(without.log().warnings, ElementsAre(HasSubstr("src_mdcv_info_present_flag")));
  Harness with("sei-insert", std::string(h265_caps) + static_fields);
  EXPECT_THAT(payloads_of_type(4, from_hex(edited(with, "000001 2601cc", {payload}))),
              ElementsAre(payload));
}

TEST(SeiInsert, RefusesAnIllegalMasteringDisplay) {
  Harness inserter("sei-insert", std::string(h265_caps) +
                                     ",mastering-display-info=(string)60000:1:1:3:1:0:1:1:9:1");
  EXPECT_EQ(edited(inserter, "000001 2601cc"), "0000012601cc");
  EXPECT_THAT(inserter.log().warnings, ElementsAre(HasSubstr("display_primaries_x")));
}

TEST(SeiInsert, StaticMetadataGoesOnEveryRandomAccessPoint) {
  for (const Codec codec : {Codec::h264, Codec::h265}) {
    CodedClip clip({.codec = codec, .frames = 60, .colorimetry = "bt2100-pq"});
    clip.add_sei(24, 144, from_hex("00010001"));
    clip.add_sei(48, 137, from_hex(mastering_hex));
    Harness inserter("sei-insert", clip.caps() + static_fields);
    const auto output = insert(inserter, clip);
    for (std::size_t i = 0; i < output.size(); ++i) {
      if (clip.pictures[i].frame % CodedClip::gop != 0) {
        EXPECT_EQ(output[i], clip.pictures[i].bytes);
        continue;
      }
      EXPECT_THAT(payloads_of_type(137, output[i], codec), ElementsAre(mastering_hex));
      EXPECT_THAT(payloads_of_type(144, output[i], codec), ElementsAre(light_level_hex));
    }
  }
}

TEST(SeiInsert, SignalsHlgWhereTheVuiSaysBt2020OrOnRequest) {
  struct Row {
    const char *vui, *caps, *properties;
    std::size_t messages;
  };
  for (const Row& row :
       {Row{"bt2020-10", "bt2100-hlg", "", 2}, Row{"bt2020-10", "bt2020-10", "", 0},
        Row{"bt2020-10", "bt2020-10", "signal-hlg=true", 2}, Row{"bt2100-hlg", "bt2100-hlg", "", 0},
        Row{"bt2100-hlg", "bt2100-hlg", "signal-hlg=true", 2},
        Row{"bt2100-pq", "bt2100-pq", "signal-hlg=true", 0}}) {
    const CodedClip clip({.frames = 30, .colorimetry = row.vui});
    Harness inserter(std::string("sei-insert ") + row.properties,
                     clip.caps() + ",colorimetry=" + row.caps);
    std::size_t found = 0;
    for (const Bytes& unit : insert(inserter, clip)) {
      found += std::ranges::count(nals_in(unit), "4e0193011280");
    }
    EXPECT_EQ(found, row.messages) << row.vui << " " << row.caps << " " << row.properties;
    EXPECT_EQ(inserter.log().warnings.size(), std::string_view(row.vui) == "bt2100-pq");
  }
}

TEST(SeiInsert, RepeatsSei147UntilItsSequenceEnds) {
  CodedClip clip({.frames = 96});
  clip.add_sei(0, 147, Bytes{18});
  Bytes& last = (std::ranges::find(clip.pictures, 48, &CodedPicture::frame) - 1)->bytes;
  last.resize(last.size() + 2000, 0xCC);
  std::ranges::copy(from_hex("000001 4801"), std::back_inserter(last));
  Harness inserter("sei-insert", clip.caps());
  const auto output = insert(inserter, clip);
  std::vector<int> signalled;
  for (std::size_t i = 0; i < output.size(); ++i) {
    if (!payloads_of_type(147, output[i]).empty()) signalled.push_back(clip.pictures[i].frame);
  }
  EXPECT_THAT(signalled, ElementsAre(0, 24));
}

TEST(SeiInsert, LeavesOutMetaThatDescribesOtherColours) {
  const CodedClip clip({.frames = 5, .colorimetry = "bt709"});
  Harness inserter("sei-insert", clip.caps());
  const auto output = insert(inserter, clip, [](GstBuffer* buffer, int) {
    describe(buffer, from_hex(vivid()), "bt2100-pq");
  });
  for (const Bytes& unit : output) EXPECT_THAT(payloads_of_type(4, unit), IsEmpty());
  EXPECT_THAT(inserter.log().warnings,
              ElementsAre(AllOf(HasSubstr("bt2100-pq"), HasSubstr("bt709"))));
}

TEST(SeiInsert, RenewsAnAttachedPersistentSlHdrMessageAtEachIdrUntilItIsCancelled) {
  const CodedClip clip({.frames = 80, .open_gop = false});
  const std::map<int, Bytes> sent{{0, slhdr_persistent(1)},
                                  {21, slhdr_persistent(2)},
                                  {22, slhdr_persistent(3)},
                                  {60, slhdr_cancel()}};
  Harness inserter("sei-insert", clip.caps());
  const auto output = insert(inserter, clip, [&](GstBuffer* buffer, int frame) {
    if (sent.contains(frame)) attach(buffer, sent.at(frame));
  });
  std::map<int, Bytes> expected = sent;
  expected[24] = expected[48] = slhdr_persistent(3);
  std::map<int, Bytes> found;
  for (std::size_t i = 0; i < output.size(); ++i) {
    for (const std::string& payload : payloads_of_type(4, output[i])) {
      found[clip.pictures[i].frame] = from_hex(payload);
    }
  }
  EXPECT_EQ(found, expected);
}

TEST(SeiInsert, FollowsAnApplicationThatEditsRelayedPictures) {
  CodedClip clip({.frames = 2});
  for (const int frame : {0, 1}) clip.add_t35(frame, hdr10plus_payload(frame));
  Harness parser("sei-parse", clip.caps());
  Harness inserter("sei-insert", clip.caps());
  auto first = parser.process(clip.buffer(0));
  attach(first.get(), hdr10plus_payload(7));
  EXPECT_THAT(payloads_of_type(4, bytes_of(inserter.process(std::move(first)).get())),
              ElementsAre(to_hex(hdr10plus_payload(7))));
  auto second = parser.process(clip.buffer(1));
  hdrcast_buffer_remove_formats(second.get(), HDRCAST_FORMAT_HDR10PLUS);
  EXPECT_THAT(payloads_of_type(4, bytes_of(inserter.process(std::move(second)).get())), IsEmpty());
  EXPECT_THAT(inserter.caps_history(), ElementsAre(HasSubstr("dynamic-hdr=(string)< hdr10plus >")));
}

TEST(SeiInsert, PassesDamagedPicturesOnWithTheirSlices) {
  Random random(5);
  for (const Codec codec : {Codec::h264, Codec::h265}) {
    CodedClip clip({.codec = codec, .frames = 30});
    for (int frame = 0; frame < 30; ++frame) {
      clip.add_t35(frame, hdr10plus_payload(frame));
      clip.add_t35(frame, from_hex(dark_vivid));
    }
    // Parameter sets go too, since damage can make a picture a random access point.
    const auto without_sei = [&](const Bytes& unit) {
      auto nals = nals_in(unit);
      std::erase_if(nals, [&](const std::string& nal) {
        const int header = from_hex(nal)[0];
        const int type = codec == Codec::h264 ? header & 31 : header >> 1 & 63;
        return codec == Codec::h264 ? type >= 6 && type <= 8
                                    : (type >= 32 && type <= 34) || type == 39 || type == 40;
      });
      return nals;
    };
    Harness inserter("sei-insert strip=hdr10plus", clip.caps() + static_fields);
    for (int round = 0; round < 3000; ++round) {
      Bytes unit = clip.pictures[round % 30].bytes;
      for (int hit = 0; hit < 3; ++hit) {
        const int last = static_cast<int>(unit.size()) - 1;
        unit[pick(random, std::max(0, last - 150), last)] =
            pick(random, 0, 1) ? 0 : pick(random, 0, 255);
      }
      ASSERT_EQ(without_sei(from_hex(edited(inserter, to_hex(unit), {vivid()}))),
                without_sei(unit));
    }
  }
}

TEST(SeiInsert, SignalHlgDoesNotOverruleMetaThatSaysSdr) {
  const CodedClip clip({.frames = 3, .colorimetry = "bt709"});
  const Bytes slhdr = slhdr_persistent(1);
  Harness inserter("sei-insert signal-hlg=true", clip.caps());
  for (const Bytes& unit :
       insert(inserter, clip, [&](GstBuffer* buffer, int) { describe(buffer, slhdr, "bt709"); })) {
    EXPECT_THAT(payloads_of_type(4, unit), ElementsAre(to_hex(slhdr)));
    EXPECT_THAT(payloads_of_type(147, unit), IsEmpty());
  }
  EXPECT_THAT(inserter.log().warnings,
              ElementsAre(AllOf(HasSubstr("signal-hlg is set"), HasSubstr("SDR"))));

  // Meta that only repeats the VUI is no reason to doubt the operator.
  Harness parser("sei-parse", clip.caps());
  Harness relay("sei-insert signal-hlg=true", clip.caps());
  EXPECT_THAT(payloads_of_type(147, bytes_of(relay.process(parser.process(clip.buffer(0))).get())),
              ElementsAre("12"));
}

TEST(SeiInsert, SaysWhatIsNeededWhenTheColorimetryChangesWhilePlaying) {
  const CodedClip clip({.frames = 5, .colorimetry = "bt2100-pq"});
  Harness inserter("sei-insert", clip.caps());
  insert(inserter, clip, [](GstBuffer* buffer, int frame) {
    describe(buffer, from_hex(vivid()), frame == 0 ? "bt2100-pq" : "bt2100-hlg");
  });
  EXPECT_THAT(inserter.log().warnings,
              ElementsAre(AllOf(HasSubstr("keep one signal"), Not(HasSubstr("signal-hlg")),
                                Not(HasSubstr("conversion")))));
}

// Those NAL units of an access unit that are not SEI, or the others.
std::vector<std::string> nals_by_sei(ByteView unit, Codec codec, bool sei) {
  auto nals = nals_in(unit);
  std::erase_if(nals, [&](const std::string& nal) {
    return nal.starts_with(codec == Codec::h264 ? "06" : "4e") != sei;
  });
  return nals;
}

Bytes framed(const std::vector<std::string>& nals) {
  std::string hex;
  for (const std::string& nal : nals) hex += "00000001" + nal;
  return from_hex(hex);
}

TEST(SeiInsert, RepeatsMissingParameterSetsInOrderBehindTheDelimiter) {
  for (const Codec codec : {Codec::h264, Codec::h265}) {
    const CodedClip clip({.codec = codec, .frames = 30, .encoder_options = ":aud=1"});
    const Bytes& first = clip.pictures.front().bytes;
    const Bytes& later = std::ranges::find(clip.pictures, 24, &CodedPicture::frame)->bytes;
    // The delimiter, the parameter sets, any SEI, then the slice.
    std::vector<std::string> whole = nals_by_sei(later, codec, false);
    const int sets = codec == Codec::h264 ? 2 : 3;
    ASSERT_EQ(whole.size(), sets + 2U);
    std::ranges::copy(nals_by_sei(later, codec, true), std::inserter(whole, whole.end() - 1));

    for (int missing = 0; missing < 1 << sets; ++missing) {
      std::vector<std::string> lacking = whole;
      for (int set = sets - 1; set >= 0; --set) {
        if (missing >> set & 1) lacking.erase(lacking.begin() + 1 + set);
      }
      Harness inserter("sei-insert", clip.caps());
      edited(inserter, to_hex(first), {vivid()});
      EXPECT_EQ(nals_in(from_hex(edited(inserter, to_hex(framed(lacking))))), whole) << missing;

      Harness parser("sei-parse", clip.caps());
      Harness relay("sei-insert", clip.caps());
      Harness plain("sei-insert", clip.caps());
      for (const Bytes& unit : {first, framed(lacking)}) {
        EXPECT_EQ(bytes_of(relay.process(parser.process(buffer_of(unit))).get()), unit);
        EXPECT_EQ(edited(plain, to_hex(unit)), to_hex(unit));
      }
    }
  }
}

TEST(SeiInsert, RepeatsTheLatestParameterSets) {
  const CodedClip old_clip({.frames = 1, .colorimetry = "bt709"});
  const CodedClip clip({.frames = 1});
  Harness inserter("sei-insert", clip.caps());
  for (const CodedClip* played : {&old_clip, &clip}) {
    edited(inserter, to_hex(played->pictures[0].bytes), {vivid()});
  }
  auto whole = nals_by_sei(clip.pictures[0].bytes, Codec::h265, false);
  EXPECT_NE(whole, nals_by_sei(old_clip.pictures[0].bytes, Codec::h265, false));
  if (whole.front().starts_with("4601")) whole.erase(whole.begin());  // 1.28 adds a delimiter.
  EXPECT_EQ(edited(inserter, to_hex(framed({whole.back()}))), to_hex(framed(whole)));
}

}  // namespace
}  // namespace hdrcast::test
