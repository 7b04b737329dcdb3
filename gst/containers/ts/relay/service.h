// One video PID on its way through the relay. Its units are taken as they arrive, and supplied to
// the line as their first packets are about to leave.
#pragma once

#include "containers/ts/relay/feed.h"
#include "containers/ts/relay/site.h"

namespace hdrcast::ts::relay {

class Service {
 public:
  Service(Site& site, const Listing& video);
  Service(const Service&) = delete;
  Service& operator=(const Service&) = delete;
  virtual ~Service() = default;

  // As the tables now list it.
  virtual void follow(const Listing& video, std::span<const Listing> streams);
  // It is chosen no more, until follow().
  void leave();
  // Puts one of its packets into the line.
  void add(const PlacedPacket& slot) { cutter_.read(slot); }
  // Every packet of the multiplex, before it is added.
  virtual void overhear(const PlacedPacket& /*slot*/) {}
  // Nothing more has come for long, or ever will.
  void pause();

  // Before each packet leaves the line. Live it never waits, and makes do with what is there.
  virtual void prepare(const PlacedPacket& next);
  // Whether that would lose nothing now.
  [[nodiscard]] bool is_ready_for(const PlacedPacket& next);
  // When the line is empty for good.
  virtual void finish() {}

  [[nodiscard]] bool is_chosen() const { return chosen_; }
  // Whether nothing of it is left anywhere.
  [[nodiscard]] bool is_done() const;
  // By the line's clock.
  [[nodiscard]] Time last_heard() const { return last_heard_; }
  [[nodiscard]] Time needed_delay(Time now) const { return gauge_.need(now); }

 protected:
  virtual void take(Unit& unit) = 0;
  virtual void supply(const Unit& unit) = 0;
  virtual void accept(Result result) = 0;
  [[nodiscard]] virtual bool has_all_for(const Unit& /*unit*/) const { return true; }
  // The units so far are all that come before a gap. After it, the video may not be readable.
  virtual void break_off(bool unreadable) = 0;

  [[nodiscard]] Site& site() const { return *site_; }
  [[nodiscard]] const Listing& video() const { return video_; }
  [[nodiscard]] std::deque<Unit>& units() { return units_; }
  [[nodiscard]] static bool can_decode(codecs::Id codec);

  Worker& worker();
  // It expires so long after it has arrived, if live.
  [[nodiscard]] Job job_for(const Unit& unit, Time life) const;
  // Gives one result to accept(), if there is one. Unless live, it waits for one.
  bool collect();
  // What of the unit is still to leave, with those of the edits that fall there.
  [[nodiscard]] static Bytes edited(const Unit& unit, std::span<const codecs::Splice> splices);
  void put(const Unit& unit, ByteView edited);
  // From now on the tables tell what this video has.
  void signal();
  void warn(const std::string& text) const;

 private:
  void interrupt(bool unreadable);
  void file(const PlacedPacket& slot, const PesPiece* piece);
  void read(const UnitCutter::Unit& cut);

  Site* site_;
  Listing video_;
  bool chosen_ = true;
  bool paused_ = true;
  Time last_heard_{};
  Time last_arrival_{};
  std::uint64_t last_gap_ = 0;
  UnitCutter cutter_;
  Feed feed_;
  DelayGauge gauge_;
  std::deque<Unit> units_;
  std::unique_ptr<Worker> worker_;
};

}  // namespace hdrcast::ts::relay
