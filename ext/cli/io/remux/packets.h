// The packets of the tracks that libavformat reads, timed in nanoseconds on the video's clock.
#pragma once

#include <map>

#include "cli/io/remux/source.h"
#include "cli/io/splices.h"

namespace hdrcast::io::remux {

class Packets {
 public:
  struct Span {
    Duration begin = Duration::min();
    Duration end = Duration::max();
  };

  struct Item {
    const AVStream* stream = nullptr;
    ffmpeg::Ptr<AVPacket> packet;
  };

  // What an edit list hides is kept only before the first that is played.
  struct Hidden {
    Duration from;
    Duration pre_roll;  // Sound is kept from so much earlier, for its decoder to settle.
  };

  // Of the wanted streams, those within `kept`.
  Packets(Source& source, const Splices& splices, Span kept, Hidden hidden);

  // When the first is due, and when the first is played. Duration::max() if there is none.
  [[nodiscard]] Duration earliest() const { return earliest_; }
  [[nodiscard]] Duration start() const { return start_; }

  // The next, if it is due by then.
  std::optional<Item> take_by(Duration time);

 private:
  struct Inlet {
    ffmpeg::Demuxer* demuxer;
    std::deque<Item> waiting;
  };

  struct Progress {
    std::uint64_t offset = 0;
    std::optional<Duration> next;
    bool has_played = false;
  };

  bool read(Inlet& inlet);
  void retime(const AVStream& stream, AVPacket& packet);
  bool keeps(const AVStream& stream, AVPacket& packet);

  const Splices* splices_;
  Span kept_;
  Hidden hidden_;
  std::deque<Inlet> inlets_;
  std::map<const AVStream*, Progress> progress_;
  Duration earliest_ = Duration::max();
  Duration start_ = Duration::max();
};

}  // namespace hdrcast::io::remux
