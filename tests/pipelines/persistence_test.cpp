// Sparse messages on a B-pyramid with open GOPs: every decoded picture must get the message that
// applies to it in display order. The picture itself says which frame it is.
#include <gmock/gmock.h>

#include "support/coded_clip.h"
#include "support/tuning_in.h"

namespace hdrcast::test {
namespace {

using metadata::Format;

constexpr int frames = 200;
constexpr std::array sparse_formats{Format::sl_hdr1, Format::hdr_vivid, Format::st2094_10,
                                    Format::hdr10plus};

struct Expected {
  Bytes payload;
  bool own = false;
};

// The clip, and for each format and frame what must come out, worked out in display order.
struct Script {
  Script(Codec codec, bool open_gop)
      : clip({.codec = codec, .frames = frames, .open_gop = open_gop}) {
    Random random(4);
    for (const Format format : sparse_formats) {
      Bytes in_force;
      for (int frame = 0; frame < frames; ++frame) {
        Expected now{in_force};
        const bool keyframe = frame % CodedClip::gop == 0;
        if (keyframe || pick(random, 0, 7) == 0) {
          const auto [sent, effect] =
              make_message(codec, format, frame, keyframe ? 0 : pick(random, 0, 3));
          clip.add_t35(frame, sent);
          if (effect != metadata::Effect::none) {
            now = effect == metadata::Effect::cancels ? Expected{} : Expected{sent, true};
            in_force = effect == metadata::Effect::persists ? sent : Bytes{};
          }
        }
        expected[format].push_back(now);
      }
    }
    clip.write("mp4mux", folder / "clip.mp4");
    clip.write("mpegtsmux", folder / "clip.ts");
  }

  static std::pair<Bytes, metadata::Effect> make_message(Codec codec, Format format, int tag,
                                                         int variant) {
    using metadata::Effect;
    if (format == Format::hdr_vivid) return {vivid::write(vivid_statistics(tag)), Effect::persists};
    if (format == Format::hdr10plus) return {hdr10plus_payload(tag), Effect::persists};
    if (format == Format::st2094_10) {
      if (variant < 3) return {st2094_10_payload(tag), Effect::persists};
      return {st2094_10::write({.metadata_refresh_flag = false}), Effect::none};
    }
    auto info = slhdr_info(tag);
    const bool avc = codec == Codec::h264;
    info.terminal_provider_oriented_code_message_idc = avc ? 1 : 0;
    info.sl_hdr_persistence_flag = !avc && variant < 2;
    info.sl_hdr_repetition_period = avc && variant < 2 ? 1 : 0;
    info.sl_hdr_cancel_flag = variant == 3;
    constexpr std::array effects{Effect::persists, Effect::persists, Effect::this_picture,
                                 Effect::cancels};
    return {slhdr::write(info), effects[variant]};
  }

  CodedClip clip;
  std::map<Format, std::vector<Expected>> expected;
  TemporaryFolder folder;
};

class Persistence : public testing::TestWithParam<Codec> {
 protected:
  [[nodiscard]] const Script& script() const {
    static std::map<std::pair<Codec, bool>, Script> scripts;
    return scripts.try_emplace({GetParam(), open_gop_}, GetParam(), open_gop_).first->second;
  }

  // Starting at an open GOP of H.264, the decoder shows leading pictures that it could not decode.
  // They carry no frame number to check against.
  void close_h264_gops() { open_gop_ = GetParam() == Codec::h265; }

  static std::string line(const std::string& source, const std::string& before_decoder = "",
                          const std::string& after_decoder = "", const char* decoder_options = "") {
    const std::string codec = name_of(GetParam());
    return source + " ! " + codec + "parse ! sei-parse ! " + before_decoder + " avdec_" + codec +
           decoder_options + " ! " + after_decoder + " appsink name=out sync=false";
  }

  [[nodiscard]] std::string mp4() const {
    return "filesrc location=" + script().folder / "clip.mp4" + " ! qtdemux";
  }

  void check_frame(GstBuffer* buffer, int frame) const {
    for (const auto& [format, expected] : script().expected) {
      SCOPED_TRACE(std::string(name_of(format)) + " at frame " + std::to_string(frame));
      bool own_message = false;
      EXPECT_EQ(to_hex(payload_of(buffer, format, &own_message)),
                to_hex(expected.at(frame).payload));
      EXPECT_EQ(own_message, expected.at(frame).own);
    }
  }

