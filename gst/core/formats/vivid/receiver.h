// Decides, picture by picture, how an HDR Vivid receiver adapts: the loss policy and its plans.
#pragma once

#include "core/adapt/message_hold.h"
#include "core/formats/vivid/tone_maps.h"
#include "core/metadata/picture_metadata.h"

namespace hdrcast::vivid {

// For a picture with no message of its own.
enum class OnLoss : std::uint8_t {
  hold,  // The last message (T/UWA 005.2-1 6.3), up to max_age or the end of its sequence.
  static_curve,
};

struct Settings {
  double display_peak = 1000;  // SDR output is always for 100 cd/m².
  double display_black = 0;
  colour::SdrLaw sdr_law = colour::SdrLaw::gamma_2_2;
  OnLoss on_loss = OnLoss::hold;
  Duration max_age = adapt::forever;
  double graphics_level = 0;  // In cd/m², or 0 for none. See vivid_graphics.h.

  bool operator==(const Settings&) const = default;
};

struct Choice {
  enum class Method : std::uint8_t { metadata, held, static_curve };

  Method method = Method::static_curve;
  metadata::MessagePtr message;
  std::optional<metadata::MasteringDisplay> mastering;

  [[nodiscard]] bool same_plan(const Choice& other) const;
};

class Receiver {
 public:
  // `elapsed` is the time since the picture before.
  Choice decide(const metadata::PictureMetadata& picture, Duration elapsed,
                const Settings& settings);

 private:
  adapt::MessageHold hold_;
};

struct Adaptation {
  plan::Plan plan;
  std::optional<std::string> fault;  // Why the message's own curve could not be used.
};

Adaptation make_plan(const Choice& choice, const Settings& settings, const colour::Signal& input,
                     const colour::Signal& output);

}  // namespace hdrcast::vivid
