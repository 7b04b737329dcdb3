#include "codecs/stream_reader.h"

#include "core/metadata/syntax.h"

namespace hdrcast::codecs {
namespace {

metadata::Messages read_dynamic(const std::vector<metadata::SeiMessage>& sei,
                                const std::optional<metadata::MasteringDisplay>& mastering,
                                std::span<std::any> memories, std::vector<std::string>& faults) {
  metadata::Messages own;
  for (const metadata::SeiMessage& message : sei) {
    if (message.missing > 0 || message.type != metadata::SeiType::registered_user_data) continue;
    try {
      if (auto dynamic = metadata::read_message(message.payload, mastering)) {
        const metadata::Format format = dynamic->kind.format;
        own.add(syntax_of(format).completed(dynamic, memories[index_of(format)]));
      }
    } catch (const syntax::Error& error) {
      faults.emplace_back(error.what());
    }
  }
  return own;
}

}  // namespace

StreamReader::Result StreamReader::read(const AccessUnit& unit, Duration duration,
                                        std::optional<Duration> timestamp) {
  Result result;
  const bool out_of_order = unit.picture && !unit.picture->starts_sequence &&
                            !unit.picture->second_field && !timeline_.fits(*unit.picture);
  order_broke_ = (order_broke_ || out_of_order) && !unit.idr;
  result.steps_back = unit.picture && unit.entry_point && std::exchange(order_broke_, false);
  // Static metadata first, in whatever order it came: reading SL-HDR can depend on it.
  const SequenceMetadata& statics =
      statics_.follow(unit, result.faults, !(out_of_order && unit.entry_point));
  metadata::Messages own = read_dynamic(unit.sei, statics.mastering, memories_, result.faults);
  add_framing_faults(unit, result.faults);

  std::shared_ptr<const metadata::SharedStandings> slot;
  if (auto picture = unit.picture) {
    picture->thinned = statics.thinned.value_or(false);
    picture->ended = statics_.programme().ended();
    slot = timeline_.add(*picture, own, duration, timestamp);
  }
  result.metadata = metadata::PictureMetadata(std::move(own), std::move(slot));
  result.metadata.mastering = statics.mastering;
  result.metadata.light_level = statics.light_level;
  result.metadata.source = unit.fingerprint;
  result.metadata.programme = statics_.programme().number();
  result.outdated = statics_.outdated();
  result.metadata.colour = statics_.colour();
  result.alternative_transfer = statics.preferred_transfer.has_value();
  return result;
}

}  // namespace hdrcast::codecs
