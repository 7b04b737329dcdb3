#include <gmock/gmock.h>

#include <algorithm>

#include "support/messages.h"
#include "support/transport.h"

namespace hdrcast::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// T/UWA 005.2-1 tables 8 and 9, for version 1.
Bytes cuvv() { return from_hex("050463757676f30a63757676000100040005"); }
// With component tag 1, in an undetermined language.
Bytes component(const std::string& kind) { return from_hex("5006" + kind + "01756e64"); }
Bytes vivid_component() { return component("fb0a"); }
Bytes vivid_payload() { return vivid::write(vivid_statistics()); }

bool has(const Bytes& loop, const Bytes& part) { return !std::ranges::search(loop, part).empty(); }

// Four seconds, with an IDR every 24 pictures.
CodedClip plain_clip(const std::string& colorimetry = "bt2100-pq", Codec codec = Codec::h265) {
  static std::map<std::pair<std::string, Codec>, CodedClip> made;
  const CodedClip::Options options{codec, 100, false, colorimetry};
  return made.try_emplace({colorimetry, codec}, options).first->second;
}

CodedClip carrying(CodedClip clip, const Bytes& payload, int first = 0, int end = 100) {
  for (int frame = first; frame < end; ++frame) clip.add_t35(frame, payload);
  return clip;
}

CodedClip vivid_clip() { return carrying(plain_clip(), vivid_payload()); }

Schedule with_tables(const std::map<int, std::vector<Bytes>>& tables, std::size_t rate = 60) {
  Schedule schedule{.packets_per_picture = rate};
  for (const auto& [pid, sections] : tables) schedule.tables[pid] = sections;
  return schedule;
}

class Signaller : public Harness {
 public:
  explicit Signaller(const std::string& properties = "", bool live = false)
      : Harness("hdr-tsmux-desc " + properties, transport_caps) {
    gst_harness_set_live(get(), live);
  }

  void push(ByteView bytes, std::size_t buffer_size = 4096) {
    for (std::size_t at = 0; at < bytes.size(); at += buffer_size) {
      const ByteView piece = bytes.subspan(at, std::min(buffer_size, bytes.size() - at));
      ASSERT_EQ(gst_harness_push(get(), buffer_of(piece).release()), GST_FLOW_OK);
    }
  }

  Bytes pull() {
    std::vector<Bytes> parts;
    while (const auto buffer = own(gst_harness_try_pull(get())))
      parts.push_back(bytes_of(buffer.get()));
    return join(parts);
  }

  Bytes run(ByteView bytes, std::size_t buffer_size = 4096) {
    push(bytes, buffer_size);
    gst_harness_push_event(get(), gst_event_new_eos());
    return pull();
  }

  std::vector<Bytes> run(const Mux& mux) { return packets_of(run(mux.bytes())); }
};

// Of a programme's video in each PMT, or of its service or event in each section that has it.
std::vector<Bytes> loops(const std::vector<Bytes>& packets, int pid, int key) {
  std::vector<Bytes> found;
  for (const Bytes& section : sections_of(packets, pid)) {
    if (auto all = loops_of(section); all.contains(key)) found.push_back(all[key]);
  }
  EXPECT_THAT(found, Not(IsEmpty())) << "PID " << pid;
  return found;
}

std::vector<Bytes> video_loops(const std::vector<Bytes>& packets, int programme = 1) {
  return loops(packets, pmt_pid(programme), video_pid(programme));
}

Bytes service(const std::string& type, const std::string& provider, const std::string& name) {
  const auto counted = [](const Bytes& bytes) {
    return join({{static_cast<std::uint8_t>(bytes.size())}, bytes});
  };
  return join({{0x48},
               counted(join({from_hex(type), counted({provider.begin(), provider.end()}),
                             counted({name.begin(), name.end()})}))});
}

// Each version of a table in turn, with a + if its first loop has these bytes.
std::string history(const std::vector<Bytes>& packets, int pid, const Bytes& part) {
  std::string text;
  for (const Bytes& section : sections_of(packets, pid)) {
    const bool present = has(loops_of(section).begin()->second, part);
    const std::string state = std::to_string(version_of(section)) + (present ? "+" : "-");
    if (!text.ends_with(state)) text += state;
  }
  return text;
}

bool is_table_or_null(const Bytes& packet) {
  return pid_of(packet) < video_pid(0) || pid_of(packet) == null_pid;
}

void expect_nothing_moved(const std::vector<Bytes>& input, const std::vector<Bytes>& output) {
  ASSERT_EQ(output.size(), input.size());
  for (std::size_t i = 0; i < input.size(); ++i) {
    if (is_table_or_null(input[i]) && pid_of(input[i]) != pat_pid) continue;
    ASSERT_EQ(output[i], input[i]) << "packet " << i;
  }
}

