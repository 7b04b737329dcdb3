// Small SDR pictures, as hdr-auto shows the stream on an SDR display.
#pragma once

#include <optional>

#include "cli/io/filter.h"

namespace hdrcast::report {

class Thumbnailer {
 public:
  // A data: address. All have the shape of the first. Throws SetupError if an element is missing.
  std::string address_of(GstSample* frame);

 private:
  void start(GstSample* first);

  std::optional<io::Filter> filter_;
  std::string media_type_;
};

}  // namespace hdrcast::report
