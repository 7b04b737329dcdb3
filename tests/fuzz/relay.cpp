#include "fuzz/relay.h"

#include "containers/ts/relay/cues.h"
#include "containers/ts/relay/encoder_schedule.h"
#include "containers/ts/relay/relay.h"
#include "fuzz/target.h"

namespace hdrcast::fuzz {
namespace {

using namespace ts::relay;

class Echo final : public Worker {
 public:
  explicit Echo(bool encodes) : encodes_(encodes) {}

  void add(Job job) override {
    if (!encodes_) {
      const Bytes vivid{0x26, 0, 4, 0, 5, 1, 0, 0x07, 0x6C, 0x9C, 0x4E, 0x10, 0x20};
      Description description{job.source.number};
      description.messages.add(metadata::read_message(vivid));
      if (job.data->size() % 7 != 0) results_.emplace_back(std::move(description));
      return;
    }
    for (const ts::Time splice : job.splices) schedule_.cue(splice);
    const auto turn = schedule_.admit(job.source, job.rate.period());
    if (!turn) return;
    auto picture = schedule_.recall(turn->time, turn->time);
    require(picture.has_value(), "an admitted picture is recalled");
    if (!picture) return;
    picture->data = *job.data;
    picture->entry_point = turn->is_key;
    results_.emplace_back(std::move(*picture));
  }
  void drain() override {}
  void ask_for_entry_point() override {}
  [[nodiscard]] bool is_idle() const override { return true; }

  std::optional<Result> take(bool /*wait*/) override {
    if (results_.empty()) return std::nullopt;
    Result result = std::move(results_.front());
    results_.pop_front();
    return result;
  }

 private:
  bool encodes_;
  EncoderSchedule schedule_;
  std::deque<Result> results_;
};

class Sink final : public Host {
 public:
  explicit Sink(bool encodes) : encodes_(encodes) {}

  std::unique_ptr<Worker> make_worker() override { return std::make_unique<Echo>(encodes_); }
  void emit(const ts::PlacedPacket& /*slot*/) override { ++packets; }
  void count(Tally /*tally*/) override {}
  void warn(const std::string& /*text*/) override {}

  std::size_t packets = 0;

 private:
  bool encodes_;
};

}  // namespace

bool relay(ByteView stream) {
  const std::size_t mode = stream.size() / ts::Packet::size;
  Plan plan{.formats = only(metadata::Format::hdr_vivid), .live = (mode & 1) != 0};
  if ((mode & 2) != 0) plan.encoding = ts::StreamType::hevc;
  if ((mode & 4) != 0) plan.strip = ~plan.formats;
  if ((mode & 8) != 0) plan.programmes = {1};
  if ((mode & 16) != 0) plan.delay = std::chrono::milliseconds(30);
  Sink sink(plan.encoding.has_value());
  Relay box(plan, sink);
  ts::Time now{};
  for (ByteView rest = stream; !rest.empty();) {
    const ByteView piece = take(rest, 501);
    // No seed has cues.
    Bytes cue{0xFC};
    ts::append(cue, piece.first(std::min<std::size_t>(piece.size(), piece.back() % 64)));
    const std::uint32_t crc = hdrcast::crc32(cue);
    ts::append16(cue, crc >> 16);
    ts::append16(cue, crc);
    splice_points(cue, now);

    box.push(piece, now);
    now += std::chrono::milliseconds(piece.back() == 1 ? 600 : 10);
    if (plan.live) box.release(now);
  }
  box.end();
  for (std::optional<ts::Time> next = now; plan.live && next;) {
    const ts::Time asked = *next;
    next = box.release(asked);
    require(!next || *next > asked, "a live relay that has ended drains");
  }
  return sink.packets > 0;
}

}  // namespace hdrcast::fuzz