TEST(HdrTsmuxDesc, SignalsEachKindOfVideoFromTheFirstTablesOn) {
  struct Case {
    CodedClip clip;
    int hdr_wcg_idc;
    const char* service_type;
    std::vector<Bytes> components;
  };
  const Bytes specifier = from_hex("5f0400000b10");
  CodedClip alternative_hlg = plain_clip("bt2020-10");
  for (int frame = 0; frame < 100; frame += CodedClip::gop)
    alternative_hlg.add_sei(frame, 147, Bytes{18});
  const std::vector<Case> cases{
      {vivid_clip(), 2, "20", {component("0905"), vivid_component()}},
      {carrying(carrying(plain_clip(), hdr10plus_payload(1)), st2094_10_payload(1)),
       2,
       "20",
       {component("0905"), component("fb06"), component("fb08")}},
      {carrying(plain_clip("bt2020-10"), slhdr_persistent(1)),
       1,
       "1f",
       {component("0904"), specifier, component("fe31")}},
      {carrying(plain_clip("bt709"), slhdr_persistent(1)),
       0,
       "1f",
       {component("0900"), specifier, component("fe31")}},
      {plain_clip("bt2100-hlg"), 2, "1f", {component("0904"), component("fb04")}},
      {alternative_hlg, 2, "1f", {component("0904"), component("fb04")}},
      {plain_clip("bt2020-10"), 1, "1f", {}},
      {plain_clip("bt709"), 0, "1f", {}},
  };
  for (const Case& c : cases) {
    SCOPED_TRACE(&c - cases.data());
    const auto output = Signaller().run(multiplex({c.clip}));
    const Bytes loop = video_loops(output).at(0);
    EXPECT_THAT(video_loops(output), Each(loop));
    // A stream identifier, then an HEVC video descriptor for the Main profile.
    EXPECT_TRUE(has(loop, from_hex("520101380d0160000000")));
    EXPECT_EQ(loop.at(17), 0x1C + c.hdr_wcg_idc);
    EXPECT_EQ(Bytes(loop.begin() + 18, loop.end()), &c == cases.data() ? cuvv() : Bytes());
    EXPECT_THAT(loops(output, sdt_pid, 1),
                Each(join({service(c.service_type, "", "Service 1"), join(c.components)})));
  }
}

TEST(HdrTsmuxDesc, SignalsEachProgrammeByItsOwnVideo) {
  const Mux input = multiplex({plain_clip("bt709", Codec::h264), vivid_clip(),
                               carrying(plain_clip("bt709", Codec::h264), slhdr_persistent(1))},
                              with_tables({{pat_pid, {pat(3)}},
                                           {pmt_pid(1), {pmt(1, {}, 0x1B)}},
                                           {pmt_pid(2), {pmt(2)}},
                                           {pmt_pid(3), {pmt(3, from_hex("520109"), 0x1B)}}}));
  const auto output = Signaller().run(input);
  EXPECT_THAT(video_loops(output, 1), Each(IsEmpty()));
  EXPECT_EQ(history(output, pmt_pid(2), cuvv()), "0+");
  EXPECT_EQ(loops(output, sdt_pid, 1).at(0), service("19", "", "Service 1"));
  EXPECT_TRUE(has(loops(output, sdt_pid, 2).at(0), vivid_component()));
  EXPECT_TRUE(has(loops(output, sdt_pid, 3).at(0), from_hex("5f0400000b105006fe3109756e64")));
}

TEST(HdrTsmuxDesc, TakesAPidThatIsListedTwiceAsOneVideo) {
  const Bytes pid{0xE0 | video_pid(1) >> 8, video_pid(1) & 0xFF};
  const Bytes no_loop{0xF0, 0};
  const Bytes entry = join({{0x24}, pid, no_loop});
  const Bytes twice = section(0x02, 1, {}, join({pid, no_loop, entry, entry}));
  const auto services_for = [](const Bytes& table) {
    const Mux input = multiplex({vivid_clip()}, with_tables({{pmt_pid(), {table}}}));
    return loops(Signaller().run(input), sdt_pid, 1).at(0);
  };
  EXPECT_EQ(services_for(twice), services_for(pmt()));
}

TEST(HdrTsmuxDesc, TakesFormatsForVideoThatItCannotRead) {
  const Mux input = multiplex({plain_clip()}, with_tables({{pmt_pid(), {pmt(1, {}, 0xD4)}}}));
  EXPECT_THAT(video_loops(Signaller().run(input)), Each(IsEmpty()));
  const auto output = Signaller("formats=hdr-vivid+sl-hdr2+sl-hdr3").run(input);
  EXPECT_THAT(video_loops(output), Each(join({from_hex("520101"), cuvv()})));
  EXPECT_THAT(loops(output, sdt_pid, 1),
              Each(join({service("22", "", "Service 1"), component("fb07"), vivid_component(),
                         from_hex("5f0400000b10"), component("fe33")})));
}

TEST(HdrTsmuxDesc, ListsEveryVividVersion) {
  const CodedClip clip = carrying(vivid_clip(), from_hex("26000400070102"));
  EXPECT_EQ(
      history(Signaller().run(multiplex({clip})), pmt_pid(), from_hex("f30a63757676000500040007")),
      "0+");
}

