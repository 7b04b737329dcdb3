// Finds what a variant's segments really hold.
#pragma once

#include <filesystem>
#include <map>

#include "cli/io/rewrite.h"
#include "cli/manifest/codec_string.h"

namespace hdrcast::manifest {

struct Segment {
  std::filesystem::path initialisation;  // Empty if it needs none.
  std::filesystem::path media;           // Empty if only the initialisation can be read.

  auto operator<=>(const Segment&) const = default;
};

struct Video {
  // Of pictures with different colours, those that ask most of a display count.
  void add(const Video& other);
  // "SDR", "HLG" or "PQ".
  [[nodiscard]] const char* range() const;
  // Those of HDR Vivid that a manifest may announce.
  [[nodiscard]] std::uint16_t vivid_versions() const {
    return lacks_cuvv ? 0 : content.vivid_versions;
  }

  CodecList codecs;
  // Dolby Vision on top of `codecs`. Empty unless it is known whether the video has any.
  std::optional<CodecList> supplemental;
  codecs::TrackContent content;
  bool alternative_transfer = false;  // It is HLG by SEI 147 only.
  bool has_pictures = false;          // If not, the header alone has spoken.
  bool is_mp4 = false;
  bool lacks_cuvv = false;  // It has HDR Vivid in MP4, but not the box that players go by.
  int width = 0;
  int height = 0;
  std::optional<codecs::FrameRate> frame_rate;
};

// What became of one variant or representation.
struct Outcome {
  std::string name;
  std::optional<Video> video;
  std::string why_not;  // If there is no video.
};

struct Update {
  std::string text;
  std::vector<Outcome> outcomes;
  std::vector<std::string> warnings;
};

class Prober {
 public:
  // A live packager may be writing or deleting any segment, so with `live` damage is no error.
  // `output` is the file that will be written, and may be none of the segments.
  Prober(bool live, std::function<void(double)> progress, std::string output = {})
      : live_(live), progress_(std::move(progress)), output_(std::move(output)) {}

  // Segments that do not exist are left out.
  Outcome probe(std::string name, std::span<const Segment> segments);
  // Forgets the segments that probe() has not been given since the last call.
  void forget_unused();

 private:
  struct Known {
    // The size, and when it and its initialisation segment were written.
    std::tuple<std::uintmax_t, std::filesystem::file_time_type, std::filesystem::file_time_type>
        stamp;
    std::optional<Video> video;
    std::string why_not = "no video is found in it";
    bool used = true;
  };

  const Known& look_at(const Segment& segment, const std::filesystem::path& file);

  bool live_;
  std::function<void(double)> progress_;
  std::string output_;
  std::map<Segment, Known> known_;
};

}  // namespace hdrcast::manifest
