// What the relay and its services share.
#pragma once

#include "containers/ts/relay/delay.h"
#include "containers/ts/relay/worker.h"
#include "containers/ts/repacker.h"
#include "containers/ts/settings.h"

namespace hdrcast::ts::relay {

struct Plan {
  metadata::FormatSet formats;  // To be made.
  metadata::FormatSet strip;
  metadata::FormatSet from;  // If set, they are translated from this, and nothing is decoded.
  std::set<std::uint16_t> programmes;  // Empty for all that can take the formats.
  std::optional<StreamType> encoding;  // What the workers encode to, if they do.
  bool live = false;
  std::optional<Time> delay;  // Empty to choose one.
};

enum class Tally : std::uint8_t {
  picture,      // Of a chosen service. It may also be one of the next six.
  described,    // It has left with its own messages,
  held,         // with those of another picture, as its own were not there,
  missed,       // with none for that reason,
  crowded_out,  // or with none for want of room.
  encoded,
  dropped,   // It was to be encoded anew, and has not left.
  inserted,  // A packet that has found no place.
  fault,     // Of a worker.
};

// The relay's user.
class Host {
 public:
  Host() = default;
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;
  virtual ~Host() = default;

  virtual std::unique_ptr<Worker> make_worker() = 0;
  // The next packet of the output. Live, its time is when it is due by the steady clock, and
  // otherwise its time in the stream.
  virtual void emit(const PlacedPacket& slot) = 0;
  virtual void count(Tally tally) = 0;
  // The texts come from a small set, and recur as often as their cause.
  virtual void warn(const std::string& text) = 0;
};

struct Site {
  Plan plan;
  Host* host;
  Repacker line;
  Time delay{};
  Arrivals arrivals{};  // If live.
  Settings tables{};    // They apply from the next packet to leave the line.
  bool tables_changed = false;
};

}  // namespace hdrcast::ts::relay
