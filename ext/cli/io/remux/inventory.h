// What a file has beside its samples, in words. What the input's has and the output's lacks is
// lost.
#pragma once

#include "cli/io/ffmpeg/library.h"
#include "cli/io/remux/target.h"

namespace hdrcast::io::remux {

class Inventory {
 public:
  // It leaves out what libavformat writes into such a file, but does not read from it.
  explicit Inventory(const Target& target) : target_(&target) {}

  void add(std::string thing) { things_.push_back(std::move(thing)); }
  void add_tags(const AVFormatContext& file);
  void add_chapters(std::size_t count);
  void add_attachment(const AVStream& stream);
  // Its language, title and flags.
  void add_labels(const AVStream& stream, const std::string& track);
  void add_dolby_vision(const AVStream& stream);
  void add_geometry(const Track& track);

  [[nodiscard]] std::vector<std::string> missing_from(const Inventory& other) const;

 private:
  const Target* target_;
  std::vector<std::string> things_;
};

}  // namespace hdrcast::io::remux
