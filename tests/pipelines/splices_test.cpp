// Clips of every kind, joined into one coded stream, through hdr-auto.
#include <gmock/gmock.h>

#include <fstream>

#include "support/sei.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

using testing::ContainsRegex;
using testing::ElementsAreArray;
using testing::Not;

constexpr int pictures_per_clip = 10;

struct Clip {
  std::string process;
  std::string colorimetry;
  std::string maker = "identity";
  std::string format = "I420_10LE";
};

// Each clip shows one grey: SDR white, or 203 cd/m².
std::string join(const std::vector<Clip>& clips, const TemporaryFolder& folder) {
  std::string path = folder / "channel.h265";
  std::ofstream channel(path, std::ios::binary);
  for (const Clip& clip : clips) {
    // Without mastering caps, which make 1.22's x265enc write stray bytes.
    const std::string caps = raw_caps(clip.colorimetry, clip.format, 64, 64);
    EXPECT_TRUE(
        Pipeline("videotestsrc pattern=white num-buffers=" + std::to_string(pictures_per_clip) +
                 " ! " + raw_caps("bt709", "I420", 64, 64) +
                 " ! hdr-convert ! video/x-raw,format=" + clip.format +
                 ",colorimetry=" + clip.colorimetry + " ! capssetter replace=true caps=\"" + caps +
                 "\" ! " + clip.maker +
                 " ! x265enc speed-preset=ultrafast qp=4 log-level=error ! h265parse ! sei-insert"
                 " ! filesink location=" +
                 folder / "clip.h265")
            .run());
    channel << std::ifstream(folder / "clip.h265", std::ios::binary).rdbuf();
  }
  return path;
}

TEST(Splices, EveryPictureComesOutConvertedUnderOneCaps) {
  const std::vector<Clip> clips{{"sl-hdr1", "bt2100-pq", "slhdr-pre mastering-peak=1000"},
                                {"sdr", "bt2020-10"},
                                {"hdr-vivid", "bt2100-pq", "hdr-analyze"},
                                {"pq", "bt2100-pq"},
                                {"hdr10plus", "bt2100-pq", "hdr-analyze formats=hdr10plus"},
                                {"hlg", "bt2100-hlg"},
                                {"sdr", "bt709", "identity", "I420"},
                                {"st2094-10", "bt2100-pq", "hdr-analyze formats=st2094-10"},
                                {"hdr-vivid", "bt2100-hlg", "hdr-analyze"},
                                {"sl-hdr1", "bt2100-hlg", "slhdr-pre"}};
  const TemporaryFolder folder;
  const std::string path = join(clips, folder);
  std::vector<std::string> expected;
  expected.reserve(clips.size());
  for (const Clip& clip : clips) {
    expected.push_back(clip.process + "@" + std::to_string(expected.size() * pictures_per_clip));
  }

  struct Output {
    std::string colorimetry;
    int white;  // The luma of 203 cd/m².
  };
  for (const auto& [colorimetry, white] :
       {Output{"bt2100-pq", 573}, Output{"bt2100-hlg", 721}, Output{"bt709", 940}}) {
    SCOPED_TRACE(colorimetry);
    Pipeline pipeline(
        "filesrc location=" + path + " ! h265parse ! sei-parse ! avdec_h265 ! hdr-auto" +
        " ! video/x-raw,colorimetry=" + colorimetry + " ! appsink name=out sync=false");
    std::set<std::string> caps;
    std::vector<int> lumas;
    EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure* structure) {
      const std::string text = common::take_string(gst_structure_to_string(structure));
      caps.insert(text);
      lumas.push_back(image_of(buffer, text).code(0, 32, 32));
    }));
    ASSERT_EQ(caps.size(), 1U);
    if (colorimetry == "bt709") {
      EXPECT_THAT(*caps.begin(), Not(ContainsRegex("mastering|content-light|dynamic-hdr")));
    }
    EXPECT_THAT(processes_in(pipeline.log), ElementsAreArray(expected));

    ASSERT_EQ(lumas.size(), clips.size() * pictures_per_clip);
    for (std::size_t frame = 0; frame < lumas.size(); ++frame) {
      const std::size_t first = frame / pictures_per_clip * pictures_per_clip;
      EXPECT_NEAR(lumas[frame], lumas[first + pictures_per_clip / 2], 2) << frame;
      // The dynamic formats have curves of their own, and HDR leaves room above white in SDR.
      const std::string& process = clips[frame / pictures_per_clip].process;
      const bool plain =
          process == "sdr" || (colorimetry != "bt709" && (process == "pq" || process == "hlg"));
      if (plain) {
        EXPECT_NEAR(lumas[frame], white, 2) << frame;
      }
    }
  }
}

using RealSplices = SharedTest;

// The first pictures of real clips, scaled to one size.
TEST_F(RealSplices, EachGetsItsOwnProcess) {
  const TemporaryFolder folder;
  std::ofstream channel(folder / "channel.h265", std::ios::binary);
  std::vector<std::string> expected;
  for (const auto& [name, process] : {std::pair{"slhdr/atsc3_slhdr1_160.mp4", "sl-hdr1"},
                                      {"static/fragmented_captions_h265.mp4", "sdr"},
                                      {"vivid/audiovivid_hdrvivid_1s_fmp4.mp4", "hdr-vivid"},
                                      {"static/hlg10-color-test.mp4", "hlg"},
                                      {"hdr10plus/regular.mkv", "hdr10plus"},
                                      {"static/hdr10tags-both.mkv", "pq"}}) {
    output_of("ffmpeg -v quiet -y -i '" + shared_path(std::string("streams/") + name).string() +
              "' -map 0:v:0 -c copy -frames:v 3 " + folder / "clip.h265");
    channel << std::ifstream(folder / "clip.h265", std::ios::binary).rdbuf();
    expected.push_back(process + ("@" + std::to_string(3 * expected.size())));
  }
  channel.close();

  for (const std::string colorimetry : {"bt2100-pq", "bt2100-hlg", "bt709"}) {
    Pipeline pipeline("filesrc location=" + folder / "channel.h265" +
                      " ! h265parse ! sei-parse ! avdec_h265 ! videoscale method=0"
                      " ! video/x-raw,width=320,height=180,pixel-aspect-ratio=1/1 ! hdr-auto ! "
                      "video/x-raw,colorimetry=" +
                      colorimetry + " ! appsink name=out sync=false");
    std::multiset<std::string> caps;
    EXPECT_TRUE(pipeline.run([&](GstBuffer*, const GstStructure* structure) {
      // The clips differ in frame rate, which alone is followed.
      const auto signal = common::own(gst_structure_copy(structure));
      gst_structure_remove_field(signal.get(), "framerate");
      caps.insert(common::take_string(gst_structure_to_string(signal.get())));
    }));
    ASSERT_EQ(caps.size(), 3 * expected.size());
    EXPECT_EQ(*caps.begin(), *caps.rbegin());
    EXPECT_THAT(processes_in(pipeline.log), ElementsAreArray(expected)) << colorimetry;
  }
}

}  // namespace
}  // namespace hdrcast::test
