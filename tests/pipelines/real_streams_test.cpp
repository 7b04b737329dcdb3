// Real broadcasts and clips, against what FFmpeg, MediaInfo and hdr10plus_tool found in them.
#include <gmock/gmock.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <regex>

#include "support/fields.h"
#include "support/pipeline.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

using metadata::Format;
using nlohmann::json;
using testing::IsEmpty;
using RealStreams = SharedTest;

std::string parsed(const std::string& name) {
  const std::filesystem::path path = shared_path("streams/" + name);
  const std::map<std::string, std::string> demuxers{
      {".mp4", "qtdemux ! "}, {".mkv", "matroskademux ! "}, {".ts", "tsdemux ! "}};
  const auto demuxer = demuxers.find(path.extension());
  return "filesrc location=" + path.string() + " ! " +
         (demuxer == demuxers.end() ? "" : demuxer->second) +
         (name == "ts/test-026.ts" ? "h264parse" : "h265parse") + " ! sei-parse name=parser";
}

// The video as an elementary stream, for files that stock demuxers cut short or refuse.
std::string extracted(const std::string& name, const TemporaryFolder& folder) {
  std::string path = folder / "video.h265";
  const std::string command = "ffmpeg -v quiet -y -i '" + shared_path("streams/" + name).string() +
                              "' -map 0:v:0 -c copy " + path;
  EXPECT_TRUE(g_spawn_command_line_sync(command.c_str(), nullptr, nullptr, nullptr, nullptr));
  return path;
}

// For each picture in display order.
std::vector<Bytes> payloads_in(const std::string& name, Format format) {
  Pipeline pipeline(parsed(name) + " post-messages=true ! fakesink");
  EXPECT_TRUE(pipeline.run());
  std::vector<Bytes> payloads;
  for (const GstStructure* picture : pipeline.log.named("hdrcast-picture")) {
    payloads.push_back(from_hex(field(picture, name_of(format))));
  }
  return payloads;
}

// Lines that match, as lists of the second group under the name in the first, cut at each `start`.
std::vector<Fields> listed_in(const std::string& name, const std::string& start,
                              const std::string& pattern) {
  const std::regex expression(pattern);
  std::ifstream file(shared_path("streams/expected/" + name));
  std::vector<Fields> sections;
  bool open = false;
  for (std::string line; std::getline(file, line);) {
    std::smatch match;
    if (line.find(start) != std::string::npos) {
      sections.emplace_back();
      open = true;
    } else if (line == "[/SIDE_DATA]") {
      open = false;
    } else if (open && std::regex_search(line, match, expression)) {
      const std::string value = match[2] == "No" ? "0" : match[2].str();
      sections.back()[match[1]].push_back(value == "Yes" ? 1 : std::stoi(value));
    }
  }
  return sections;
}

