// Tells when a new programme starts. A splice leaves no mark of its own, so the signs are a new
// signal, and messages that stop coming where the stream used to send them.
#pragma once

#include "core/metadata/format.h"

namespace hdrcast::metadata {

// Whether a receiver can tune in at a picture. Programmes start only there.
enum class Access : std::uint8_t {
  none,
  open,   // The coded sequence goes on, as at a CRA picture.
  fresh,  // A coded sequence starts, as at an IDR picture.
};

// How regularly a programme sends one kind of message.
class Habit {
 public:
  // Takes each picture in decoding order. True if this one shows that the message has stopped: it
  // came on every picture or at every random access point, and now does not.
  bool stops(bool sent, Access access);

  [[nodiscard]] bool began() const { return run_ > 0; }

 private:
  std::int64_t run_ = 0;      // The pictures in a row that had it, up to the last that did.
  std::int64_t missing_ = 0;  // The pictures since.
  bool has_gaps_ = false;
  std::int64_t access_points_ = 0;  // That had it.
  bool skips_access_points_ = false;
};

class Programme {
 public:
  struct Picture {
    Access access = Access::none;
    bool differs = false;  // Its signal or its static metadata are those of another programme.
    FormatSet sent;        // The formats of its own messages, whether or not they can be read.
    FormatSet irregular;   // Those that its encoder is known to send only when they change.
  };

  // Takes each picture in decoding order. True if this one starts a programme, but not the first.
  bool follow(const Picture& picture);

  // Counts from 0.
  [[nodiscard]] std::uint32_t number() const { return number_; }
  // The formats whose earlier messages apply no longer from the last picture on.
  [[nodiscard]] FormatSet ended() const { return ended_; }

 private:
  std::array<Habit, all_formats.size()> habits_;
  bool tuned_in_ = false;
  std::uint32_t number_ = 0;
  FormatSet ended_;
};

}  // namespace hdrcast::metadata