TEST(HdrTsmuxDesc, RaisesVersionsWhenAFormatComesAndGoes) {
  const Mux input = multiplex({carrying(plain_clip(), vivid_payload(), 30, 40)},
                              with_tables({{pmt_pid(), {pmt(1, {}, 0x24, 30)}},
                                           {eit_pid, {eit(1, {}, {.version = 5})}},
                                           {sdt_pid, {sdt({{1, {}}})}}}));
  const auto output = Signaller().run(input);
  EXPECT_EQ(history(output, pmt_pid(), cuvv()), "30-31+0-");
  EXPECT_EQ(history(output, sdt_pid, vivid_component()), "0-1+2-");
  EXPECT_EQ(history(output, eit_pid, vivid_component()), "5-6+7-");
  EXPECT_EQ(history(Signaller("probe-time=2000000000").run(input), pmt_pid(), cuvv()), "30+31-");
}

TEST(HdrTsmuxDesc, KeepsAFormatWhoseMessagePersistsThroughALongGop) {
  CodedClip clip = carrying(plain_clip(), slhdr_persistent(1), 0, 1);
  const CodedPicture delta = clip.pictures[1];
  clip.pictures.resize(1);
  clip.pictures.resize(250, delta);
  EXPECT_EQ(history(Signaller().run(multiplex({clip})), sdt_pid, component("fe31")), "0+");
}

TEST(HdrTsmuxDesc, FollowsPropertiesWhilePlaying) {
  const Bytes input = multiplex({plain_clip()}).bytes();
  Signaller signaller;
  signaller.push(ByteView(input).first(input.size() / 2));
  gst_util_set_object_arg(G_OBJECT(signaller.element()), "formats", "hdr-vivid");
  const auto output = packets_of(signaller.run(ByteView(input).subspan(input.size() / 2)));
  EXPECT_EQ(history(output, pmt_pid(), cuvv()), "0-1+");
}

TEST(HdrTsmuxDesc, HoldsTheStartBackNoLongerThanItMust) {
  const Mux input = multiplex({vivid_clip()}, with_tables({}));
  const auto pictures_held = [&](const std::string& properties, bool live) {
    Signaller signaller(properties, live);
    std::size_t pushed = 0;
    while (gst_harness_buffers_received(signaller.get()) == 0)
      signaller.push(input.packets.at(pushed++));
    EXPECT_EQ(history(packets_of(signaller.pull()), pmt_pid(), cuvv()), "0+");
    return pushed / 60;
  };
  EXPECT_EQ(pictures_held("", false), 25U);
  EXPECT_EQ(pictures_held("probe-time=400000000", false), 10U);
  EXPECT_EQ(pictures_held("", true), 2U);
}

TEST(HdrTsmuxDesc, LetsAStalledInputGoWithWhatItKnows) {
  const Bytes bytes = multiplex({vivid_clip()}, with_tables({})).bytes();
  for (const bool live : {false, true}) {
    Signaller signaller("probe-time=100000000", live);
    signaller.push(ByteView(bytes).first(60 * packet_size), 60 * packet_size);
    // This waits for the buffer.
    const auto start = own(gst_harness_pull(signaller.get()));
    ASSERT_TRUE(start);
    const Bytes first = bytes_of(start.get());
    EXPECT_EQ(history(packets_of(first), pmt_pid(), cuvv()), "0+");
    EXPECT_EQ(first.size() + signaller.run(ByteView(bytes).subspan(60 * packet_size)).size(),
              bytes.size());
  }
}

TEST(HdrTsmuxDesc, LetsTheEndOfAStalledLiveInputGo) {
  // The SDT that is inserted leaves the last datagram with a packet to spare.
  Mux input = multiplex({vivid_clip()});
  input.packets.resize(70);
  Signaller signaller("", true);
  signaller.push(input.bytes(), 7 * packet_size);
  std::size_t packets = 0;
  while (packets <= input.packets.size()) {
    const auto buffer = own(gst_harness_pull(signaller.get()));
    ASSERT_TRUE(buffer);
    packets += gst_buffer_get_size(buffer.get()) / packet_size;
  }
}

TEST(HdrTsmuxDesc, UsesNullPacketsAndMovesNothing) {
  // The PMT fills its packet, so each one needs another.
  const Mux input = multiplex({vivid_clip()}, with_tables({{pmt_pid(), {pmt(1, filler(162))}}}));
  for (const bool live : {false, true}) {
    Signaller signaller("", live);
    const auto output = signaller.run(input);
    expect_nothing_moved(input.packets, output);
    EXPECT_EQ(history(output, pmt_pid(), filler(162)), "0+");
    EXPECT_EQ(history(output, pmt_pid(), cuvv()), "0+");
    EXPECT_EQ(video_loops(output).size(), 26U);
    EXPECT_EQ(sections_of(output, sdt_pid).size(), 8U);
    EXPECT_EQ(stat(signaller.element(), "nulls-replaced"), 26U + 8U);
    EXPECT_THAT(signaller.log().warnings, IsEmpty());
  }
}

