// Made clips through a decoder, an encoder with another GOP, sei-insert and a muxer. What a
// receiver then finds on each picture is checked against the frame number that the picture shows.
#include <gmock/gmock.h>
#include <hdrcast/meta.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "support/sei.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

using metadata::Format;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string encoder(Codec codec, const std::string& options = "") {
  const std::string gop = "keyint=17:min-keyint=17:scenecut=0:b-adapt=0:bframes=3:qp=10" + options;
  return codec == Codec::h265
             ? "x265enc speed-preset=ultrafast log-level=-1 option-string=" + gop + " ! h265parse"
             : "x264enc pass=quant quantizer=10 key-int-max=17 option-string=" + gop +
                   " ! h264parse";
}

std::string decoder(Codec codec) {
  return name_of(codec) + "parse ! sei-parse ! avdec_" + name_of(codec);
}

void run(const std::string& line) {
  Pipeline pipeline(line);
  ASSERT_TRUE(pipeline.run()) << line << testing::PrintToString(pipeline.log.errors);
}

std::vector<Bytes> access_units(const std::string& line) {
  Pipeline pipeline(line + " ! appsink name=out sync=false");
  std::vector<Bytes> units;
  EXPECT_TRUE(pipeline.run(
      [&](GstBuffer* buffer, const GstStructure*) { units.push_back(bytes_of(buffer)); }));
  return units;
}

void save(const std::string& path, const std::vector<CodedClip>& clips) {
  std::ofstream file(path, std::ios::binary);
  for (const CodedClip& clip : clips) {
    for (const CodedPicture& picture : clip.pictures) {
      std::ranges::copy(picture.bytes, std::ostreambuf_iterator(file));
    }
  }
}

// Calls `edit` on each buffer that leaves the element named "tap", with its number.
void tap(const Pipeline& pipeline, std::function<void(GstBuffer*, int)> edit) {
  using Probe = std::function<void(GstBuffer*)>;
  auto probe = std::make_unique<Probe>(
      [edit = std::move(edit), count = 0](GstBuffer* buffer) mutable { edit(buffer, count++); });
  gst_pad_add_probe(
      own(gst_element_get_static_pad(pipeline.element("tap").get(), "src")).get(),
      GST_PAD_PROBE_TYPE_BUFFER,
      [](GstPad*, GstPadProbeInfo* info, gpointer data) {
        info->data = gst_buffer_make_writable(GST_PAD_PROBE_INFO_BUFFER(info));
        (*static_cast<Probe*>(data))(GST_PAD_PROBE_INFO_BUFFER(info));
        return GST_PAD_PROBE_OK;
      },
      probe.release(),
      [](gpointer data) { std::default_delete<Probe>()(static_cast<Probe*>(data)); });
}

Bytes slhdr_for(Codec codec, int tag) {
  auto info = slhdr_info(tag);
  info.terminal_provider_oriented_code_message_idc = codec == Codec::h264;
  info.sl_hdr_persistence_flag = true;
  info.sl_hdr_repetition_period = 1;
  return write(info);
}

// Closed GOPs of 24 with sparse messages. The third GOP has no SL-HDR, and the fourth cancels it.
struct SparseSource {
  static constexpr int frames = 120;

  explicit SparseSource(Codec codec) : clip({.codec = codec, .frames = frames, .open_gop = false}) {
    Random random(9);
    for (int frame = 0; frame < frames; ++frame) {
      const bool fresh = frame % CodedClip::gop == 0 || pick(random, 0, 6) == 0;
      tags.push_back(fresh ? frame : tags.back());
      if (frame == 80) clip.add_t35(frame, cancellation(codec));
      clip.add_t35(frame, fresh ? st2094_10_payload(frame)
                                : st2094_10::write({.metadata_refresh_flag = false}));
      if (!fresh) continue;
      if (has_slhdr(frame)) clip.add_t35(frame, slhdr_for(codec, frame));
      clip.add_t35(frame, write(vivid_statistics(frame)));
      clip.add_t35(frame, hdr10plus_payload(frame));
    }
  }

