// Works out which message applies to each picture. Persistence runs in output order, but pictures
// arrive in decoding order, and later elements may drop the very picture that carried a message.
//
// So each picture gets a slot of SharedStandings, and the timeline corrects the slots of later
// pictures as earlier ones arrive. By the time a decoder shows a picture, every picture before it
// has passed the timeline, so its slot is final: no delay is added and no drop matters. The
// timeline holds only the pictures that can still change; a slot lives as long as a buffer refers
// to it.
#pragma once

#include <deque>
#include <limits>
#include <mutex>
#include <utility>

#include "core/base/time.h"
#include "core/metadata/message.h"

namespace hdrcast::metadata {

// Where one format stands at one picture.
struct Standing {
  enum class Status : std::uint8_t {
    absent,      // Nothing has been seen.
    own,         // The picture carries the message.
    persisting,  // An earlier picture's message applies.
    lapsed,      // The last message no longer applies, and nothing has replaced it.
    cancelled,   // The stream withdrew the format.
    ended,       // Its programme is over, or has stopped sending it.
  };

  Status status = Status::absent;
  MessagePtr message;  // Null when absent, cancelled or ended.
  Duration age{};  // Persisting: since it was sent. Lapsed: since the last picture it applied to.
  bool from_earlier_sequence = false;

  [[nodiscard]] bool in_force() const {
    return status == Status::own || status == Status::persisting;
  }

  // The standing at the next picture, which has no message of its own.
  [[nodiscard]] Standing carried_on(bool still_applies, Duration elapsed) const;

  // What this message makes of its own picture. Empty if it changes nothing, or is null.
  static std::optional<Standing> set_by(const MessagePtr& message);
};

using Standings = std::array<Standing, all_formats.size()>;

// One picture's view of the timeline. Any thread may read it.
class SharedStandings {
 public:
  [[nodiscard]] Standing standing(Format format) const;

 private:
  friend class Timeline;

  mutable std::mutex mutex_;
  Standings standings_;
};

struct CodedPicture {
  std::int64_t order = 0;        // Rises in output order within a sequence.
  bool starts_sequence = false;  // A new CLVS, or in H.264 a new coded video sequence.
  bool random_access = false;    // It follows, in output order, all pictures decoded before it.
  bool second_field = false;     // It completes the frame before it.
  bool shown = true;             // False for leading pictures whose references were never seen.
  std::size_t reorder_depth = 0;
  // With none of its own in a format that x265 thins out, it has the message decoded last.
  bool thinned = false;
  FormatSet ended;  // See Programme::ended().
};

// A picture whose place in output order is settled.
struct OutputPicture {
  std::optional<Duration> timestamp;
  Messages own;
  std::shared_ptr<const SharedStandings> slot;
};

// Used from one thread at a time.
class Timeline {
 public:
  // Takes the pictures in decoding order. The timestamp is only handed back, never compared.
  std::shared_ptr<const SharedStandings> add(const CodedPicture& picture, const Messages& own,
                                             Duration duration,
                                             std::optional<Duration> timestamp = {});

  // The standing at the last picture so far that is shown before this one, which is yet to be
  // added.
  [[nodiscard]] Standing before(const CodedPicture& picture, Format format) const;

  // False if no legal stream could go on with this picture: the start of its sequence is missing.
  [[nodiscard]] bool fits(const CodedPicture& picture) const;

  // Settles every picture, and lets every message lapse.
  void end_sequence();

  // The shown pictures that the last call of add() or end_sequence() settled, in output order.
  std::vector<OutputPicture> take_settled() { return std::exchange(settled_, {}); }

 private:
  static constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();

  struct State {
    Standings standings;
    // Per format, the last picture order that its message applies to.
    std::array<std::int64_t, all_formats.size()> last_order{};
  };

  struct Entry {
    CodedPicture picture;
    Messages own;
    Messages repeated;
    Duration duration{};
    std::optional<Duration> timestamp;
    std::shared_ptr<SharedStandings> slot;
    State state;
    bool settled = false;
  };

  static State advance(State state, const Entry& entry);

  [[nodiscard]] std::size_t place_of(std::int64_t order) const;
  // Whether it and its leading pictures start afresh, in a new sequence or programme.
  [[nodiscard]] bool follows_all(const CodedPicture& picture) const;
  void close_window();
  void update_from(std::size_t place);
  void settle_all_but(std::size_t count);

  std::deque<Entry> window_;  // In output order.
  State before_window_;
  std::int64_t latest_order_ = 0;  // Of the picture added last.
  Messages decoded_last_;          // Of the formats that x265 thins out.
  std::vector<OutputPicture> settled_;
};

}  // namespace hdrcast::metadata