TEST_F(RealStreams, MessageCountsMatch) {
  struct Row {
    const char* name;
    int pictures;  // -1 where no outside count is known.
    const char* format = "";
    int messages = 0;
  };
  // Stock qtdemux stops at the end of the segment, a few pictures early on the off-air captures.
  // The next test reads those whole.
  for (const Row& row :
       std::initializer_list<Row>{{"vivid/pq_vivid.h265", 1500, "hdr-vivid", 1500},
                                  {"vivid/audiovivid_hdrvivid_1s_fmp4.mp4", 26, "hdr-vivid", 26},
                                  {"vivid/hdr_vivid_h265_sample.hevc", 1, "hdr-vivid", 1},
                                  {"hdr10plus/dhdr10-opt.hevc", 30, "hdr10plus", 12},
                                  {"hdr10plus/regular.hevc", 259, "hdr10plus", 259},
                                  {"hdr10plus/regular.mkv", 259, "hdr10plus", 259},
                                  {"hdr10plus/multimsg-sei.hevc", 1, "hdr10plus", 1},
                                  {"hdr10plus/single-frame.hevc", 1, "hdr10plus", 1},
                                  {"hdr10plus/invalid-null-byte-seq.hevc", 1, "hdr10plus", 1},
                                  {"hdr10plus/ToS-s01.h265", 6, "hdr10plus", 1},
                                  {"hdr10plus/ToS-s15.h265", 1, "hdr10plus", 1},
                                  {"hdr10plus/ToS-s55.h265", 2, "hdr10plus", 1},
                                  {"dovi/regular.hevc", 259, "dolby-vision", 259},
                                  {"dovi/sei-suffix-muxed-rpu.hevc", 3, "dolby-vision", 3},
                                  {"static/hlg10-color-test.mp4", 9},
                                  {"static/fragmented_captions_h265.mp4", 61},
                                  {"static/hdr10tags-both.mkv", 10},
                                  {"ts/test-026.ts", -1}}) {
    SCOPED_TRACE(row.name);
    Pipeline pipeline(parsed(row.name) + " ! fakesink");
    EXPECT_TRUE(pipeline.run());
    const auto parser = pipeline.element("parser");
    const std::uint64_t pictures = stat(parser.get(), "pictures");
    EXPECT_TRUE(row.pictures < 0 ? pictures > 0 : std::cmp_equal(pictures, row.pictures))
        << pictures;
    for (const Format format : metadata::all_formats) {
      const bool expected = std::string_view(row.format) == name_of(format);
      EXPECT_EQ(stat(parser.get(), name_of(format)), expected ? row.messages : 0);
    }
    const bool states_no_transfer = std::string_view(row.name) == "hdr10plus/ToS-s15.h265";
    EXPECT_EQ(pipeline.log.warnings.size(), states_no_transfer ? 1U : 0U);
  }
}

TEST_F(RealStreams, OneWithNoFrameRateDecodes) {
  EXPECT_TRUE(Pipeline(parsed("hdr10plus/invalid-null-byte-seq.hevc") +
                       " ! avdec_h265 ! vivid-adapt ! fakesink")
                  .run());
}

TEST_F(RealStreams, OffAirCapturesHaveAMessageOnEveryPicture) {
  const TemporaryFolder folder;
  for (const auto& [name, pictures, distinct] :
       {std::tuple{"atsc3_slhdr1_160.mp4", 120U, 1U}, {"atsc3_slhdr1_161-165.mp4", 600U, 49U}}) {
    Pipeline pipeline("filesrc location=" + extracted(std::string("slhdr/") + name, folder) +
                      " ! h265parse ! sei-parse ! appsink name=out sync=false");
    std::vector<Bytes> payloads;
    EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure* caps) {
      EXPECT_EQ(field(caps, "dynamic-hdr"), "sl-hdr1");
      payloads.push_back(payload_of(buffer, Format::sl_hdr1));
    }));
    EXPECT_EQ(payloads.size(), pictures);
    EXPECT_THAT(payloads, testing::Each(testing::Not(IsEmpty())));
    EXPECT_EQ(std::set(payloads.begin(), payloads.end()).size(), distinct);
  }
}

TEST_F(RealStreams, SlHdrFieldsMatchMediaInfo) {
  Fields theirs = listed_in("atsc3_slhdr1_160.first-sei.mediainfo26.txt", "payload_size_byte",
                            R"( (\w+): +(\d+|Yes|No))")
                      .at(0);
  const auto rename = [&](const char* from, const char* to) {
    theirs[to] = theirs.extract(from).mapped();
  };
  rename("itu_t_t35_terminal_provider_code", "terminal_provider_code");
  rename("itu_t_t35_terminal_provider_oriented_code",
         "terminal_provider_oriented_code_message_idc");
  rename("coded_picture_info_present_flag", "original_picture_info_present_flag");
  theirs.erase("chroma_to_luma_injection");  // The listing stops halfway through it.
  const Bytes payload = payloads_in("slhdr/atsc3_slhdr1_160.mp4", Format::sl_hdr1).at(0);
  const auto info = slhdr::read(payload);
  EXPECT_GT(theirs.size(), 20U);
  EXPECT_THAT(fields_of(info), testing::IsSupersetOf(theirs));
  EXPECT_EQ(slhdr::write(info, {}, syntax::Strictness::lenient), payload);
}

