// Small SDR pictures, as hdr-auto shows the stream on an SDR display.
#pragma once

#include <optional>

#include "cli/io/filter.h"
#include "cli/io/turn.h"

namespace hdrcast::report {

class Thumbnailer {
 public:
  explicit Thumbnailer(io::Turn turn) : turn_(turn) {}

  // A data: address. All have the shape of the first. Throws SetupError if an element is missing.
  std::string address_of(GstSample* frame);

 private:
  void start(GstSample* first);

  io::Turn turn_;
  std::optional<io::Filter> shrinker_;
  std::optional<io::Filter> encoder_;
  std::string media_type_;
};

}  // namespace hdrcast::report
