// Reads all that the user has chosen of an input, which by default is all there is: each service of
// a transport stream in one pass, or each video track of another file in turn.
#pragma once

#include <functional>

#include "cli/io/reader.h"

namespace hdrcast::ts {
struct Lapse;
}

namespace hdrcast::io {

// A service with two video tracks counts as two.
struct Service {
  enum class State : std::uint8_t {
    watched,
    no_video,  // Radio, or data.
    unread,    // It has video that cannot be read.
    left,      // The tables no longer list it, or its video.
  };

  bool operator==(const Service&) const = default;
  // As in "service 2 (Shop)" or "video track 1". It may hold text from the stream.
  [[nodiscard]] std::string title() const;

  std::optional<std::uint16_t> id;  // Empty outside transport streams, and until their tables come.
  std::string name;                 // From the SDT, in UTF-8.
  std::int64_t track = 0;           // Within the service, or else the file.
  State state = State::watched;
  std::string reason;  // For any other state, in lower case.
};

// Services are numbered from 0 as they are found, and there is always a first.
struct ServiceOutlets {
  // Before all else of it, and when it changes.
  std::function<void(std::size_t, const Service&)> service;
  // In decoding order.
  std::function<void(std::size_t, const Track&, const Sample&)> sample;
  // What concerns the whole multiplex is told of each service.
  std::function<void(std::size_t, const ts::Lapse&)> lapse;
  // With the track as it last stood, and why it could not be followed to its end, or nothing.
  std::function<void(std::size_t, const Track&, const std::string& dead_end)> end;
  std::function<void(double)> progress;
};

class LiveSource;

// `live` is the source of a live input, and else null. Throws InputError for a file with no video.
void read_services(const Input& input, LiveSource* live, const ServiceOutlets& outlets);

}  // namespace hdrcast::io