// Under the names that ffprobe prints. It shows counts, where the stream has them less one.
Fields as_ffprobe_lists(const Bytes& payload) {
  const std::map<std::string, std::string> names{
      {"minimum_maxrgb_pq", "minimum_maxrgb"},
      {"average_maxrgb_pq", "average_maxrgb"},
      {"variance_maxrgb_pq", "variance_maxrgb"},
      {"maximum_maxrgb_pq", "maximum_maxrgb"},
      {"tone_mapping_enable_mode_flag", "tone_mapping_mode_flag"},
      {"tone_mapping_param_enable_num", "tone_mapping_param_num"},
      {"targeted_system_display_maximum_luminance_pq", "targeted_system_display_maximum_luminance"},
      {"base_param_K1", "base_param_k1"},
      {"base_param_K2", "base_param_k2"},
      {"base_param_K3", "base_param_k3"},
      {"base_param_enable_Delta", "base_param_Delta"},
      {"3Spline_enable_num", "3Spline_num"},
      {"3Spline_TH_enable_mode", "3Spline_TH_mode"},
      {"3Spline_TH_enable_Delta1", "3Spline_TH_Delta1"},
      {"3Spline_TH_enable_Delta2", "3Spline_TH_Delta2"},
      {"color_saturation_mapping_enable_flag", "color_saturation_mapping_flag"},
      {"color_saturation_enable_num", "color_saturation_num"},
      {"color_saturation_enable_gain", "color_saturation_gain"}};
  Fields fields{{"num_windows", {1}}};
  for (auto [name, values] : fields_of(vivid::read(payload))) {
    if (name.starts_with("itu_t") || name.starts_with("terminal")) continue;
    if (name == "tone_mapping_param_enable_num" || name == "3Spline_enable_num") {
      for (std::int64_t& value : values) ++value;
    }
    fields[names.contains(name) ? names.at(name) : name] = values;
  }
  return fields;
}

TEST_F(RealStreams, VividFieldsMatchFfprobe) {
  for (const auto& [name, listing, step] :
       {std::tuple{"audiovivid_hdrvivid_1s_fmp4.mp4", ".ffprobe9.txt", 1U},
        {"hdr_vivid_h265_sample.hevc", ".ffprobe9.txt", 1U},
        {"pq_vivid.h265", ".keyframes.ffprobe9.txt", 250U}}) {
    const auto theirs = listed_in(std::string(name) + listing, "(Vivid)", R"(^(\w+)=(\d+))");
    const auto payloads = payloads_in(std::string("vivid/") + name, Format::hdr_vivid);
    ASSERT_EQ(theirs.size() * step, payloads.size()) << name;
    std::vector<Fields> ours;
    for (std::size_t i = 0; i < payloads.size(); i += step)
      ours.push_back(as_ffprobe_lists(payloads[i]));
    if (step == 1) {
      EXPECT_EQ(ours, theirs) << name;
    } else {  // Decoding only key frames, ffprobe lists them out of order.
      EXPECT_THAT(ours, testing::UnorderedElementsAreArray(theirs));
    }
  }
}

json as_hdr10plus_tool_lists(const Bytes& payload) {
  const auto metadata = hdr10plus::read(payload);
  EXPECT_EQ(hdr10plus::write(metadata), payload);
  Fields f = fields_of(metadata);
  json scene{{"NumberOfWindows", f["num_windows"].at(0)},
             {"TargetedSystemDisplayMaximumLuminance",
              f["targeted_system_display_maximum_luminance"].at(0)},
             {"LuminanceParameters",
              {{"AverageRGB", f["average_maxrgb"].at(0)},
               {"MaxScl", f["maxscl"]},
               {"LuminanceDistributions",
                {{"DistributionIndex", f["distribution_maxrgb_percentages"]},
                 {"DistributionValues", f["distribution_maxrgb_percentiles"]}}}}}};
  if (f.contains("knee_point_x")) {
    scene["BezierCurveData"] = {{"Anchors", f["bezier_curve_anchors"]},
                                {"KneePointX", f["knee_point_x"].at(0)},
                                {"KneePointY", f["knee_point_y"].at(0)}};
  }
  return scene;
}

