// Runs single frames through elements.
#pragma once

#include "cli/io/pipeline.h"

namespace hdrcast::io {

class Filter {
 public:
  // A launch line, such as "hdr-auto ! video/x-raw,format=RGB". It must give one frame for each,
  // with no delay.
  explicit Filter(const std::string& chain);

  common::Ptr<GstSample> run(GstSample* frame);

  // A named element of the chain.
  [[nodiscard]] GstElement* element(const char* name) const { return pipeline_.element(name); }

 private:
  Pipeline pipeline_;
};

}  // namespace hdrcast::io
