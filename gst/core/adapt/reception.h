// What a format supplies so that the Adapter can apply it: the registry's column `reception`.
#pragma once

#include "core/adapt/message_hold.h"
#include "core/adapt/settings.h"
#include "core/plan/plan.h"

namespace hdrcast::adapt {

struct Reception;

// How one picture is treated. It does not depend on the display.
struct Choice {
  enum class Method : std::uint8_t {
    metadata,  // By the message that applies to it.
    held,      // By an earlier picture's.
    fallback,  // As its format treats a picture that has lost its message.
    plain,     // As a picture that was sent without one.
  };

  Method method = Method::plain;
  metadata::MessagePtr message;
  metadata::StaticMetadata stated;       // As much of it as the plan depends on.
  const Reception* reception = nullptr;  // Null: a conversion by the static metadata.
  bool dedicated = false;                // See Policy.
  std::optional<std::string> fault;      // Why a message of the picture could not be used.
  // One without which the picture has the wrong colours. It is reshaped whatever else is chosen.
  metadata::MessagePtr essential;
  std::optional<bool> coded_full_range;  // As its stream says.

  [[nodiscard]] std::optional<metadata::Format> format() const {
    return message ? std::optional(message->kind.format) : std::nullopt;
  }
  [[nodiscard]] double mastering_peak(double assumed = 4000) const;
  // The EETF, from the mastering display's black and this peak.
  [[nodiscard]] plan::ToneMap static_curve(double peak, const Display& display) const;
  [[nodiscard]] bool same_plan(const Choice& other) const;
};

struct PictureSize {
  int width = 0;
  int height = 0;

  bool operator==(const PictureSize&) const = default;
};

// All else that a plan depends on.
struct Target {
  colour::Signal input;
  colour::Signal output;
  Settings settings;
  PictureSize size;

  // SDR output is always for 100 cd/m².
  [[nodiscard]] Display display() const;

  bool operator==(const Target&) const = default;
};

struct Adaptation {
  plan::Plan plan;
  std::optional<std::string> fault;  // Why some of the message could not be used.
  std::optional<double> peak;        // Of the plan's light, unless it is the display's.
};

// For a format that goes with PQ and defines no fallback. Without a message it is the static curve;
// with one, the format adds its own.
Adaptation begin_pq_plan(const Choice& choice, const Target& target);

struct Reception {
  using Mastering = std::optional<metadata::MasteringDisplay>;

  int rank;  // Its place in the usual preference, lowest first.
  // Only a dedicated choice can be without a message.
  Adaptation (*make_plan)(const Choice& choice, const Target& target);
  Duration max_age = forever;  // How long a lost message is usually held.
  // If messages cannot do without a mastering display: the one that a message goes by, and the
  // fault where it has none.
  Mastering (*mastering_of)(const metadata::Message& message, const Mastering& stream) = nullptr;
  const char* without_mastering = nullptr;

  // Why a message cannot be applied to a picture of this transfer, or null.
  const char* (*objection)(const metadata::Message& message, colour::Transfer transfer) = nullptr;
  // If the message says what the picture's codes stand for. make_plan() then gets PQ.
  std::optional<plan::Reshaping> (*reshaping)(const metadata::Message& message,
                                              bool coded_full_range) = nullptr;
};

}  // namespace hdrcast::adapt