TEST(HdrTsmuxDesc, WaitsForNullPacketsWhileAConstantRateIsFull) {
  Mux input = multiplex({vivid_clip()}, with_tables({}));
  // Another stream takes all the room for a second and a half.
  for (Bytes& packet : std::span(input.packets).first(38 * 60)) {
    if (pid_of(packet) == null_pid) packet[1] = 0x10;
  }
  const auto output = Signaller().run(input);
  expect_nothing_moved(input.packets, output);
  EXPECT_EQ(history(output, sdt_pid, vivid_component()), "0+");
  EXPECT_EQ(packets_of(Signaller().run(join(output))), output);
}

TEST(HdrTsmuxDesc, InsertsWithoutNullPacketsAndSaysSoOnce) {
  Mux input = multiplex({vivid_clip()}, with_tables({{pmt_pid(), {pmt(1, filler(162))}}}, 0));
  Signaller signaller;
  auto output = signaller.run(input);
  EXPECT_EQ(video_loops(output).size(), 26U);
  EXPECT_EQ(output.size(), input.packets.size() + 26 + 8);
  EXPECT_EQ(stat(signaller.element(), "packets-inserted"), 26U + 8U);
  EXPECT_THAT(signaller.log().warnings, ElementsAre(HasSubstr("no null packets")));
  std::erase_if(input.packets, is_table_or_null);
  std::erase_if(output, is_table_or_null);
  EXPECT_EQ(output, input.packets);
}

TEST(HdrTsmuxDesc, NamesTheService) {
  const std::string names = "service-name=Télé provider-name=Us";
  const Mux bare = multiplex({plain_clip("bt709")});
  const Bytes made =
      sections_of(Signaller(names + " original-network-id=8442").run(bare), sdt_pid).at(0);
  EXPECT_EQ(Bytes(made.begin() + 3, made.begin() + 11), from_hex("0007c1000020faff"));
  EXPECT_EQ(loops_of(made)[1], service("1f", "Us", "\x15Télé"));
  EXPECT_THAT(sections_of(Signaller("make-sdt=false").run(bare), sdt_pid), IsEmpty());

  const Mux named = multiplex({plain_clip("bt709")},
                              with_tables({{sdt_pid, {sdt({{1, service("01", "Them", "Old")}})}}}));
  EXPECT_THAT(loops(Signaller().run(named), sdt_pid, 1), Each(service("01", "Them", "Old")));
  EXPECT_THAT(loops(Signaller("service-name=New").run(named), sdt_pid, 1),
              Each(service("01", "Them", "New")));

  Signaller wordy("service-name=" + std::string(300, 'x'));
  EXPECT_THAT(loops(wordy.run(named), sdt_pid, 1),
              Each(service("01", "Them", std::string(126, 'x'))));
  EXPECT_THAT(wordy.log().warnings, ElementsAre(HasSubstr("service-name")));
}

TEST(HdrTsmuxDesc, GivesWayToAnSdtThatStartsLate) {
  Mux input = multiplex({vivid_clip()}, with_tables({{sdt_pid, {sdt({{1, filler(9)}})}}}));
  std::erase_if(input.packets, [seen = 0](const Bytes& packet) mutable {
    return pid_of(packet) == sdt_pid && ++seen < 12;
  });
  EXPECT_EQ(history(Signaller().run(input), sdt_pid, filler(9)), "0-1+");
}

TEST(HdrTsmuxDesc, MakesAnSdtWhenTheInputsOwnStops) {
  for (const bool inside_a_section : {false, true}) {
    Mux input = multiplex({vivid_clip()}, with_tables({{sdt_pid, {sdt({{1, filler(200)}})}}}));
    // Each section has two packets.
    std::erase_if(input.packets, [&, seen = 0](const Bytes& packet) mutable {
      return pid_of(packet) == sdt_pid && ++seen > (inside_a_section ? 7 : 8);
    });
    std::vector<Bytes> output = Signaller().run(input);
    const std::vector<Bytes> start(output.begin(), output.begin() + 10 * 60);
    const std::vector<Bytes> end(output.end() - 25 * 60, output.end());
    EXPECT_EQ(history(start, sdt_pid, filler(200)), "0+");
    EXPECT_EQ(history(end, sdt_pid, vivid_component()), "1+");
    if (inside_a_section) continue;  // That output has a damaged section, as its input has.
    EXPECT_EQ(packets_of(Signaller().run(join(output))), output);
  }
}

TEST(HdrTsmuxDesc, TakesACancellationForNoFormat) {
  const CodedClip clip = carrying(carrying(plain_clip("bt709"), slhdr_persistent(1), 0, 60),
                                  from_hex("b5003a000103"), 60, 100);
  EXPECT_EQ(history(Signaller().run(multiplex({clip})), sdt_pid, component("fe31")), "0+1-");
}