  // Returns the frames that were shown.
  std::vector<int> check(Pipeline& pipeline) const {
    std::vector<int> shown;
    EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure* caps) {
      check_frame(buffer, shown.emplace_back(frame_number_of(buffer, caps)));
    }));
    EXPECT_THAT(pipeline.log.warnings, testing::IsEmpty());
    return shown;
  }

 private:
  bool open_gop_ = true;
};

TEST_P(Persistence, TheClipIsReorderedAndOpen) {
  const auto& pictures = script().clip.pictures;
  const auto keyframe = std::ranges::find(pictures, CodedClip::gop, &CodedPicture::frame);
  EXPECT_TRUE(keyframe->keyframe);
  EXPECT_LT((keyframe + 1)->frame, keyframe->frame);
}

TEST_P(Persistence, InPlainPlayWithLengthPrefixes) {
  Pipeline pipeline(line(mp4()));
  EXPECT_EQ(check(pipeline).size(), frames);
}

TEST_P(Persistence, InPlainPlayWithStartCodes) {
  Pipeline pipeline(line("filesrc location=" + script().folder / "clip.ts" + " ! tsdemux",
                         "video/x-" + name_of(GetParam()) + ",stream-format=byte-stream !"));
  EXPECT_EQ(check(pipeline).size(), frames);
}

TEST_P(Persistence, AfterSeeks) {
  // With GStreamer 1.28, a forward seek shows such leading pictures too.
  if (GST_VERSION_MINOR > 22) close_h264_gops();
  for (const int frame : {30, 55, 100, 131}) {
    Pipeline pipeline(line(mp4()));
    pipeline.seek(170 * CodedClip::frame_time);
    pipeline.seek(frame * CodedClip::frame_time);
    const std::vector<int> shown = check(pipeline);
    ASSERT_FALSE(shown.empty());
    EXPECT_NEAR(shown.front(), frame, 3);  // The clip's timestamps start three frames late.
    EXPECT_EQ(shown.back(), frames - 1);
  }
}

TEST_P(Persistence, InReversePlay) {
  close_h264_gops();
  Pipeline pipeline(line(mp4()));
  pipeline.seek(150 * CodedClip::frame_time, -1);
  const std::vector<int> shown = check(pipeline);
  ASSERT_GT(shown.size(), 100U);
  EXPECT_GT(shown.front(), shown.back());
}

TEST_P(Persistence, BehindDroppedFrames) {
  Pipeline pipeline(line(mp4(), "", "videorate drop-only=true ! video/x-raw,framerate=25/3 !"));
  EXPECT_NEAR(static_cast<double>(check(pipeline).size()), frames / 3.0, 2);
}

TEST_P(Persistence, BehindAQueueOfAnyLength) {
  const CodedClip& clip = script().clip;
  std::vector<Ptr<GstBuffer>> queue;
  {
    Harness parser("sei-parse", clip.caps());
    for (std::size_t i = 0; i < frames; ++i) queue.push_back(parser.process(clip.buffer(i)));
  }
  for (std::size_t i = 0; i < frames; ++i) check_frame(queue[i].get(), clip.pictures[i].frame);
}

TEST_P(Persistence, WhenTuningInLate) {
  close_h264_gops();
  CodedClip late = script().clip;
  std::vector<CodedPicture>& pictures = late.pictures;
  pictures.erase(pictures.begin(),
                 std::ranges::find(pictures, 2 * CodedClip::gop, &CodedPicture::frame));
  const std::string path = script().folder / "late";
  late.write("video/x-" + name_of(GetParam()) + ",stream-format=byte-stream", path);
  Pipeline pipeline(line("filesrc location=" + path, "", "", tuning_in_options));
  const std::vector<int> shown = check(pipeline);
  ASSERT_EQ(shown.size(), frames - 2 * CodedClip::gop);
  EXPECT_EQ(shown.front(), 2 * CodedClip::gop);
}

TEST_P(Persistence, BusMessagesComeInDisplayOrder) {
  Pipeline pipeline(mp4() + " ! " + name_of(GetParam()) +
                    "parse ! sei-parse post-messages=true ! fakesink");
  ASSERT_TRUE(pipeline.run());
  const auto messages = pipeline.log.named("hdrcast-picture");
  ASSERT_EQ(messages.size(), frames);
  for (int frame = 0; frame < frames; ++frame) {
    EXPECT_EQ(field(messages[frame], "frame"), std::to_string(frame));
    for (const auto& [format, expected] : script().expected) {
      EXPECT_EQ(field(messages[frame], name_of(format)), to_hex(expected[frame].payload));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(, Persistence, testing::Values(Codec::h264, Codec::h265),
                         [](const auto& run) { return name_of(run.param); });

}  // namespace
}  // namespace hdrcast::test
