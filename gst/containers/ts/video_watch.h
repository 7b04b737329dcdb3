// Follows the packets of one video stream, to learn its colour and its metadata formats.
#pragma once

#include <functional>

#include "codecs/stream_reader.h"
#include "containers/ts/multiplex.h"
#include "containers/ts/pes.h"

namespace hdrcast::ts {

// Reads successive access units of one stream, which have start codes.
using UnitReader = std::function<codecs::AccessUnit(ByteView)>;
// Gives an empty reader for a codec that cannot be read.
using ReaderFactory = std::function<UnitReader(StreamType)>;

class VideoWatch {
 public:
  VideoWatch(StreamType type, UnitReader reader) : type_(type), read_unit_(std::move(reader)) {}

  Change read(const Packet& packet, Time now);
  // Reads what has come of the current PES packet, and passes over the rest of it.
  Change close_unit(Time now);

  // Whether it has read enough to describe the stream, or never will.
  [[nodiscard]] bool is_informed() const {
    return !read_unit_ || (had_random_access_ && (knows_period_ || steps_ > 0));
  }
  [[nodiscard]] StreamType type() const { return type_; }
  [[nodiscard]] const VideoTraits& findings() const { return findings_; }

 private:
  void read_tail(Time now);
  void read_frame_period(Time time);
  void read_profile(ByteView access_unit);
  void read_formats(const codecs::AccessUnit& unit, const metadata::PictureMetadata& picture,
                    Time now);

  StreamType type_;
  UnitReader read_unit_;
  codecs::StreamReader stream_;
  PesReader pes_;
  bool is_open_ = false;  // The unit has come whole so far.
  Bytes unit_;
  Bytes tail_;  // The end of the PES packet so far.
  std::optional<dolby_vision::Configuration> dolby_vision_;
  std::optional<Time> unit_time_;
  bool has_profile_ = false;
  bool had_random_access_ = false;
  std::optional<Time> decoding_time_;
  bool knows_period_ = false;
  std::int64_t steps_ = 0;  // Of the decoding time, which add up to `stepped_`.
  std::int64_t stepped_ = 0;
  std::map<std::pair<metadata::Format, int>, Time> last_seen_;  // By format and version.
  VideoTraits findings_;
};

}  // namespace hdrcast::ts
