// The options that name a conversion, which are properties of hdr-convert.
#pragma once

#include <gst/gst.h>

#include "cli/command.h"

namespace hdrcast::render {

class Look {
 public:
  // They point into this object.
  std::vector<cli::Parameter> parameters();

  [[nodiscard]] bool is_given() const { return !method_.empty() || !lut_.empty() || sdr_white_; }
  [[nodiscard]] const std::string& lut() const { return lut_; }
  // Throws if the options contradict each other, or if the table cannot be read.
  void check() const;
  // Sets those that are given.
  void set_on(GstElement* converter) const;

 private:
  std::optional<double> sdr_white_;
  std::string method_;
  std::optional<double> crosstalk_;
  std::string lut_;
  std::string lut_range_;
};

}  // namespace hdrcast::render