TEST_F(RealStreams, Hdr10PlusFieldsMatchTheJsonBesideThem) {
  for (const auto& [name, listing] : {std::pair{"regular.hevc", "regular_metadata.json"},
                                      {"regular.mkv", "regular_metadata.json"},
                                      {"dhdr10-opt.hevc", "metadata-dhdr10-opt.json"},
                                      {"single-frame.hevc", "single-frame-metadata.json"}}) {
    json scenes = shared_json(std::string("streams/hdr10plus/") + listing)["SceneInfo"];
    const auto payloads = payloads_in(std::string("hdr10plus/") + name, Format::hdr10plus);
    ASSERT_EQ(payloads.size(), scenes.size()) << name;
    for (std::size_t i = 0; i < payloads.size(); ++i) {
      for (const char* key : {"SceneFrameIndex", "SceneId", "SequenceFrameIndex"})
        scenes[i].erase(key);
      EXPECT_EQ(as_hdr10plus_tool_lists(payloads[i]), scenes[i]) << name << " frame " << i;
    }
  }
}

TEST_F(RealStreams, TheTransportStreamWithAStraySyncByteParses) {
  const TemporaryFolder folder;
  Pipeline pipeline("filesrc location=" + extracted("ts/loewe.ts", folder) +
                    " ! h265parse ! sei-parse name=parser ! fakesink");
  EXPECT_TRUE(pipeline.run());
  EXPECT_EQ(stat(pipeline.element("parser").get(), "pictures"),
            9U);  // From the first key frame on.
  EXPECT_THAT(pipeline.log.warnings, IsEmpty());
}

// h265parse lets nothing of these through. Each is one access unit.
TEST_F(RealStreams, FragmentsParse) {
  const TemporaryFolder folder;
  for (const std::string& path :
       {shared_path("streams/hdr10plus/sei-double-3byte-case.hevc").string(),
        extracted("ts/test-100.1.ts", folder)}) {
    Harness parser("sei-parse", "video/x-h265,stream-format=byte-stream,alignment=au");
    const Bytes bytes = read_file(path);
    EXPECT_EQ(bytes_of(parser.process(buffer_of(bytes)).get()), bytes);
    EXPECT_EQ(stat(parser.element(), "faults"), 0U);
  }
}

TEST_F(RealStreams, SlHdrCapturePlaysAsPq) {
  Pipeline pipeline(parsed("slhdr/atsc3_slhdr1_160.mp4") +
                    " ! avdec_h265 ! slhdr-post name=post ! video/x-raw,colorimetry=bt2100-pq"
                    " ! appsink name=out sync=false max-buffers=2");
  std::uint64_t pictures = 0;
  EXPECT_TRUE(pipeline.run([&](GstBuffer*, const GstStructure* caps) {
    ++pictures;
    EXPECT_EQ(field(caps, "mastering-display-info"),
              "32000:16500:15000:30000:7500:3000:15635:16450:4000000:0");
  }));
  EXPECT_GE(pictures, 118U);
  EXPECT_EQ(stat(pipeline.element("post").get(), "applied"), pictures);
  EXPECT_THAT(pipeline.log.warnings, IsEmpty());
}

TEST_F(RealStreams, LossyCapturePlaysToItsEnd) {
  Pipeline pipeline(parsed("slhdr/atsc3_slhdr1_159_lossy.mp4") +
                    " ! avdec_h265 ! slhdr-post name=post ! fakesink");
  EXPECT_TRUE(pipeline.run()) << testing::PrintToString(pipeline.log.errors);
  EXPECT_GE(stat(pipeline.element("post").get(), "applied"), 40U);
}

TEST_F(RealStreams, VividClipsAdaptWithTheirOwnMetadata) {
  for (const char* name : {"pq_vivid.h265", "audiovivid_hdrvivid_1s_fmp4.mp4"}) {
    Pipeline pipeline(parsed(std::string("vivid/") + name) +
                      " ! identity eos-after=27 ! avdec_h265 ! vivid-adapt name=adapt "
                      "display-peak=600 ! fakesink");
    EXPECT_TRUE(pipeline.run()) << name;
    const auto adapt = pipeline.element("adapt");
    EXPECT_GE(stat(adapt.get(), "pictures"), 26U);
    EXPECT_EQ(stat(adapt.get(), "applied"), stat(adapt.get(), "pictures"));
    EXPECT_THAT(pipeline.log.warnings, IsEmpty());
  }
}

}  // namespace
}  // namespace hdrcast::test
