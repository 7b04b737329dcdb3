// A pipeline around hdr-ts-relay, from one input to its destinations.
#pragma once

#include <deque>
#include <map>

#include "cli/io/pipeline.h"
#include "cli/io/streams/live.h"
#include "cli/relay/destination.h"

namespace hdrcast::relay {

// The element's `stats`.
using Figures = std::map<std::string, double, std::less<>>;

// Those of them that tell what has become of a picture.
struct Outcome {
  const char* name;
  const char* words;
};

inline constexpr auto outcomes = std::to_array<Outcome>({{"described", "with their own metadata"},
                                                         {"held", "with an earlier picture's"},
                                                         {"missed", "not analysed"},
                                                         {"no-room", "with no room for metadata"},
                                                         {"encoded", "encoded anew"},
                                                         {"dropped", "dropped"}});

class Session {
 public:
  // The input may also be a pipe, or "-" for the standard input.
  Session(io::Input input, const std::vector<std::string>& outputs, bool with_tap);

  // For its properties, before run().
  [[nodiscard]] GstElement* element() const { return pipeline_->element("relay"); }
  // An appsink with a copy of the output.
  [[nodiscard]] GstElement* tap() const { return pipeline_->element("tap"); }
  // Until the input ends, or the user asks to stop and all that is held has gone out.
  void run();
  // Any thread may ask.
  [[nodiscard]] Figures figures() const;

 private:
  [[nodiscard]] std::string launch(bool with_tap) const;
  void feed();

  io::Input input_;
  bool is_file_;
  files::Descriptor pipe_;
  std::deque<Destination> destinations_;
  std::unique_ptr<io::Pipeline> pipeline_;
};

}  // namespace hdrcast::relay
