// A pipeline around hdr-ts-relay, from one input to its destinations.
#pragma once

#include <deque>

#include "cli/io/pipeline.h"
#include "cli/io/streams/live.h"
#include "cli/relay/destination.h"

namespace hdrcast::relay {

// A field of the element's `stats`.
struct Figure {
  std::string name;
  double value = 0;
};

class Session {
 public:
  // The input may also be a pipe, or "-" for the standard input.
  Session(io::Input input, const std::vector<std::string>& outputs);

  // For its properties, before run().
  [[nodiscard]] GstElement* element() const { return pipeline_->element("relay"); }
  // Until the input ends, or the user asks to stop and all that is held has gone out.
  void run();
  // Any thread may ask.
  [[nodiscard]] std::vector<Figure> figures() const;

 private:
  [[nodiscard]] std::string launch() const;
  void feed();

  io::Input input_;
  bool is_file_;
  std::deque<Destination> destinations_;
  std::optional<io::Pipeline> pipeline_;
};

}  // namespace hdrcast::relay