  static Bytes cancellation(Codec codec) {
    return from_hex(codec == Codec::h264 ? "b5003a01 0103" : "b5003a00 0103");
  }
  static bool has_slhdr(int frame) {
    return frame < 48 || (frame >= 72 && frame < 80) || frame >= 96;
  }

  // The frames that the line shows, all of which must have their messages.
  [[nodiscard]] std::vector<int> check(const std::string& line, Codec codec) const {
    Pipeline receiver(line + " ! " + decoder(codec) + " ! appsink name=out sync=false");
    std::vector<int> shown;
    EXPECT_TRUE(receiver.run([&](GstBuffer* buffer, const GstStructure* caps) {
      const int frame = shown.emplace_back(frame_number_of(buffer, caps));
      const int tag = tags.at(frame);
      SCOPED_TRACE("frame " + std::to_string(frame));
      EXPECT_EQ(payload_of(buffer, Format::sl_hdr1),
                has_slhdr(frame) ? slhdr_for(codec, tag) : Bytes{});
      EXPECT_EQ(payload_of(buffer, Format::hdr_vivid), write(vivid_statistics(tag)));
      EXPECT_EQ(payload_of(buffer, Format::st2094_10), st2094_10_payload(tag));
      EXPECT_EQ(payload_of(buffer, Format::hdr10plus), hdr10plus_payload(tag));
    }));
    return shown;
  }

  CodedClip clip;
  std::vector<int> tags;  // For each frame, the frame whose messages apply.
};

struct Route {
  Codec from, to;
  const char *raw, *options, *muxer, *demuxer;
  std::size_t frames;
};

TEST(Insertion, SparseMessagesReachTheirPicturesInAnotherGop) {
  const TemporaryFolder folder;
  const char* thinned = "videorate drop-only=true ! video/x-raw,framerate=25/3";
  for (const Route& route :
       {Route{Codec::h265, Codec::h265, "identity", ":open-gop=1", "mpegtsmux", "tsdemux", 120},
        Route{Codec::h265, Codec::h265, "queue", ":open-gop=0:repeat-headers=1", "mp4mux",
              "qtdemux", 120},
        Route{Codec::h265, Codec::h264, "identity", ":open-gop=1", "mp4mux", "qtdemux", 120},
        Route{Codec::h264, Codec::h264, thinned, "", "mpegtsmux", "tsdemux", 40},
        Route{Codec::h264, Codec::h265, thinned, ":temporal-layers=1", "mp4mux", "qtdemux", 40}}) {
    SCOPED_TRACE(name_of(route.from) + " to " + name_of(route.to) + route.options);
    const SparseSource source(route.from);
    source.clip.write("mp4mux", folder / "in");
    run("filesrc location=" + folder / "in" + " ! qtdemux ! " + decoder(route.from) + " ! " +
        route.raw + " ! " + encoder(route.to, route.options) + " ! sei-insert ! " + route.muxer +
        " ! filesink location=" + folder / "out");
    const auto shown =
        source.check("filesrc location=" + folder / "out" + " ! " + route.demuxer, route.to);
    EXPECT_NEAR(shown.size(), route.frames, route.frames < 120 ? 1 : 0);
  }
}

TEST(Insertion, AReceiverThatTunesInAtACraIsRightFromItsFirstPicture) {
  const TemporaryFolder folder;
  const SparseSource source(Codec::h265);
  source.clip.write("mp4mux", folder / "in");
  const auto units = access_units(
      "filesrc location=" + folder / "in" + " ! qtdemux ! " + decoder(Codec::h265) + " ! " +
      encoder(Codec::h265, ":open-gop=1") + " config-interval=-1 ! sei-insert");
  const auto is_cra = [](const Bytes& unit) { return nals_in(unit).back().starts_with("2a01"); };
  CodedClip late = source.clip;
  late.pictures.clear();
  for (auto unit = std::ranges::find_if(units, is_cra); unit != units.end(); ++unit) {
    late.pictures.push_back({.bytes = *unit});
  }
  save(folder / "late", {late});
  const auto shown = source.check("filesrc location=" + folder / "late", Codec::h265);
  ASSERT_EQ(shown.size(), 103U);
  EXPECT_EQ(shown.front(), 17);
}

