// What inspect prints, for people and as JSON.
#pragma once

#include "cli/io/services.h"
#include "cli/survey/summary.h"
#include "cli/survey/words.h"
#include "core/review/examiner.h"

namespace hdrcast::survey {

struct Overview {
  const std::string& location;
  const io::Track& track;
  const Summary& summary;
  std::vector<std::string> faults;  // The first of the pictures', and those that no picture has.
  bool all_scenes = false;          // Or as many as fit a screen. JSON always has all.
  io::Service service;

  // The bitstream's, completed from the container.
  [[nodiscard]] codecs::VideoFormat video() const;
};

// One for each service.
std::string to_text(std::span<const Overview> overviews);
std::string to_json(std::span<const Overview> overviews, bool one_line);

// One message of a picture, in full.
struct Detail {
  metadata::Kind kind;
  metadata::Standing::Status status = metadata::Standing::Status::own;
  Bytes payload;
  Listing listing;
  Light light;
};

// Those that it carries, readable or not, then those that persist from earlier pictures.
std::vector<Detail> details_of(const io::Picture& picture);

std::string to_text(const io::Picture& picture);
std::string to_json(const io::Picture& picture, bool one_line);

}  // namespace hdrcast::survey
