// Transport streams, from files and from the network.
#include "cli/console.h"
#include "cli/io/containers.h"
#include "cli/io/streams/live.h"
#include "cli/io/streams/rate_meter.h"
#include "cli/io/streams/ts_samples.h"

namespace hdrcast::io {
namespace {

class TsReader final : public Reader {
 public:
  explicit TsReader(const Input& input)
      : input_(input),
        video_(static_cast<std::size_t>(input.track),
               {.stream = std::bind_front(&TsReader::follow, this),
                .unit = std::bind_front(&TsReader::keep, this)},
               input.programme()) {
    if (input.is_live()) {
      live_.emplace(input);
      return;
    }
    const files::Chunks& file = file_.emplace(input.file());
    constexpr std::uint64_t most_read_ahead = 8 << 20;
    while (!ended_ && (ready_.empty() || (!meter_.is_done() && file.offset() < most_read_ahead))) {
      read_file();
    }
    if (ready_.empty()) refuse_without_video(input_, video_);
    show(ready_.front().track);
  }

  [[nodiscard]] const Track& track() const override { return track_; }
  [[nodiscard]] double progress() const override {
    if (live_) return live_->progress();
    return file_ ? file_->progress() : 0;
  }

  bool next(Sample& sample) override {
    while (ready_.empty() && !ended_) {
      read_file();
      listen();
    }
    if (ready_.empty()) return false;
    spare_ = std::exchange(sample, std::move(ready_.front().sample));
    show(ready_.front().track);
    ready_.pop_front();
    track_.video_tracks = static_cast<std::int64_t>(video_.video_count());
    tell_of_other_tracks(input_, track_);
    return true;
  }

 private:
  struct Ready {
    Sample sample;
    std::shared_ptr<const Track> track;
  };

  void follow(const ts::Listing& video) {
    latest_ = std::make_shared<Track>(track_of(video, video_.video_count()));
  }

  void keep(ts::TsVideo::Unit& unit) {
    fill_sample(unit, spare_);
    meter_.add(*latest_, spare_);
    ready_.push_back({std::exchange(spare_, {}), latest_});
    has_video_ = true;
  }

  void show(const std::shared_ptr<const Track>& track) {
    if (std::exchange(shown_, track) != track) track_ = *track;
    track_.frame_rate = meter_.rate();
  }

  void read_file() {
    if (!file_) return;
    const ByteView chunk = file_->next();
    video_.push(chunk);
    ended_ = chunk.empty();
    if (ended_) video_.finish();
  }

  // The unit in hand at the end is cut by our leaving, unless the sender had fallen silent.
  void listen() {
    if (!live_) return;
    const LiveSource::News news = live_->receive(std::bind_front(&ts::TsVideo::push, &video_));
    if (news == LiveSource::News::silence) video_.hurry();
    ended_ = news == LiveSource::News::end;
    const bool hopeless = video_.is_scrambled() || video_.lacks_track() || ended_;
    if (hopeless && !has_video_ && !std::exchange(warned_, true)) {
      cli::warn("No video from " + public_name(input_) + ": " +
                (live_->has_received() ? video_.why_no_video() : "nothing has arrived"));
    }
  }

  Input input_;
  ts::TsVideo video_;
  std::optional<files::Chunks> file_;
  std::optional<LiveSource> live_;
  bool ended_ = false;
  bool has_video_ = false;
  bool warned_ = false;
  RateMeter meter_;
  std::deque<Ready> ready_;
  Sample spare_;
  std::shared_ptr<const Track> latest_;
  std::shared_ptr<const Track> shown_;
  Track track_{.container = Container::transport_stream};
};

// A fair run of packets, or in a tiny file most of its bytes.
bool recognises(ByteView start) {
  ts::Observer nobody;
  ts::Framer framer(nobody);
  framer.add(start);
  framer.end();
  std::size_t packets = 0;
  while (const auto slot = framer.next()) {
    if (slot->packet.has_payload() || slot->packet.has_adaptation()) ++packets;
  }
  constexpr std::size_t convincing = 16;
  // Any tiny file may have a sync byte 188 bytes from its end.
  const std::size_t fewest = start.front() == ts::sync_byte ? 1 : 3;
  return packets >= convincing ||
         (packets >= fewest && 2 * packets * ts::Packet::size > start.size());
}

}  // namespace

const ContainerKind transport_stream_kind{
    Container::transport_stream, "transport stream",      "ts", recognises,
    open_as<TsReader>,           rewrite_transport_stream};

}  // namespace hdrcast::io