TEST(Insertion, ARelayedSparseStreamIsUnchangedBehindAnyQueue) {
  for (const Codec codec : {Codec::h264, Codec::h265}) {
    const SparseSource source(codec);
    const CodedClip& clip = source.clip;
    for (const std::size_t depth : {1, 120}) {
      Harness parser("sei-parse", clip.caps());
      Harness inserter("sei-insert", clip.caps());
      for (std::size_t first = 0; first < clip.pictures.size(); first += depth) {
        std::vector<Ptr<GstBuffer>> queue(depth);
        for (std::size_t i = 0; i < depth; ++i) queue[i] = parser.process(clip.buffer(first + i));
        for (std::size_t i = 0; i < depth; ++i) {
          EXPECT_EQ(bytes_of(inserter.process(std::move(queue[i])).get()),
                    clip.pictures[first + i].bytes);
        }
      }
    }
  }
}

TEST(Insertion, Mp4muxGoesOnWhenFormatsComeAndGo) {
  const TemporaryFolder folder;
  const SparseSource source(Codec::h265);
  source.clip.write("sei-parse ! sei-insert ! mp4mux", folder / "out");
  EXPECT_EQ(source.check("filesrc location=" + folder / "out" + " ! qtdemux", Codec::h265).size(),
            120U);
}

TEST(Insertion, PooledBuffersBringNoStaleMessage) {
  // Without B-frames, and with no look-ahead, the encoder gives each buffer back to the pool at
  // once.
  Pipeline pipeline("videotestsrc name=tap num-buffers=40 ! " +
                    raw_caps("bt2100-pq", "I420", 64, 64) + " ! x264enc tune=zerolatency ! " +
                    to_byte_stream(Codec::h264) + " ! sei-insert ! appsink name=out sync=false");
  std::set<GstBuffer*> buffers;
  tap(pipeline, [&](GstBuffer* buffer, int frame) {
    if (buffer->pool) buffers.insert(buffer);
    if (frame % 7 == 0) attach(buffer, hdr10plus_payload(frame));
  });
  int frame = 0;
  EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure*) {
    const std::vector<std::string> own_message(frame % 7 == 0, to_hex(hdr10plus_payload(frame)));
    EXPECT_EQ(payloads_of_type(4, bytes_of(buffer), Codec::h264), own_message) << frame;
    ++frame;
  }));
  EXPECT_EQ(frame, 40);
  EXPECT_THAT(buffers.size(), testing::AllOf(testing::Gt(0U), testing::Lt(10U)));
}

TEST(Insertion, TimingSeiStaysFirst) {
  for (const Codec codec : {Codec::h264, Codec::h265}) {
    const std::string rate = "vbv-bufsize=500:vbv-maxrate=500:keyint=10:";
    Pipeline pipeline(
        "videotestsrc name=tap num-buffers=25 ! " + raw_caps("bt709", "I420", 64, 64) +
        (codec == Codec::h265 ? " ! x265enc log-level=-1 option-string=" + rate + "hrd=1:info=0"
                              : " ! x264enc option-string=" + rate + "nal-hrd=vbr") +
        " name=encoder bitrate=300 ! " + to_byte_stream(codec) +
        " ! sei-insert ! appsink name=out sync=false");
    // In GStreamer 1.28 x264enc has this property, which overrides the option.
    gst_util_set_object_arg(G_OBJECT(pipeline.element("encoder").get()), "nal-hrd", "vbr");
    tap(pipeline, [](GstBuffer* buffer, int frame) { attach(buffer, hdr10plus_payload(frame)); });
    int periods = 0;
    EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure*) {
      std::vector<int> types;
      for (const auto& message : sei_in(bytes_of(buffer), codec)) {
        const int type = static_cast<int>(message.type);
        if (type == 0 || type == 1 || type == 4) types.push_back(type);
      }
      periods += types.at(0) == 0;
      EXPECT_THAT(types, testing::Contains(1));
      EXPECT_EQ(std::ranges::find(types, 4), types.end() - 1);
    }));
    EXPECT_GT(periods, 0);
  }
}

