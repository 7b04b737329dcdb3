// Where rendered frames go.
#pragma once

#include "cli/io/decoder.h"

namespace hdrcast::render {

class Outlet {
 public:
  Outlet() = default;
  Outlet(const Outlet&) = delete;
  Outlet& operator=(const Outlet&) = delete;
  virtual ~Outlet() = default;

  // The format and colorimetry fields of the caps that it takes.
  [[nodiscard]] virtual std::string caps_fields() const = 0;
  virtual void put(const io::Picture& picture, GstSample* rendered) = 0;
  // Gives the files that were written.
  virtual std::vector<std::string> finish() = 0;
};

enum class Range : std::uint8_t { sdr, pq, hlg };

// Whether it has a %d or %04d.
bool has_number_place(const std::string& name);
// `name` may have a %d or %04d for the frame number. With none, `several` puts one before ".png".
// `approve` is given each file's name first, and may throw.
std::unique_ptr<Outlet> make_stills(const std::string& name, bool several, Range range,
                                    std::function<void(const std::string&)> approve);

struct VideoSettings {
  Range range = Range::sdr;
  double crf = 18;
  io::Input source;  // All that it has beside the pictures is kept.
  bool is_excerpt = false;
  bool video_only = false;
};

std::unique_ptr<Outlet> make_video(const std::string& path, const VideoSettings& settings);
// Before a video. Each lone field has half the height of its frame.
std::unique_ptr<Outlet> weaving_fields(std::unique_ptr<Outlet> video);

}  // namespace hdrcast::render
