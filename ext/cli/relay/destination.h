// One place to which the relay sends: an address, a file or the standard output.
#pragma once

#include "common/gst_ptr.h"
#include "files/output_file.h"

namespace hdrcast::relay {

class Destination {
 public:
  // A recording of a live input grows as it is made, from where an earlier run left it. Any other
  // file appears whole.
  Destination(std::string location, bool input_is_live);

  [[nodiscard]] bool is_network() const { return is_network_; }
  // Its last element takes this name.
  [[nodiscard]] std::string launch(const std::string& name) const;
  // Throws UsageError for a malformed address.
  void configure(GstElement* sink) const;
  void commit();

 private:
  void configure_udp(GstElement* sink) const;

  std::string location_;
  bool input_is_live_;
  bool is_network_;
  std::optional<files::OutputFile> file_;
};

}  // namespace hdrcast::relay
