// What a container says beside its tracks' samples and their HDR signalling.
#pragma once

#include "cli/io/reader.h"
#include "codecs/pixel_shape.h"

namespace hdrcast::io::remux {

// How the coded picture is to be shown: first transposed, then mirrored.
struct Turn {
  bool transposed = false;
  bool mirrored_x = false;
  bool mirrored_y = false;

  bool operator==(const Turn&) const = default;
};

struct Trimmings {
  codecs::PixelShape pixel_shape;
  std::vector<std::string> left_behind;  // For people: what no other container is given.
  Turn turn;
};

// For the input's chosen video track.
Trimmings trimmings_of(const Input& input);

}  // namespace hdrcast::io::remux
