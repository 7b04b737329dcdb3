// The two reference displays of T/UWA 005.2-1 clause 12.2, each behind a sink that the user names.
#pragma once

#include <mutex>
#include <optional>

#include "cli/grade/clip.h"
#include "cli/io/pipeline.h"

namespace hdrcast::grade {

// Repeats its newest picture at the clip's rate, since a display needs a steady signal. Any thread
// may call.
class Monitor {
 public:
  // `sink` is the end of a launch line. Throws SetupError if it cannot be made or started.
  Monitor(std::string name, const std::string& sink, std::string colorimetry,
          codecs::FrameRate rate);

  [[nodiscard]] const std::string& colorimetry() const { return colorimetry_; }

  // It never waits for the sink.
  void show(GstSample* picture);
  // After the first picture. Throws SetupError if the sink refuses that.
  void require_start();
  // Why it has stopped, if it has. The terminal is told once, and grading goes on.
  std::optional<std::string> fault();

 private:
  // Turns whatever `step` throws into a SetupError that names this monitor.
  void attempt(const auto& step);

  std::string name_;
  std::string colorimetry_;
  std::optional<io::Pipeline> pipeline_;
  std::mutex mutex_;
  std::optional<std::string> fault_;
};

// An empty one is not fed.
struct Sinks {
  std::string source;
  std::string adapted;
};

struct Monitors {
  Monitors(const Sinks& sinks, const Clip& clip);

  [[nodiscard]] bool any() const { return source || adapted; }
  void require_start();
  std::optional<std::string> fault();

  std::optional<Monitor> source;   // In the clip's own PQ or HLG.
  std::optional<Monitor> adapted;  // In PQ.
};

}  // namespace hdrcast::grade
