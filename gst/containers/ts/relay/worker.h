// What decodes a service's pictures for the relay, and analyses them or encodes them anew.
#pragma once

#include <variant>

#include "codecs/access_unit.h"
#include "codecs/id.h"
#include "containers/ts/pes.h"

namespace hdrcast::ts::relay {

// A picture of the input. It comes back with whatever is made of it.
struct Source {
  std::uint64_t number = 0;  // In decoding order.
  bool entry_point = false;
  std::optional<Time> expiry;  // Live, by the steady clock: when it is no longer worth the work.
  // The rest is for an encoder.
  std::optional<Time> pts;
  std::uint64_t place = 0;  // The offset of its first packet,
  std::uint64_t epoch = 0;  // and of the start of its time base.
  std::int64_t bit_rate = 0;
};

struct Job {
  Source source;
  codecs::Id codec{};
  std::shared_ptr<const Bytes> data;
  codecs::FrameRate rate;
  metadata::FormatSet formats;  // To be made.
  bool ends_damage = false;
  std::vector<Time> splices;  // Presentation times that have been cued since the last job.
};

struct Description {
  std::uint64_t number = 0;
  metadata::Messages messages;
};

struct NewPicture {
  Source source;
  Bytes data;
  Stamps stamps;
  bool entry_point = false;
};

struct Trouble {
  enum class Kind : std::uint8_t {
    remark,
    fault,    // Work goes on at the next entry point.
    failure,  // No picture has come of it, and none will.
  };

  Kind kind{};
  std::string text;
};

using Result = std::variant<Description, NewPicture, Trouble>;

// Only take() waits, and only if it is asked to.
class Worker {
 public:
  Worker() = default;
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  virtual ~Worker() = default;

  // In decoding order, from an entry point on.
  virtual void add(Job job) = 0;
  // The pictures so far are to be finished. The next job starts afresh.
  virtual void drain() = 0;
  // Of an encoder, after pictures have been lost behind it.
  virtual void ask_for_entry_point() = 0;

  // With `wait`, it is empty only if nothing will come without more jobs.
  virtual std::optional<Result> take(bool wait) = 0;
  [[nodiscard]] virtual bool is_idle() const = 0;
};

}  // namespace hdrcast::ts::relay
