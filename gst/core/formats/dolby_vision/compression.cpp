#include "core/formats/dolby_vision/compression.h"

#include <algorithm>

#include "core/formats/dolby_vision/profiles.h"

namespace hdrcast::dolby_vision {
namespace {

constexpr std::array lasting_levels{6, 10, 32, 254, 255};

void fill_in(DisplayData& data, const DisplayData& full) {
  data.colour = full.colour;
  for (std::size_t i = 0; i < data.lists.size(); ++i) {
    const std::vector<dm::Block> own = data.lists[i];
    std::ranges::copy_if(full.lists[i], std::back_inserter(data.lists[i]),
                         [&](const dm::Block& block) {
                           return std::ranges::count(lasting_levels, level_of(block)) > 0 &&
                                  std::ranges::count(own, level_of(block), dm::level_of) == 0;
                         });
    std::ranges::stable_sort(data.lists[i], {}, dm::level_of);
  }
}

}  // namespace

metadata::MessagePtr Expander::follow(const metadata::MessagePtr& message) {
  const Rpu& sent = message->get<Rpu>();
  if (!sent.understood) return message;
  const bool lacks_display = sent.display && sent.header.dm_compression != 0;
  if (!sent.prev_vdr_rpu_id) mappings_.at(sent.mapping.vdr_rpu_id) = message;
  if (sent.display && !lacks_display) display_ = message;
  if (!sent.is_abridged()) return message;

  const metadata::MessagePtr mapped =
      sent.prev_vdr_rpu_id ? mappings_.at(*sent.prev_vdr_rpu_id) : message;
  if (!mapped || (lacks_display && !display_)) return message;
  Rpu whole = sent;
  // The header says how the mapping's numbers are coded.
  whole.header = mapped->get<Rpu>().header;
  whole.header.dm_compression = 0;
  whole.prev_vdr_rpu_id.reset();
  whole.mapping = mapped->get<Rpu>().mapping;
  if (lacks_display) fill_in(whole.display.value(), display_->get<Rpu>().display.value());
  try {
    // Read back, since the two together may be past a limit.
    metadata::Message expanded =
        *metadata::read_message(write(std::move(whole), syntax::Strictness::lenient));
    expanded.abridged = message->payload;
    return std::make_shared<const metadata::Message>(std::move(expanded));
  } catch (const syntax::Error&) {
    return message;
  }
}

}  // namespace hdrcast::dolby_vision
