// hdr-tsmux-desc behind real muxers, on real streams and over UDP, as outside tools read it.
#include <gmock/gmock.h>
#include <gst/app/gstappsink.h>

#include <algorithm>
#include <fstream>

#include "support/messages.h"
#include "support/shared.h"
#include "support/transport.h"

namespace hdrcast::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::Each;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr int mpegtsmux_pmt_pid = 0x20;
constexpr std::size_t datagram_size = 7 * packet_size;
constexpr const char* cuvv_hex = "050463757676f30a63757676000100040005";

using RealTransport = SharedTest;

std::string output_of(const std::string& command) {
  gchar* text = nullptr;
  gint status = 0;
  EXPECT_TRUE(g_spawn_command_line_sync(command.c_str(), &text, nullptr, &status, nullptr))
      << command;
  EXPECT_EQ(status, 0) << command;
  return common::take_string(text);
}

std::string tshark(const std::string& path, const std::string& options) {
  return output_of("tshark -o mpeg_sect.verify_crc:TRUE -T fields -r " + path + " " + options);
}

// How often tshark has each complaint: of CRCs, counters, lengths and all else.
std::map<std::string, int> faults_in(const std::string& path) {
  std::istringstream lines(tshark(path, "-E aggregator=| -e _ws.expert.message"));
  std::map<std::string, int> faults;
  int packets = 0;
  for (std::string line; std::getline(lines, line); ++packets) {
    std::istringstream parts(line);
    for (std::string fault; std::getline(parts, fault, '|');) ++faults[fault];
  }
  EXPECT_EQ(packets, std::filesystem::file_size(path) / packet_size);
  return faults;
}

void write_file(const std::string& path, const Bytes& bytes) {
  std::ofstream(path, std::ios::binary) << std::string(bytes.begin(), bytes.end());
}

void signal_file(const std::string& from, const std::string& properties, const std::string& to) {
  ASSERT_TRUE(Pipeline("filesrc location=" + from + " ! hdr-tsmux-desc " + properties +
                       " ! filesink location=" + to)
                  .run());
}

CodedClip vivid_clip() {
  CodedClip clip({.frames = 72, .colorimetry = "bt2100-pq"});
  for (int frame = 0; frame < 72; ++frame) clip.add_t35(frame, vivid::write(vivid_statistics()));
  return clip;
}

void expect_vivid_from_the_start(const std::vector<Bytes>& packets) {
  const auto pmts = sections_of(packets, mpegtsmux_pmt_pid);
  ASSERT_THAT(pmts, Not(IsEmpty()));
  EXPECT_THAT(pmts, Each(pmts[0]));
  EXPECT_FALSE(std::ranges::search(pmts[0], from_hex(cuvv_hex)).empty());
  const auto sdts = sections_of(packets, sdt_pid);
  ASSERT_THAT(sdts, Not(IsEmpty()));
  EXPECT_FALSE(std::ranges::search(sdts[0], from_hex("5006090501756e645006fb0a01756e64")).empty());
}

TEST(Transport, SignalsBehindMpegtsmuxInEachOfItsModes) {
  const TemporaryFolder folder;
  const CodedClip clip = vivid_clip();
  for (const std::string mode :
       {"", "alignment=7", "bitrate=500000", "m2ts-mode=true", "m2ts-mode=true bitrate=500000"}) {
    SCOPED_TRACE(mode);
    clip.write("mpegtsmux " + mode, folder / "plain.ts");
    clip.write("mpegtsmux " + mode + " ! hdr-tsmux-desc", folder / "once.ts");
    const std::size_t stride = mode.starts_with("m2ts") ? 192 : 188;
    auto before = packets_of(read_file(folder / "plain.ts"), stride);
    auto after = packets_of(read_file(folder / "once.ts"), stride);
    expect_vivid_from_the_start(after);

    const auto is_ours = [](const Bytes& packet) {
      return pid_of(packet) == mpegtsmux_pmt_pid || pid_of(packet) == sdt_pid ||
             pid_of(packet) == null_pid;
    };
    for (std::vector<Bytes>* packets : {&before, &after}) {
      std::ranges::replace_if(*packets, is_ours, Bytes());
      if (!mode.ends_with("500000")) std::erase(*packets, Bytes());
    }
    EXPECT_TRUE(after == before);

    signal_file(folder / "once.ts", "", folder / "twice.ts");
    EXPECT_TRUE(read_file(folder / "twice.ts") == read_file(folder / "once.ts"));
  }
}