TEST(HdrTsmuxDesc, KeepsAFormatThatPersistsThroughOpenGops) {
  CodedClip clip({.frames = 200});
  clip.add_t35(0, slhdr_persistent(1));
  EXPECT_EQ(history(Signaller().run(multiplex({clip})), sdt_pid, component("fe31")), "0+");
}

TEST(HdrTsmuxDesc, FollowsANewFrameRate) {
  const CodedClip clip = carrying(plain_clip("bt709"), slhdr_persistent(1));
  Mux input;
  // 25 Hz, and then 12.5 Hz, which is no rate of the 50 Hz family.
  for (std::size_t index = 0; index < clip.pictures.size(); ++index) {
    input.add_sections(pat_pid, {pat()});
    input.add_sections(pmt_pid(), {pmt()});
    input.add_picture(video_pid(), clip.pictures[index].bytes, index < 50 ? index : 2 * index - 50);
  }
  EXPECT_EQ(history(Signaller().run(input), sdt_pid, component("0900")), "0+1-");
}

TEST(HdrTsmuxDesc, EditsOnlyPresentAndFollowingEvents) {
  const Bytes hlg = join({component("0904"), component("fb04")});
  const Bytes ours = join({component("0905"), vivid_component()});
  const Bytes schedule = eit(1, filler(300), {}, 0x50);
  const Bytes foreign = eit(9, filler(30), {});
  const auto events = [&](const Bytes& loop) {
    const Mux input = multiplex(
        {vivid_clip()},
        with_tables({{eit_pid, {eit(1, loop, {0, 1}), schedule, foreign, eit(1, loop, {1, 1})}}}));
    auto sections = sections_of(Signaller().run(input), eit_pid);
    sections.resize(4);
    return sections;
  };
  const Bytes grown = join({filler(200), ours});
  EXPECT_THAT(events(filler(200)),
              ElementsAre(eit(1, grown, {0, 1}), schedule, foreign, eit(1, grown, {1, 1})));
  // The following event may well be HLG.
  EXPECT_THAT(events(hlg),
              ElementsAre(eit(1, ours, {0, 1}), schedule, foreign, eit(1, hlg, {1, 1})));
}

TEST(HdrTsmuxDesc, MovesServicesOutOfAFullSdtSection) {
  const Mux input =
      multiplex({vivid_clip()}, with_tables({{sdt_pid,
                                              {sdt({{1, filler(500)}, {2, filler(495)}}, {0, 1}),
                                               sdt({{3, filler(20)}}, {1, 1})}}}));
  auto sections = sections_of(Signaller().run(input), sdt_pid);
  sections.resize(3);
  const Bytes grown = join({filler(500), component("0905"), vivid_component()});
  EXPECT_THAT(sections, ElementsAre(sdt({{1, grown}}, {0, 2}), sdt({{3, filler(20)}}, {1, 2}),
                                    sdt({{2, filler(495)}}, {2, 2})));
}

TEST(HdrTsmuxDesc, SaysWhenAPmtHasNoRoom) {
  const Mux input = multiplex({vivid_clip()}, with_tables({{pmt_pid(), {pmt(1, filler(1000))}}}));
  Signaller signaller("make-sdt=false");
  EXPECT_EQ(signaller.run(input), input.packets);
  EXPECT_THAT(signaller.log().warnings, ElementsAre(HasSubstr("PMT has no room")));
}

TEST(HdrTsmuxDesc, LeavesAPmtThatSharesItsPidWithThePcr) {
  const Bytes shared = section(0x02, 1, {}, from_hex("e101f00024e201f000"));
  const Mux input = multiplex({vivid_clip()}, with_tables({{pmt_pid(), {shared}}}));
  Signaller signaller;
  const auto output = signaller.run(input);
  EXPECT_THAT(sections_of(output, pmt_pid()), Each(shared));
  EXPECT_EQ(history(output, sdt_pid, vivid_component()), "0+");
  EXPECT_THAT(signaller.log().warnings, ElementsAre(HasSubstr("shares its PID")));
}