// Two PQ clips and an SDR one, each of two open GOPs, with static metadata in the first GOP only.
TEST(Insertion, StaticValuesAreFollowedAcrossJoinsAndWrittenAtEveryRandomAccessPoint) {
  const TemporaryFolder folder;
  const std::string display = "21349baa199608fc8a4839083d1340420098968000000001";
  const std::array<std::string, 2> levels{"03e80190", "07d000c8"};
  std::vector<CodedClip> clips;
  for (const std::string& level : levels) {
    clips.emplace_back(CodedClip::Options{.frames = 34, .colorimetry = "bt2100-pq"});
    clips.back().add_sei(0, 137, from_hex(display));
    clips.back().add_sei(0, 144, from_hex(level));
  }
  clips.emplace_back(CodedClip::Options{.frames = 34, .colorimetry = "bt709"});
  save(folder / "joined", clips);

  const std::string source =
      "filesrc location=" + folder / "joined" + " ! " + to_byte_stream(Codec::h265);
  const auto statics = [](const std::string& line, Codec codec) {
    std::vector<std::string> found;
    for (const Bytes& unit : access_units(line + " ! sei-insert")) {
      std::string both;
      for (const int type : {137, 144}) {
        for (const std::string& payload : payloads_of_type(type, unit, codec)) both += payload;
      }
      if (!both.empty()) found.push_back(both);
    }
    return found;
  };
  const auto expected = ElementsAre(display + levels[0], display + levels[0], display + levels[1],
                                    display + levels[1]);
  EXPECT_THAT(statics(source, Codec::h265), expected);
  EXPECT_THAT(statics(source + " ! sei-parse", Codec::h265), expected);
  // GOPs of 17, so that two start in each clip.
  EXPECT_THAT(statics(source + " ! sei-parse ! avdec_h265 ! " + encoder(Codec::h264) +
                          " ! video/x-h264,stream-format=byte-stream",
                      Codec::h264),
              expected);
}

class OutsideReaders : public testing::Test {
 protected:
  // Ten pictures with B-frames, in a transport stream.
  std::string make(Codec codec, const std::string& caps, const std::string& options,
                   const std::function<std::vector<Bytes>(int)>& payloads) {
    std::string path = folder_ / "out.ts";
    Pipeline pipeline("videotestsrc name=tap num-buffers=10 ! " + caps + " ! " +
                      encoder(codec, options) +
                      " ! sei-insert ! mpegtsmux ! filesink location=" + path);
    tap(pipeline, [&](GstBuffer* buffer, int frame) {
      for (const Bytes& payload : payloads(frame)) attach(buffer, payload);
    });
    EXPECT_TRUE(pipeline.run());
    warnings = pipeline.log.warnings;
    return path;
  }

  static std::string hdr_caps(const std::string& colorimetry) {
    return raw_caps(colorimetry, "I420_10LE", 64, 64) +
           ",mastering-display-info=(string)34000:16000:13250:34500:7500:3000:15635:16450:40000000:"
           "50"
           ",content-light-level=(string)1234:321";
  }

  // For each frame, the side data whose name has this text.
  static std::vector<nlohmann::json> ffprobe(const std::string& path, const std::string& name) {
    std::vector<nlohmann::json> found;
    const auto listing =
        nlohmann::json::parse(output_of("ffprobe -v quiet -show_frames -of json " + path));
    for (const auto& frame : listing.at("frames")) {
      for (const auto& data : frame.value("side_data_list", nlohmann::json::array())) {
        if (data.value("side_data_type", "").find(name) != std::string::npos) found.push_back(data);
      }
    }
    return found;
  }

  static nlohmann::json mediainfo(const std::string& path) {
    const auto listing = nlohmann::json::parse(output_of("mediainfo --Output=JSON " + path));
    return listing.at("media").at("track").at(1);
  }