TEST(Transport, RewritesTheStreamHeader) {
  const TemporaryFolder folder;
  vivid_clip().write("matroskamux", folder / "clip.mkv");
  Pipeline pipeline("filesrc location=" + folder / "clip.mkv" +
                    " ! matroskademux ! h265parse ! mpegtsmux ! hdr-tsmux-desc"
                    " ! appsink name=out sync=false");
  std::vector<Bytes> packets;
  std::set<std::vector<Bytes>> headers;
  ASSERT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure* caps) {
    packets.push_back(bytes_of(buffer));
    const GValue* array = gst_structure_get_value(caps, "streamheader");
    ASSERT_NE(array, nullptr);
    std::vector<Bytes> header(gst_value_array_get_size(array));
    for (guint i = 0; i < header.size(); ++i) {
      header[i] = bytes_of(gst_value_get_buffer(gst_value_array_get_value(array, i)));
    }
    headers.insert(header);
  }));
  expect_vivid_from_the_start(packets);
  ASSERT_EQ(headers.size(), 1U);
  for (const int pid : {pat_pid, mpegtsmux_pmt_pid}) {
    EXPECT_EQ(sections_of(*headers.begin(), pid).at(0), sections_of(packets, pid).at(0));
  }
}

// Starts a line that follows a udpsrc on a free loopback port.
class Listener : public Pipeline {
 public:
  explicit Listener(const std::string& rest)
      : Pipeline("udpsrc name=in address=127.0.0.1 port=0 reuse=false ! " + rest) {
    gst_element_set_state(GST_ELEMENT_PARENT(element("in").get()), GST_STATE_PLAYING);
  }

  // An element that sends to it.
  [[nodiscard]] std::string sink() const {
    gint port = 0;
    g_object_get(element("in").get(), "port", &port, nullptr);
    return "udpsink host=127.0.0.1 port=" + std::to_string(port);
  }

  [[nodiscard]] std::vector<Bytes> receive(std::size_t count) const {
    std::vector<Bytes> datagrams;
    while (datagrams.size() < count) {
      const auto sample =
          own(gst_app_sink_try_pull_sample(GST_APP_SINK(element("out").get()), 20 * GST_SECOND));
      if (!sample) throw std::runtime_error("a datagram did not arrive");
      datagrams.push_back(bytes_of(gst_sample_get_buffer(sample.get())));
    }
    return datagrams;
  }
};

TEST(Transport, GoesOnAirInWholeDatagrams) {
  const Listener receiver("appsink name=out sync=false");
  Pipeline headend("videotestsrc is-live=true num-buffers=30 pattern=black ! " +
                   raw_caps("bt2100-pq", "I420_10LE", 64, 64) +
                   " ! x265enc speed-preset=ultrafast tune=zerolatency log-level=-1 ! h265parse"
                   " ! mpegtsmux alignment=7 ! hdr-tsmux-desc name=signaller formats=hdr-vivid ! " +
                   receiver.sink());
  ASSERT_TRUE(headend.run());
  const std::size_t packets = stat(headend.element("signaller").get(), "packets");
  const auto datagrams = receiver.receive((packets + 6) / 7);
  EXPECT_THAT(std::span(datagrams).first(packets / 7), Each(testing::SizeIs(datagram_size)));
  expect_vivid_from_the_start(packets_of(join(datagrams)));
}

