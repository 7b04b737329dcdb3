// Takes the access units of one video stream out of a transport stream, however its PES packets cut
// them, and follows that stream through changes of the PMT.
#pragma once

#include <deque>

#include "codecs/framer.h"
#include "containers/ts/clock.h"
#include "containers/ts/directory.h"
#include "containers/ts/framer.h"
#include "containers/ts/pes.h"

namespace hdrcast::ts {

codecs::Id codec_of(StreamType type);
// Empty for a codec that transport streams do not carry.
std::optional<StreamType> stream_type_of(codecs::Id codec);
// For the signalling, which looks into the video.
UnitReader make_unit_reader(StreamType type);

class TsVideo final : private Observer {
 public:
  struct Unit {
    ByteView data;
    std::uint64_t offset = 0;  // Of its first byte in the input.
    std::optional<Stamps> stamps;
    std::optional<Duration> duration;  // Where the next unit's stamps show it.
    bool discontinuity = false;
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

  // `track` counts the video streams, by programme number and then as in the PMT.
  TsVideo(std::size_t track, Outlets outlets) : track_(track), outlets_(std::move(outlets)) {}

  void push(ByteView bytes);
  // The input has stalled: gives out what is held back. More may follow.
  void hurry();
  void finish();

  // All streams of the multiplex as they stand, and how many are video.
  [[nodiscard]] const std::vector<Listing>& streams() const { return streams_; }
  [[nodiscard]] std::size_t video_count() const;
  [[nodiscard]] bool is_scrambled() const { return scrambled_; }
  // Whether the tables are all in, and have no such track.
  [[nodiscard]] bool lacks_track() const { return !chosen_ && directory_.is_complete(); }
  // What to tell people if no unit has come. It starts in lower case, with "it" for the input.
  [[nodiscard]] std::string why_no_video() const;

 private:
  // Something that was noted at this offset of the elementary stream.
  template <class T>
  struct Mark {
    std::uint64_t at;
    T value;
  };

  void count(Event event) override;

  void read_packets();
  void probe(const PlacedPacket& slot);
  void end_probe();
  void choose();
  void read(const PlacedPacket& slot);
  void read_video(const PlacedPacket& slot);
  void read_pcr(const Packet& packet);
  void note_fault(std::uint64_t at, std::string_view what, std::uint64_t offset);
  void note_loss(std::string_view what, std::uint64_t offset);
  void give_units();
  void take_marks(const codecs::Framer::Unit& framed, Unit& unit);
  void flush();

  std::size_t track_;
  Outlets outlets_;
  Framer packets_{*this};
  bool has_packets_ = false;
  Directory directory_;
  std::vector<Listing> streams_;
  bool probing_ = true;
  Clock probe_clock_;
  std::deque<PlacedPacket> probe_;

  std::optional<Listing> chosen_;
  PesReader pes_;
  codecs::Framer framer_{codecs::Id::h265};
  std::uint64_t added_ = 0;  // To the framer.
  std::size_t packets_since_video_ = 0;
  bool scrambled_ = false;
  std::optional<Duration> latest_time_;
  std::optional<Time> pcr_;  // The programme's latest.
  std::deque<Mark<std::uint64_t>> offsets_;
  std::deque<Mark<std::optional<Stamps>>> stamps_;  // One for each PES packet.
  std::deque<Mark<std::string>> faults_;
  std::deque<std::uint64_t> breaks_;
};

}  // namespace hdrcast::ts