TEST(HdrTsmuxDesc, PassesDamagedTablesWithAWarning) {
  struct Case {
    int pid;
    std::size_t byte;
    std::uint8_t flip;
    const char* text;
  };
  const Mux whole = multiplex(
      {vivid_clip()}, with_tables({{sdt_pid, {sdt({{1, {}}})}}, {eit_pid, {eit(1, {}, {})}}}));
  for (const Case& c :
       {Case{pmt_pid(), 14, 1, "PMT passes through unchanged: CRC_32"},
        Case{pat_pid, 14, 1, "PAT passes through unchanged: CRC_32"},
        Case{sdt_pid, 14, 1, "SDT passes through unchanged: CRC_32"},
        Case{eit_pid, 14, 1, "EIT passes through unchanged: CRC_32"},
        Case{pmt_pid(), 1, 0x80, "transport_error_indicator"},
        Case{pmt_pid(), 4, 0xF0, "pointer_field"}, Case{pmt_pid(), 6, 0x02, "section_length"}}) {
    SCOPED_TRACE(c.text);
    Mux input = whole;
    const auto damaged =
        std::ranges::find(input.packets.begin() + 2000, input.packets.end(), c.pid, pid_of);
    damaged->at(c.byte) ^= c.flip;
    Signaller signaller;
    const auto output = signaller.run(input);
    expect_nothing_moved(input.packets, output);
    const auto same_place = output.begin() + (damaged - input.packets.begin());
    EXPECT_EQ(*same_place, *damaged);
    EXPECT_EQ(history({same_place + 1, output.end()}, pmt_pid(), cuvv()), "0+");
    EXPECT_THAT(signaller.log().warnings, ElementsAre(HasSubstr(c.text)));
    EXPECT_EQ(stat(signaller.element(), "faults"), 1U);
  }
}

TEST(HdrTsmuxDesc, PassesALoopWithWrongLengthsAndARightCrc) {
  const Mux input =
      multiplex({vivid_clip()}, with_tables({{pmt_pid(), {pmt(1, from_hex("800500"))}}}));
  Signaller signaller("make-sdt=false");
  EXPECT_EQ(signaller.run(input), input.packets);
  EXPECT_THAT(signaller.log().warnings, ElementsAre(HasSubstr("descriptor_length")));
}

TEST(HdrTsmuxDesc, FindsSyncAgain) {
  const Mux input = multiplex({vivid_clip()}, with_tables({}));
  Mux damaged = input;
  damaged.packets.insert(damaged.packets.begin() + 3000, Bytes(1000, 0x11));
  damaged.packets.insert(damaged.packets.begin(), Bytes{0x47, 1, 2});
  damaged.packets.push_back({0x47, 1, 2});
  Signaller signaller;
  EXPECT_EQ(signaller.run(damaged), Signaller().run(input));
  EXPECT_EQ(stat(signaller.element(), "sync-losses"), 2U);
  EXPECT_THAT(signaller.log().warnings,
              ElementsAre(HasSubstr("Lost sync"), HasSubstr("ends inside")));
}

// T/UWA 005.2-1 clause 10.3.
TEST(HdrTsmuxDesc, KeepsStepThroughThreeBadSyncBytes) {
  for (const std::size_t bad : {3, 4}) {
    Mux input = multiplex({vivid_clip()}, with_tables({}));
    for (Bytes& packet : std::span(input.packets).subspan(3030, bad)) packet[0] = 0;
    Signaller signaller;
    EXPECT_EQ(signaller.run(input).size(), input.packets.size() - (bad == 3 ? 0 : bad));
    EXPECT_EQ(stat(signaller.element(), "sync-losses"), bad - 3);
  }
}

TEST(HdrTsmuxDesc, RefusesWhatIsNoTransportStream) {
  Signaller signaller;
  EXPECT_THAT(signaller.run(Bytes(5000, 0x11)), IsEmpty());
  EXPECT_THAT(signaller.log().errors, ElementsAre(HasSubstr("no transport packets")));
}

TEST(HdrTsmuxDesc, KeepsTheTimeStampsOf192BytePacketsInPlace) {
  const Mux plain = multiplex({vivid_clip()}, with_tables({{pmt_pid(), {pmt(1, filler(162))}}}));
  const auto stamped = [](std::vector<Bytes> packets) {
    for (std::uint8_t count = 0; Bytes& packet : packets)
      packet = join({{1, 2, 3, ++count}, packet});
    return join(packets);
  };
  Signaller signaller;
  EXPECT_EQ(signaller.run(stamped(plain.packets)), stamped(Signaller().run(plain)));
  EXPECT_THAT(signaller.caps_history(), ElementsAre(HasSubstr("packetsize=(int)192")));
}

TEST(HdrTsmuxDesc, GivesTheSameBytesForAnyBufferSize) {
  const Bytes input = multiplex({vivid_clip()}).bytes();
  const Bytes expected = Signaller().run(input, input.size());
  for (const std::size_t size : {1, 187, 188, 189, 1316, 1472}) {
    EXPECT_EQ(Signaller().run(input, size), expected) << size;
  }
}

