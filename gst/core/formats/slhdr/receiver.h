// Decides, picture by picture, how an SL-HDR1 receiver makes HDR: the loss policy and its plans.
#pragma once

#include "core/adapt/message_hold.h"
#include "core/formats/slhdr/tuning.h"
#include "core/metadata/picture_metadata.h"
#include "core/plan/plan.h"

namespace hdrcast::slhdr {

// For a picture with no message in force.
enum class OnLoss : std::uint8_t {
  hold,     // The last message for max_age, then Annex F. Plain SDR if none came, or a cancel did.
  recover,  // Annex F.
  sdr,      // Plain SDR.
};

struct Settings {
  double display_peak = 0;  // 0: as mastered.
  OnLoss on_loss = OnLoss::hold;
  Duration max_age = std::chrono::seconds(2);
  Tuning tuning;
};

// Equal choices give equal plans.
struct Choice {
  enum class Method : std::uint8_t { metadata, held, recovery, plain_sdr };

  Method method = Method::plain_sdr;
  metadata::MessagePtr message;
  std::optional<metadata::MasteringDisplay> mastering;  // The stream's, where known.
  double hdr_peak = 0;                                  // L_HDR
  double output_peak = colour::reference_white;         // For plain SDR, its white.
  Tuning tuning;

  [[nodiscard]] const Info* info() const { return message ? &message->get<Info>() : nullptr; }
  // Whether E.2 is at work.
  [[nodiscard]] bool adapts() const {
    return method != Method::plain_sdr && output_peak != hdr_peak;
  }
  [[nodiscard]] bool same_plan(const Choice& other) const;
};

class Receiver {
 public:
  struct Decision {
    Choice choice;
    std::optional<std::string> fault;  // Why the picture's message could not be used.
  };

  // `elapsed` is the time since the picture before.
  Decision decide(const metadata::PictureMetadata& picture, Duration elapsed,
                  const Settings& settings);

 private:
  adapt::MessageHold hold_;
  std::optional<metadata::MasteringDisplay> mastering_;  // That of the last good message.
};

// The input, with the primaries that the message gives it.
colour::Signal sdr_signal_of(const Choice& choice, colour::Signal input);

plan::Plan make_plan(const Choice& choice, const colour::Signal& input,
                     const colour::Signal& output);

}  // namespace hdrcast::slhdr
