#include "containers/sdi/receiver.h"

#include <algorithm>

#include "codecs/static_follower.h"
#include "containers/sdi/packets.h"

namespace hdrcast::sdi {

metadata::PictureMetadata Receiver::read(std::span<const Bytes> packets, Duration duration,
                                         std::vector<std::string>& faults) {
  const std::vector<Frame> frames = unpack(packets, faults);
  std::vector<metadata::SeiMessage> sei;
  for (const Frame& frame : frames) {
    try {
      if (auto message = frame.message()) sei.push_back(std::move(*message));
    } catch (const syntax::Error& error) {
      faults.emplace_back(error.what());
    }
  }
  const codecs::SequenceMetadata sent = codecs::read_static(sei, faults);
  const auto& mastering = mastering_.follow(sent.mastering, duration);

  metadata::Messages own;
  for (const metadata::SeiMessage& message : sei) {
    if (message.type != metadata::SeiType::registered_user_data) continue;
    try {
      auto dynamic = metadata::read_message(message.payload, mastering);
      if (!dynamic) throw syntax::Error("ST 2108-1: a frame has T.35 data of no known format");
      own.add(std::move(dynamic));
    } catch (const syntax::Error& error) {
      faults.emplace_back(error.what());
    }
  }

  // ST 2094-10 lasts to the end of a coded sequence, which SDI does not have. It comes with every
  // picture, so its lack is the only sign that the source has changed.
  const bool has_st2094_10 = std::ranges::count(frames, FrameType::st2094_10, &Frame::type) > 0;
  const bool ended = std::exchange(had_st2094_10_, has_st2094_10) && !has_st2094_10;
  auto slot = timeline_.add({.order = ++order_, .starts_sequence = ended}, own, duration);

  metadata::PictureMetadata metadata(std::move(own), std::move(slot));
  metadata.mastering = mastering;
  metadata.light_level = light_level_.follow(sent.light_level, duration);
  return metadata;
}

}  // namespace hdrcast::sdi
