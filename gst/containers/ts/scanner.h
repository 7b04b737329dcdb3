// The packets of a transport stream, with what its tables list. The start is held back until the
// tables are in, so that the pictures before their PMT are read too.
#pragma once

#include <deque>

#include "containers/ts/clock.h"
#include "containers/ts/directory.h"
#include "containers/ts/framer.h"

namespace hdrcast::ts {

class Scanner final : private Observer {
 public:
  struct Outlets {
    // Before the first packet, and before each that has changed the directory.
    std::function<void()> tables;
    std::function<void(const PlacedPacket&)> packet;
    // Bytes are missing that may have been of any PID. May be null.
    std::function<void(std::string_view what)> loss;
    // Whether the start may go without the PMTs that are still missing. Null: once there is video.
    std::function<bool()> has_enough;
  };

  explicit Scanner(Outlets outlets) : outlets_(std::move(outlets)) {}

  void push(ByteView bytes);
  // The input has stalled. More may follow.
  void hurry();
  void finish();

  [[nodiscard]] const Directory& directory() const { return directory_; }
  void on_table(TableListener listener) { directory_.on_table(std::move(listener)); }
  // As Directory::streams(), and how many of them are video.
  [[nodiscard]] const std::vector<Listing>& streams() const { return streams_; }
  [[nodiscard]] std::size_t video_count() const;
  [[nodiscard]] std::uint64_t offset() const { return packets_.offset(); }
  // Why the tables lead to no such video. It starts in lower case, with "it" for the input.
  [[nodiscard]] std::string why_no_video(std::size_t track,
                                         std::optional<std::uint16_t> programme) const;

 private:
  void count(Event event) override;

  [[nodiscard]] bool has_enough() const;
  bool read_tables(const Packet& packet);
  void read_packets();
  void probe(const PlacedPacket& slot);
  void end_probe();
  void read(const PlacedPacket& slot);

  Outlets outlets_;
  Framer packets_{*this};
  bool has_packets_ = false;
  Directory directory_;
  std::vector<Listing> streams_;
  bool probing_ = true;
  Clock probe_clock_;
  std::deque<PlacedPacket> probe_;
};

}  // namespace hdrcast::ts