TEST(Transport, RelaysUdpThatHasNoCaps) {
  const TemporaryFolder folder;
  vivid_clip().write("mpegtsmux alignment=7", folder / "plain.ts");
  const Listener receiver("appsink name=out sync=false");
  const Listener relay("hdr-tsmux-desc ! " + receiver.sink());
  ASSERT_TRUE(
      Pipeline("filesrc blocksize=1316 location=" + folder / "plain.ts" + " ! " + relay.sink())
          .run());
  const auto datagrams =
      receiver.receive(std::filesystem::file_size(folder / "plain.ts") / datagram_size);
  EXPECT_THAT(datagrams, Each(testing::SizeIs(datagram_size)));
  expect_vivid_from_the_start(packets_of(join(datagrams)));
}

TEST(Transport, LeavesThePicturesAndTheirMetadataToADecoder) {
  const TemporaryFolder folder;
  vivid_clip().write("mpegtsmux", folder / "plain.ts");
  Pipeline box("filesrc location=" + folder / "plain.ts" +
               " ! hdr-tsmux-desc ! tsdemux ! h265parse ! sei-parse ! avdec_h265 ! appsink "
               "name=out sync=false");
  int frames = 0;
  ASSERT_TRUE(box.run([&](GstBuffer* buffer, const GstStructure* caps) {
    EXPECT_EQ(frame_number_of(buffer, caps), frames++);
    EXPECT_THAT(payload_of(buffer, metadata::Format::hdr_vivid), Not(IsEmpty()));
  }));
  EXPECT_EQ(frames, 72);
}

TEST(Transport, OutsideToolsReadTheSignalling) {
  const TemporaryFolder folder;
  const std::string path = folder / "out.ts";
  vivid_clip().write("mpegtsmux ! hdr-tsmux-desc service-name=Télé provider-name=Us", path);
  EXPECT_THAT(output_of("ffprobe -v error -show_programs " + path),
              AllOf(HasSubstr("service_name=Télé\n"), HasSubstr("service_provider=Us\n"),
                    HasSubstr("codec_name=hevc"), HasSubstr("codec_tag_string=cuvv")));
  EXPECT_THAT(output_of("mediainfo " + path),
              AllOf(ContainsRegex("Service provider +: Us\n"), HasSubstr("HDR Vivid")));
  EXPECT_THAT(tshark(path,
                     "-Y dvb_sdt -e mpeg_descr.svc.type -e mpeg_descr.component.content_type"
                     " -e mpeg_descr.component.tag"),
              testing::StartsWith("0x20\t0x0905,0xfb0a\t0x01,0x01\n"));
  EXPECT_THAT(faults_in(path), IsEmpty());

  // So that an empty list means something.
  Bytes bytes = read_file(path);
  bytes.at(packet_size + 20) ^= 1;
  write_file(path, bytes);
  EXPECT_THAT(faults_in(path), Not(IsEmpty()));
}

TEST_F(RealTransport, DetectsTheFormatsOfRealClipsThatFfmpegMuxed) {
  const TemporaryFolder folder;
  for (const auto& [name, components] :
       {std::pair{"slhdr/atsc3_slhdr1_160.mp4", "0x0903,0xfe31\t0x00000b10"},
        {"vivid/audiovivid_hdrvivid_1s_fmp4.mp4", "0x0904,0xfb04,0xfb0a\t"},
        {"hdr10plus/regular.mkv", "0x0905,0xfb08\t"},
        {"static/hlg10-color-test.mp4", "0x0904,0xfb04\t"}}) {
    SCOPED_TRACE(name);
    output_of("ffmpeg -v error -y -i " + shared_path(std::string("streams/") + name).string() +
              " -map 0:v:0 -c copy -t 2 " + folder / "in.ts");
    signal_file(folder / "in.ts", "", folder / "out.ts");
    EXPECT_THAT(tshark(folder / "out.ts",
                       "-c 3 -Y dvb_sdt -e mpeg_descr.component.content_type"
                       " -e mpeg_descr.private_data_specifier.id"),
                testing::StartsWith(std::string(components) + "\n"));
  }
}

