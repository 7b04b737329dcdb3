// Notices what should recur in a multiplex and does not: tables, PCRs, sound and video. It goes by
// the stream's own time, so a file and a feed get one verdict, and an outage of it all is no lapse.
#pragma once

#include <bitset>

#include "containers/ts/directory.h"

namespace hdrcast::ts {

struct Lapse {
  enum class Kind : std::uint8_t {
    table,     // The PAT or a PMT.
    names,     // The SDT.
    unlisted,  // A programme of which nothing at all comes, as in a filtered capture.
    pcr,
    late_pcr,  // By no more than the time allowed, as common muxers send it.
    sound,
    video,
    departure,  // Of a service from the tables. Not from Watchdog, whose user knows what it wants.
  };

  Kind kind{};
  std::optional<std::uint16_t> programme;  // Empty if it concerns all.
  Pid pid = no_pid;
  std::string text;
};

class Watchdog {
 public:
  // A lapse is told again each second while it lasts. A file may hold its tables once, as a segment
  // of HLS does, or leave out a sound, so there only what has been coming can be missed.
  Watchdog(bool live, std::function<void(const Lapse&)> tell);

  void follow(const std::vector<ProgrammeListing>& programmes);
  void note_table(TableId table, std::uint16_t id);
  void read(const PlacedPacket& slot);

  [[nodiscard]] bool has_seen(Pid pid) const { return seen_[pid]; }

 private:
  struct Expected {
    std::string name;
    Time last{};  // When it came, or else when it was listed.
    Time told{};
    int repeats = 0;  // In good time, and in a row until there are enough.
  };
  using Key = std::tuple<Lapse::Kind, std::optional<std::uint16_t>, Pid>;

  // One PID's PCRs or timestamps, and the stream's time at the latest.
  struct Hand {
    Time reading{};
    Time at{};
    std::uint64_t events = 0;  // The count then: of losses for PCRs, and of PCRs for timestamps.
  };

  void read_pcr(const PlacedPacket& slot, Time pcr);
  void read_stamp(Pid pid, Time stamp);
  void look_round(std::uint64_t offset);
  void judge(const Key& key, Expected& expected, std::uint64_t offset);

  bool live_;
  std::function<void(const Lapse&)> tell_;
  std::map<Key, Expected> expected_;
  std::bitset<no_pid + 1> seen_;
  std::bitset<no_pid + 1> listed_;
  std::vector<Time> last_packet_ = std::vector<Time>(no_pid + 1);
  Bytes counters_ = Bytes(no_pid + 1);
  std::map<Pid, Time> last_pcr_;
  std::optional<Time> last_stray_;  // A timestamp on a PID that no PMT lists.

  Time now_{};
  Time last_round_{};
  std::map<Pid, Hand> pcr_hands_;
  std::map<Pid, Hand> stamp_hands_;
  std::uint64_t pcrs_ = 0;
  std::uint64_t losses_ = 0;
};

}  // namespace hdrcast::ts