  std::vector<std::string> warnings;

 private:
  TemporaryFolder folder_;
};

TEST_F(OutsideReaders, FindVividAndHdr10PlusOnTheirPictures) {
  const std::string path = make(Codec::h265, hdr_caps("bt2100-pq"), "", [](int frame) {
    auto hdr10plus = hdr10plus::read(hdr10plus_payload(0));
    hdr10plus.windows[0].average_maxrgb = 500 + frame;
    return std::vector{write(vivid_statistics(frame)), write(hdr10plus)};
  });
  // Some versions of x265enc spoil an SEI message of their own in the first access unit.
  EXPECT_LE(warnings.size(), 1U);
  const auto vivid = ffprobe(path, "Vivid");
  const auto hdr10plus = ffprobe(path, "HDR10+");
  ASSERT_EQ(vivid.size(), 10U);
  ASSERT_EQ(hdr10plus.size(), 10U);
  for (int frame = 0; frame < 10; ++frame) {
    EXPECT_EQ(vivid[frame]["minimum_maxrgb"], std::to_string(frame) + "/4095");
    EXPECT_EQ(hdr10plus[frame]["average_maxrgb"], std::to_string(500 + frame) + "/100000");
  }
  EXPECT_THAT(mediainfo(path).value("HDR_Format", ""), HasSubstr("HDR Vivid"));
}

TEST_F(OutsideReaders, FindTheHdr10PlusProfile) {
  const std::string path = make(Codec::h265, hdr_caps("bt2100-pq"), "", [](int frame) {
    auto profile_a = hdr10plus::read(hdr10plus_payload(frame));
    profile_a.application_version = 1;
    profile_a.windows[0].distribution_maxrgb = {{1, 0},  {5, 0},  {10, 9}, {25, 1}, {50, 2},
                                                {75, 3}, {90, 4}, {95, 5}, {99, 6}};
    return std::vector<Bytes>{write(profile_a)};
  });
  const auto video = mediainfo(path);
  EXPECT_THAT(video.value("HDR_Format", ""), HasSubstr("SMPTE ST 2094 App 4"));
  EXPECT_THAT(video.value("HDR_Format_Compatibility", ""), HasSubstr("HDR10+ Profile A"));
}

TEST_F(OutsideReaders, FindSlHdr) {
  const std::string path =
      make(Codec::h265, raw_caps("bt2020-10", "I420_10LE", 64, 64), "",
           [](int) { return std::vector<Bytes>{write(slhdr_info(77, 2000))}; });
  const auto video = mediainfo(path);
  EXPECT_EQ(video["HDR_Format"], "SL-HDR1");
  EXPECT_EQ(video["HDR_Format_Version"], "1.1");
  EXPECT_EQ(video["HDR_Format_Settings"], "Parameter-based, non-constant");
  EXPECT_THAT(video.value("MasteringDisplay_Luminance", ""), HasSubstr("max: 2000 cd/m2"));
}

// x264enc writes none of these three itself.
TEST_F(OutsideReaders, FindStaticMetadataAndHlg) {
  const std::string path = make(Codec::h264, hdr_caps("bt2100-hlg"), ":transfer=bt2020-10",
                                [](int) { return std::vector<Bytes>{}; });
  EXPECT_THAT(warnings, IsEmpty());
  const auto video = mediainfo(path);
  EXPECT_EQ(video["MasteringDisplay_ColorPrimaries"], "Display P3");
  EXPECT_EQ(video["MasteringDisplay_Luminance"], "min: 0.0050 cd/m2, max: 4000 cd/m2");
  EXPECT_EQ(video["MaxCLL"], "1234 cd/m2");
  EXPECT_EQ(video["MaxFALL"], "321 cd/m2");
  EXPECT_THAT(output_of("ffprobe -v quiet -show_frames " + path),
              HasSubstr("color_transfer=arib-std-b67"));
}

}  // namespace
}  // namespace hdrcast::test