// The broadcaster's own descriptor shows that the profile is copied from the right bytes.
TEST_F(RealTransport, MakesTheHevcDescriptorThatABroadcasterMade) {
  const TemporaryFolder folder;
  const auto original = packets_of(read_file(shared_path("streams/ts/test-100.1.ts")));
  // Its video, under a PMT with no descriptors.
  Mux bare;
  bare.add_sections(pat_pid, {pat()});
  bare.add_sections(pmt_pid(), {pmt()});
  for (Bytes packet : original) {
    if (pid_of(packet) != 0x101) continue;
    packet[1] += (video_pid() - 0x101) >> 8;
    bare.packets.push_back(packet);
  }
  write_file(folder / "in.ts", bare.bytes());
  signal_file(folder / "in.ts", "", folder / "out.ts");
  const auto output = packets_of(read_file(folder / "out.ts"));
  const Bytes ours = loops_of(sections_of(output, pmt_pid()).at(0))[video_pid()];
  const Bytes theirs = loops_of(sections_of(original, 0x100).at(0))[0x101];
  ASSERT_EQ(ours.size(), 18U);
  EXPECT_EQ(Bytes(ours.begin() + 5, ours.end() - 1),
            Bytes(theirs.begin() + 2, theirs.begin() + 14));
}

// tshark cannot open a file that does not start with a packet.
Bytes whole_packets_of(Bytes bytes) {
  while (bytes.at(0) != 0x47 || bytes.at(packet_size) != 0x47) bytes.erase(bytes.begin());
  while (bytes.size() % packet_size != 0) bytes.pop_back();
  return bytes;
}

void expect_no_new_fault(const std::string& input, const std::string& properties,
                         const TemporaryFolder& folder) {
  write_file(folder / "in.ts", whole_packets_of(read_file(input)));
  signal_file(input, properties, folder / "out.ts");
  auto before = faults_in(folder / "in.ts");
  for (const auto& [fault, count] : faults_in(folder / "out.ts"))
    EXPECT_LE(count, before[fault]) << fault;
  signal_file(folder / "out.ts", properties, folder / "twice.ts");
  EXPECT_TRUE(read_file(folder / "twice.ts") == read_file(folder / "out.ts"));
}

TEST_F(RealTransport, TsharkFindsNoNewFault) {
  const TemporaryFolder folder;
  for (const char* name : {"loewe.ts", "test-015.pack.ts", "test-026.ts", "test-100.1.ts",
                           "test-115.pack.ts", "test-148.ts", "test-184.ts"}) {
    const std::filesystem::path path = shared_path(std::string("streams/ts/") + name);
    for (const char* properties : {"", "formats=hdr-vivid+sl-hdr1+hdr10plus service-name=New"}) {
      SCOPED_TRACE(path.string() + " " + properties);
      expect_no_new_fault(path, properties, folder);
    }
  }
}

// The capture has tables only. With a PMT for two of its services, their SDT and EIT are edited.
TEST_F(RealTransport, EditsAnOffAirSdtAndEit) {
  const TemporaryFolder folder;
  Mux pmts;
  pmts.add_sections(0x64, {pmt(0x401)});
  pmts.add_sections(0xC8, {pmt(0x402)});
  const Bytes input = join({pmts.bytes(), read_file(shared_path("streams/ts/test-184.ts"))});
  write_file(folder / "tables.ts", input);
  expect_no_new_fault(folder / "tables.ts", "formats=hdr-vivid", folder);

  const auto list = [&](const char* file, const std::string& filter) {
    return tshark(folder / file,
                  "-Y '" + filter + "' -e mpeg_sect.tid -e dvb_eit.sid -e dvb_eit.evt.id");
  };
  const std::string vivid = "mpeg_descr.component.content_type == 0xfb0a";
  // Some sections were cut on air, and pass as they are.
  const std::string wanted = list("in.ts",
                                  "!_ws.expert && (mpeg_sect.tid == 0x42 || (mpeg_sect.tid == 0x4e "
                                  "&& dvb_eit.sid in {0x401, 0x402}))");
  EXPECT_GT(std::ranges::count(wanted, '\n'), 200);
  EXPECT_EQ(list("out.ts", vivid), wanted);
  EXPECT_EQ(list("out.ts", "dvb_eit"), list("in.ts", "dvb_eit"));
}

}  // namespace
}  // namespace hdrcast::test
