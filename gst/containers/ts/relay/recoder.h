// A service whose video is encoded anew. The new pictures keep the old timestamps, and take the
// places of the old ones and of null packets.
#pragma once

#include "containers/ts/relay/service.h"
#include "containers/ts/section_packets.h"

namespace hdrcast::ts::relay {

class Recoder final : public Service {
 public:
  // A new picture may go out so long before its decoding time, which an encoder's buffer must fit.
  static constexpr std::chrono::milliseconds lead{500};
  static constexpr std::chrono::milliseconds usual_delay{2500};

  using Service::Service;

  void follow(const Listing& video, std::span<const Listing> streams) override;
  void overhear(const PlacedPacket& slot) override;
  void prepare(const PlacedPacket& next) override;
  void finish() override;

 private:
  void take(Unit& unit) override;
  void supply(const Unit& unit) override;
  void accept(Result result) override;
  void break_off(bool unreadable) override;

  void read_cues(SectionReader& reader, const Packet& packet);
  void start(const Unit& unit);
  void measure_rate(Time period, bool at_once);
  void give_jobs();
  void drain();
  [[nodiscard]] std::uint64_t epoch_of(std::uint64_t place) const;
  [[nodiscard]] bool is_due(const NewPicture& picture, const PlacedPacket& next) const;
  void send_while(const std::function<bool(const NewPicture&)>& wanted);
  void send(NewPicture picture);
  void set_recoded(bool recoded);
  void write_off(std::uint64_t before);

  // Of the input.
  bool active_ = false;
  bool failed_ = false;
  bool decoding_ = false;
  bool had_entry_point_ = false;
  std::map<Pid, SectionReader> cue_readers_;
  std::vector<Time> splices_;
  std::optional<Time> pcr_;
  Time latest_pts_{};
  std::uint8_t stream_id_ = 0xE0;
  std::vector<Job> jobs_;  // They wait for the rate to be known.
  std::optional<Time> measured_since_;
  std::int64_t packets_ = 0;  // Since then.
  std::int64_t frames_ = 0;
  std::int64_t bit_rate_ = 0;

  // What lies ahead in the line, by offset.
  std::map<std::uint64_t, Time> epochs_;
  std::map<std::uint64_t, bool> switches_;  // To or from new video.
  std::set<std::uint64_t> owed_;            // By number: pictures that have been taken out.

  // Of the output.
  bool recoded_ = false;
  std::uint64_t epoch_ = 0;
  std::deque<NewPicture> ready_;
  bool awaits_entry_point_ = false;
  std::optional<Time> last_dts_;
};

}  // namespace hdrcast::ts::relay