TEST(HdrTsmuxDesc, KeepsTimestampsFlagsAndEventsWithTheirPackets) {
  const Mux input = multiplex({vivid_clip()}, with_tables({}));
  const Signaller signaller("make-sdt=false");
  gst_pad_add_probe(
      signaller.get()->sinkpad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
      +[](GstPad*, GstPadProbeInfo* info, gpointer harness) {
        if (gst_event_has_name(GST_PAD_PROBE_INFO_EVENT(info), "mark")) {
          EXPECT_EQ(gst_harness_buffers_received(static_cast<GstHarness*>(harness)), 20U);
        }
        return GST_PAD_PROBE_OK;
      },
      signaller.get(), nullptr);
  for (std::size_t i = 0; i < 40; ++i) {
    if (i == 20) {
      gst_harness_push_event(
          signaller.get(),
          gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM, gst_structure_new_empty("mark")));
    }
    auto buffer = buffer_of(input.packets[i]);
    GST_BUFFER_PTS(buffer.get()) = i * GST_MSECOND;
    if (i % 10 != 0) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DELTA_UNIT);
    gst_harness_push(signaller.get(), buffer.release());
  }
  gst_harness_push_event(signaller.get(), gst_event_new_eos());
  // With the stream start, the caps, the segment and the end.
  EXPECT_EQ(gst_harness_events_received(signaller.get()), 5U);
  ASSERT_EQ(gst_harness_buffers_received(signaller.get()), 40U);
  for (std::size_t i = 0; i < 40; ++i) {
    const auto buffer = own(gst_harness_pull(signaller.get()));
    EXPECT_EQ(GST_BUFFER_PTS(buffer.get()), i * GST_MSECOND);
    EXPECT_EQ(GST_BUFFER_FLAG_IS_SET(buffer.get(), GST_BUFFER_FLAG_DELTA_UNIT), i % 10 != 0);
  }
}

TEST(HdrTsmuxDesc, StartsAfreshAfterAFlushAndRaisesTheVersion) {
  Signaller signaller;
  const Bytes before = multiplex({vivid_clip()}).bytes();
  signaller.push(ByteView(before).first(before.size() - 100));
  signaller.pull();
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  for (GstEvent* event : {gst_event_new_flush_start(), gst_event_new_flush_stop(TRUE),
                          gst_event_new_segment(&segment)}) {
    gst_harness_push_event(signaller.get(), event);
  }
  EXPECT_EQ(history(signaller.run(multiplex({plain_clip()})), pmt_pid(), cuvv()), "1-");
  EXPECT_EQ(stat(signaller.element(), "sync-losses"), 0U);
}

TEST(HdrTsmuxDesc, HoldsABoundedAmountWhateverTheProbeTime) {
  Mux nulls;
  nulls.add_nulls_until(5000);
  const Bytes megabyte = nulls.bytes();
  Signaller signaller("probe-time=18446744073709551615");
  gst_harness_set_drop_buffers(signaller.get(), TRUE);
  for (int i = 0; i < 36; ++i) signaller.push(megabyte, megabyte.size());
  EXPECT_EQ(stat(signaller.element(), "packets"), 36U * 5000);
}

// Tables of any size, packed together, and with their packets spread among the others.
Mux random_multiplex(Random& random, const CodedClip& clip, std::size_t rate) {
  const auto some = [&] { return filler(pick(random, 2, 450)); };
  Schedule schedule = with_tables({{pmt_pid(), {pmt(1, some())}}}, rate);
  if (pick(random, 0, 2) > 0) {
    schedule.tables[sdt_pid] = {sdt({{5, some()}}, {0, 1}),
                                sdt({{1, some()}, {6, some()}}, {1, 1})};
  }
  if (pick(random, 0, 2) > 0) {
    schedule.tables[eit_pid] = {eit(1, some(), {}, 0x50), eit(1, some(), {0, 1}),
                                eit(1, some(), {1, 1}), eit(8, some(), {})};
  }
  Mux mux = multiplex({clip}, schedule);
  std::vector<Bytes>& packets = mux.packets;
  for (int swaps = 0; swaps < 4 * std::ssize(packets); ++swaps) {
    const auto at = packets.begin() + pick(random, 1, static_cast<int>(packets.size()) - 2);
    if (pid_of(at[0]) != pid_of(at[1]) && is_table_or_null(at[0]) && is_table_or_null(at[1])) {
      std::iter_swap(at, at + 1);
    }
  }
  return mux;
}

// Every section comes out once and in order, with its old descriptors first.
void expect_sections_kept(const Mux& input, const std::vector<Bytes>& output, int pid) {
  const auto before = sections_of(input.packets, pid);
  const auto after = sections_of(output, pid);
  if (before.empty()) return;
  ASSERT_EQ(after.size(), before.size());
  for (std::size_t i = 0; i < before.size(); ++i) {
    const bool is_ours =
        pid == pmt_pid() ||
        (pid == sdt_pid ? before[i][6] == 1 : before[i][0] == 0x4E && before[i][4] == 1);
    if (!is_ours) {
      EXPECT_EQ(after[i], before[i]);
      continue;
    }
    const Bytes loop = loops_of(after[i]).begin()->second;
    EXPECT_TRUE(has(loop, loops_of(before[i]).begin()->second));
    EXPECT_TRUE(has(loop, pid == pmt_pid() ? cuvv() : vivid_component()));
  }
}

