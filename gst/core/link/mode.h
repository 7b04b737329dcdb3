// Who adapts the picture, and what goes over the link: T/UWA 005.2-1 tables 11 and 12, and the same
// logic for the other formats.
#pragma once

#include "core/colour/transfer.h"
#include "core/link/display.h"

namespace hdrcast::link {

// The order gives HdrcastLinkMode in the C API.
enum class Mode : std::uint8_t {
  automatic,  // Only in a request.
  receiver,   // The display gets the picture with its metadata, and adapts it.
  monitor,    // We adapt to its stated peak, and tell it to adapt no further.
  hdr,        // It gets PQ or HLG with static metadata.
  sdr,
};

enum class Gamut : std::uint8_t { automatic, bt2020, bt709, bt601 };

// As in properties and JSON, where `automatic` is "auto".
const char* name_of(Mode mode);
const char* name_of(Gamut gamut);
const char* transfer_name(colour::Transfer transfer);

struct Feed {
  std::optional<metadata::Format> format;
  colour::Transfer transfer = colour::Transfer::pq;
  Gamut gamut = Gamut::bt2020;  // Of an SDR picture.
  int system_start_code = 1;    // Of HDR Vivid.

  bool operator==(const Feed&) const = default;
};

struct Request {
  Mode mode = Mode::automatic;
  Gamut sdr_gamut = Gamut::automatic;
  double display_peak = 0;  // In place of the stated one, unless it is 0.
  bool keep_hlg = true;     // In mode hdr. Table 12 also allows PQ.

  bool operator==(const Request&) const = default;
};

struct Decision {
  Mode mode = Mode::sdr;
  colour::Transfer transfer = colour::Transfer::sdr;  // These two are of the picture on the link.
  Gamut gamut = Gamut::bt709;
  bool adapts = false;      // Whether we change the picture's light.
  double display_peak = 0;  // In cd/m². 0 in mode receiver.
  double display_black = 0;
  std::vector<std::string> reasons;    // Sentences: why not each better mode, then why this one.
  std::optional<std::string> refusal;  // Why the mode that was asked for is not used.

  bool operator==(const Decision&) const = default;
};

// For an HDR display that states no peak.
inline constexpr double assumed_display_peak = 1000;

Decision choose_mode(const Display& display, const Feed& source, const Request& request = {});

}  // namespace hdrcast::link
