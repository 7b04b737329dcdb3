// What hdrcast link prints.
#pragma once

#include "core/link/packets.h"

namespace hdrcast::cli {

struct LinkView {
  link::Feed source;
  link::DisplayReading reading;
  link::Decision decision;
  std::optional<link::Packets> packets;
};

std::string to_text(const LinkView& view);
std::string to_json(const LinkView& view);

}  // namespace hdrcast::cli