TEST(HdrTsmuxDesc, KeepsRandomTablesWholeAndChangesNothingTheSecondTime) {
  Random random(3);
  const CodedClip clip = vivid_clip();
  for (int round = 0; round < 40; ++round) {
    SCOPED_TRACE(round);
    const bool constant = round % 2 == 0;
    const Mux input = random_multiplex(random, clip, constant ? 50 : 0);
    const Bytes once = Signaller("", round % 4 < 2).run(input.bytes(), pick(random, 100, 3000));
    const auto output = packets_of(once);
    if (constant) expect_nothing_moved(input.packets, output);
    for (const int pid : {pmt_pid(), sdt_pid, eit_pid}) expect_sections_kept(input, output, pid);
    EXPECT_TRUE(has(loops(output, sdt_pid, 1).at(0), vivid_component()));
    EXPECT_TRUE(Signaller().run(once) == once);
  }
}

TEST(HdrTsmuxDesc, CorrectsStaleSignalling) {
  const Bytes hevc = from_hex("380d0220000000b0000000000099");
  const Bytes stale = join({component("0905"), vivid_component(), vivid_component(),
                            from_hex("5f0400000b10"), component("fe31")});
  const Mux input = multiplex(
      {plain_clip("bt2100-hlg")},
      with_tables({{pmt_pid(), {pmt(1, join({from_hex("520101"), hevc, {0x5C}, cuvv()}))}},
                   {sdt_pid, {sdt({{1, stale}})}}}));
  const auto output = Signaller().run(input);
  EXPECT_THAT(video_loops(output), Each(join({from_hex("520101"), hevc, {0x5E}})));
  EXPECT_THAT(loops(output, sdt_pid, 1), Each(join({component("0904"), component("fb04")})));
}

// Descriptors of the kinds that are edited, in any order, some of them repeated or cut short.
Bytes random_loop(Random& random) {
  static const std::array samples{"520101",
                                  "520102",
                                  "050463757676",
                                  "f30a63757676000100040005",
                                  "380d0220000000b00000000000991f",
                                  "5f0400000b10",
                                  "5f0400000028",
                                  "5006090401756e64",
                                  "5006090501756e64",
                                  "5006fb0401756e64",
                                  "5006fb0901756e64",
                                  "5006fb0a01756e64",
                                  "5006fe3101756e64",
                                  "5006fe3301756e64",
                                  "48050101410142"};
  Bytes loop;
  for (int count = pick(random, 0, 12); count > 0; --count) {
    Bytes descriptor = from_hex(samples.at(pick(random, 0, samples.size() - 1)));
    if (pick(random, 0, 4) == 0) descriptor[1] = pick(random, 0, descriptor[1]);
    loop.insert(loop.end(), descriptor.begin(), descriptor.begin() + 2 + descriptor[1]);
  }
  return loop;
}

TEST(HdrTsmuxDesc, SettlesAnyDescriptorLoopInOnePass) {
  Random random(5);
  std::array clips{vivid_clip(), plain_clip("bt2100-hlg"),
                   carrying(plain_clip("bt709"), slhdr_persistent(1))};
  for (CodedClip& clip : clips) clip.pictures.resize(4);
  for (int round = 0; round < 600; ++round) {
    const Mux input = multiplex(
        {clips.at(round % 3)},
        with_tables(
            {{pmt_pid(), {pmt(1, random_loop(random))}},
             {sdt_pid, {sdt({{1, random_loop(random)}})}},
             {eit_pid, {eit(1, random_loop(random), {0, 1}), eit(1, random_loop(random), {1, 1})}}},
            0));
    const Bytes once = Signaller("service-name=New").run(input.bytes());
    ASSERT_EQ(has(video_loops(packets_of(once)).at(0), cuvv()), round % 3 == 0) << round;
    ASSERT_TRUE(Signaller("service-name=New").run(once) == once) << round;
  }
}

TEST(HdrTsmuxDesc, GoesOnThroughRandomDamage) {
  Random random(4);
  const CodedClip clip = vivid_clip();
  const Bytes whole = multiplex({clip}).bytes();
  for (int round = 0; round < 60; ++round) {
    SCOPED_TRACE(round);
    Bytes input = random_multiplex(random, clip, 0).bytes();
    for (int faults = 0; faults < 200; ++faults) {
      const int packet = pick(random, 0, static_cast<int>(input.size() / packet_size) - 4);
      const auto at = input.begin() + packet * 188 + pick(random, 0, faults % 2 == 0 ? 12 : 187);
      *at = pick(random, 0, 255);
      if (faults > 190) input.erase(at, at + pick(random, 1, 400));
    }
    Signaller signaller("", round % 2 == 0);
    const auto output = packets_of(signaller.run(join({input, whole})));
    EXPECT_THAT(signaller.log().errors, IsEmpty());
    EXPECT_THAT(signaller.log().warnings,
                Contains(AllOf(HasSubstr("damaged"), HasSubstr("passes"))));
    ASSERT_GT(output.size(), 100U);
    EXPECT_TRUE(has(video_loops({output.end() - 100, output.end()}).back(), cuvv()));
  }
}

}  // namespace
}  // namespace hdrcast::test
