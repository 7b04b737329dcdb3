// Transport streams, for the command and as they pass through hdr-tsmux-desc and hdr-ts-video.
#include "containers/ts/announcement.h"
#include "containers/ts/rewriter.h"
#include "containers/ts/video.h"
#include "fuzz/file_jobs.h"
#include "fuzz/relay.h"

namespace hdrcast::fuzz {
namespace {

// Left alone, CRCs would keep nearly every mutation out of the tables. This mends those of the
// sections that start at the front of a packet, wherever they end.
Bytes with_right_crcs(ByteView input) {
  Bytes stream(input.begin(), input.end());
  std::map<ts::Pid, std::vector<std::size_t>> open;  // The places of a section's bytes so far.
  ts::Observer nobody;
  ts::Framer framer(nobody);
  framer.add(input);
  framer.end();
  while (const auto slot = framer.next()) {
    ByteView payload = slot->packet.payload();
    std::vector<std::size_t>& places = open[slot->packet.pid()];
    if (slot->packet.starts_unit()) {
      places.clear();
      const bool is_pes = payload.size() < 4 || payload[2] == 1;
      if (is_pes || take_byte(payload) != 0) continue;
    } else if (places.empty()) {
      continue;
    }
    const std::size_t end = slot->offset + slot->size();
    for (std::size_t at = end - payload.size(); at < end; ++at) places.push_back(at);
    const std::size_t size = 3 + ((stream[places[1]] << 8 | stream[places[2]]) & 0xFFF);
    if (size < 8 || places.size() < size) continue;
    Bytes section;
    for (std::size_t at = 0; at < size - 4; ++at) section.push_back(stream[places[at]]);
    const std::uint32_t crc = hdrcast::crc32(section);
    for (std::size_t at = 0; at < 4; ++at) stream[places[size - 4 + at]] = crc >> (24 - 8 * at);
    places.clear();
  }
  return stream;
}

class Collector final : public ts::Observer {
 public:
  void emit(const ts::PlacedPacket& slot) override { packets.push_back(slot.packet); }

  std::vector<ts::Packet> packets;
};

bool add_signalling(ByteView stream, bool live) {
  const auto rewritten = [&](std::size_t piece_size) {
    Collector collector;
    ts::TableEditor editor(collector);
    ts::Rewriter rewriter(ts::make_unit_reader, editor, collector);
    rewriter.configure(live ? ts::Settings{.formats = stream.size() / ts::Packet::size % 64,
                                           .probe_time = std::chrono::milliseconds(50),
                                           .service_name = std::string(100, 'n'),
                                           .provider_name = std::string(100, 'p')}
                            : ts::Settings{});
    rewriter.set_live(live);
    for (ByteView rest = stream; !rest.empty();) {
      rewriter.push(take(rest, piece_size));
      if (live && rest.size() % 5 == 0) rewriter.hurry();
    }
    rewriter.finish();
    if (live) ts::rewrite_apart(stream, editor);
    return collector.packets;
  };
  const std::vector<ts::Packet> packets = rewritten(501);
  require(live || rewritten(stream.size()) == packets,
          "the output does not depend on how the bytes are delivered");
  return !packets.empty();
}

bool take_video(ByteView stream) {
  bool has_unit = false;
  ts::TsVideo video(0, {.stream = [](const ts::Listing& listed) { announcement_of(listed); },
                        .unit = [&](ts::TsVideo::Unit&) { has_unit = true; }});
  while (!stream.empty()) {
    video.push(take(stream, 501));
    if (stream.size() % 5 == 0) video.hurry();
  }
  video.finish();
  for (const ts::Listing& listed : video.streams()) describe(listed);
  require(has_unit || !video.why_no_video().empty(), "a lack of video has a reason");
  return has_unit;
}

bool run_ts(ByteView input, unsigned job) {
  const bool mends = input.size() % 8 != 1;
  const Bytes stream = mends ? with_right_crcs(input) : Bytes(input.begin(), input.end());
  if (job < file_job_count) return run_file_job(io::Container::transport_stream, stream, job);
  if (job == file_job_count && stream.size() % 3 != 0) return relay(stream);
  return job == file_job_count ? take_video(stream) : add_signalling(stream, job % 2 == 0);
}

}  // namespace

const Target ts_target{"ts", run_ts};

}  // namespace hdrcast::fuzz
