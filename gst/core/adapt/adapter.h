// From each picture's metadata and a display to a plan. It knows no format, and no back end.
#pragma once

#include "core/adapt/preference.h"
#include "core/adapt/reception.h"
#include "core/metadata/picture_metadata.h"

namespace hdrcast::adapt {

// For a picture that has lost its message.
enum class OnLoss : std::uint8_t {
  hold,       // The last message for max_age, and then the fallback.
  fall_back,  // The fallback at once.
  plain,      // As though none had been sent, where a format tells that from a loss.
};

struct Policy {
  // If set, only these formats count. Their plans are then used as they are, also for pictures with
  // no message. Otherwise any picture is fitted to any output, as for a channel that mixes them.
  // Either way, a picture that no format goes with is converted by its static metadata.
  std::optional<metadata::FormatSet> dedicated;
  Preference preference = usual_preference();
  OnLoss on_loss = OnLoss::hold;
  Duration max_age = forever;  // Unless dedicated, also limited to the format's own.
};

// What a picture's messages are made for. They hold for no other.
struct Incoming {
  colour::Transfer transfer{};
  colour::Primaries primaries = colour::bt2020;
  PictureSize size;

  bool operator==(const Incoming&) const = default;
};

// For each picture, call follow(). If it is shown, call aim(), and make_plan() if that says so.
class Adapter {
 public:
  // Takes every picture in display order. `elapsed` is the time since the one before.
  const Choice& follow(const metadata::PictureMetadata& picture, const Incoming& incoming,
                       Duration elapsed, const Policy& policy = {});
  // Earlier pictures no longer count, as after a seek.
  void forget() { tracks_ = {}; }

  // The rest is for the picture last followed.

  [[nodiscard]] const Choice& choice() const { return choice_; }
  // Nothing from earlier pictures counts for it. Users end what they remember too.
  [[nodiscard]] bool begins_programme() const { return begins_programme_; }
  // The name of the format that is applied, or else of the picture's transfer function.
  [[nodiscard]] const char* process() const;
  // Leaves its metadata to a later device: it is planned as though it had none.
  void pass_on() {
    choice_ = {.fault = std::move(choice_.fault),
               .essential = choice_.essential,
               .coded_full_range = choice_.coded_full_range};
  }
  // True if it needs another plan than the picture last aimed at.
  bool aim(const Target& target);
  [[nodiscard]] Adaptation make_plan() const;

 private:
  // What is remembered of one format.
  struct Track {
    Choice follow(metadata::Format format, const metadata::PictureMetadata& picture,
                  colour::Transfer transfer, Duration elapsed, const Policy& policy);

    MessageHold hold;
    std::any memory;  // For messages that no parser has completed.
    // Since a picture last had a message, even one that only says that the last one goes on.
    Duration silence = forever;
    Reception::Mastering mastering;  // That of the last good message, if it goes by its own.
  };

  std::array<Track, metadata::all_formats.size()> tracks_;
  std::optional<Incoming> incoming_;
  std::uint32_t programme_ = 0;
  bool begins_programme_ = false;
  Choice choice_;
  std::optional<std::pair<Choice, Target>> aimed_;
};

// Empty if the picture's codes are taken as its signal says.
std::optional<plan::Reshaping> reshaping_for(const Choice& choice, const Target& target);
Adaptation make_plan(const Choice& choice, Target target);

}  // namespace hdrcast::adapt
