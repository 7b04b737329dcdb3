// Cuts the access units out of one video PID, however its PES packets cut them.
#pragma once

#include <deque>

#include "codecs/framer.h"
#include "containers/ts/directory.h"
#include "containers/ts/pes.h"

namespace hdrcast::ts {

codecs::Id codec_of(StreamType type);
// Empty for a codec that transport streams do not carry.
std::optional<StreamType> stream_type_of(codecs::Id codec);

class UnitCutter {
 public:
  struct Unit {
    ByteView data;
    std::uint64_t offset = 0;  // Of its first byte in the input.
    std::optional<Stamps> stamps;
    std::optional<Duration> duration;  // Where the next unit's stamps show it.
    bool discontinuity = false;
    bool new_time_base = false;  // The PCR's discontinuity flag came before it.
    std::vector<std::string> faults;
  };

  // Only `unit` must be set.
  struct Outlets {
    // Before its first unit, and whenever its entry in the tables changes.
    std::function<void(const Listing&)> stream;
    std::function<void(Unit&)> unit;
    // Every packet, before the units that it completes. The piece is null for other PIDs.
    std::function<void(const PlacedPacket&, const PesPiece*)> packet;
    // All data so far has gone out in units.
    std::function<void()> pause;
  };

  explicit UnitCutter(Outlets outlets) : outlets_(std::move(outlets)) {}

  // The video to read from now on. False if nothing has changed.
  bool follow(const Listing& video);
  // It needs the packets of the video and of its PCR, and takes any.
  void read(const PlacedPacket& slot);
  // These go with the unit in hand.
  void note_fault(std::string_view what, std::uint64_t offset) { mark_fault(added_, what, offset); }
  void note_loss(std::string_view what, std::uint64_t offset);
  // Gives out the unit in hand.
  void flush();

  [[nodiscard]] const std::optional<Listing>& video() const { return video_; }
  // What has come of the unit in hand.
  [[nodiscard]] ByteView unfinished() const { return framer_.held(); }
  [[nodiscard]] bool is_scrambled() const { return scrambled_; }

 private:
  // Something that was noted at this offset of the elementary stream.
  template <class T>
  struct Mark {
    std::uint64_t at;
    T value;
  };

  void read_video(const PlacedPacket& slot);
  void read_pcr(const Packet& packet);
  void mark_fault(std::uint64_t at, std::string_view what, std::uint64_t offset);
  void give_units();
  void take_marks(const codecs::Framer::Unit& framed, Unit& unit);

  Outlets outlets_;
  std::optional<Listing> video_;
  PesReader pes_;
  codecs::Framer framer_{codecs::Id::h265};
  std::uint64_t added_ = 0;  // To the framer.
  std::size_t packets_since_video_ = 0;
  bool scrambled_ = false;
  std::optional<Duration> latest_time_;
  std::optional<Time> pcr_;  // The programme's latest.
  std::optional<std::uint64_t> new_time_base_at_;
  std::deque<Mark<std::uint64_t>> offsets_;
  std::deque<Mark<std::optional<Stamps>>> stamps_;  // One for each PES packet.
  std::deque<Mark<std::string>> faults_;
  std::deque<std::uint64_t> breaks_;
};

}  // namespace hdrcast::ts
