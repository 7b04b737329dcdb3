// The launch lines with which the relay decodes, makes metadata and encodes.
#pragma once

#include "containers/ts/relay/site.h"

namespace hdrcast::elements::ts_relay {

// The element's properties.
struct Settings {
  metadata::FormatSet formats = only(metadata::Format::hdr_vivid);
  metadata::FormatSet strip;
  metadata::FormatSet from;
  std::string program;
  std::string encoder;
  std::string tuning;
  std::chrono::nanoseconds latency{};
};

class Recipe {
 public:
  // Tries each line out. Throws std::invalid_argument, with what to change, if they cannot work.
  Recipe(Settings settings, bool live);

  [[nodiscard]] const ts::relay::Plan& plan() const { return plan_; }
  [[nodiscard]] bool has_own_encoder() const { return settings_.encoder.empty(); }

  [[nodiscard]] std::string decoder(codecs::Id codec, codecs::FrameRate rate) const;
  [[nodiscard]] std::string maker(metadata::FormatSet formats) const;
  // With its parser and sei-insert. The rates matter only to our own.
  [[nodiscard]] std::string encoder(std::int64_t bit_rate, codecs::FrameRate rate) const;

 private:
  [[nodiscard]] std::string bare_encoder(std::int64_t bit_rate, codecs::FrameRate rate) const;
  [[nodiscard]] ts::StreamType find_encoding() const;

  Settings settings_;
  ts::relay::Plan plan_;
};

}  // namespace hdrcast::elements::ts_relay
