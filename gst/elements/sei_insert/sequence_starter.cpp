#include "elements/sei_insert/sequence_starter.h"

#include <gst/video/video.h>

#include "codecs/records.h"

namespace hdrcast::elements::sei_insert {
namespace {

// H.265 table 7-1. The two have the same slice header.
std::vector<codecs::Splice> cra_to_bla(ByteView bytes, const codecs::NalLayout& layout) {
  constexpr int cra = 21;
  constexpr std::uint8_t bla_without_leaders = 18;
  const codecs::NalUnits nals = layout.length_size
                                    ? codecs::split_length_prefixed(bytes, *layout.length_size)
                                    : codecs::split_byte_stream(bytes);
  std::vector<codecs::Splice> splices;
  for (const ByteView nal : nals.units) {
    if (nal.size() < 3 || nal_type_of(codecs::Id::h265, nal) != cra) continue;
    // no_output_of_prior_pics_flag is cleared, or decoders would drop the pictures that they hold.
    const Bytes start{static_cast<std::uint8_t>(bla_without_leaders << 1 | (nal[0] & 1)), nal[1],
                      static_cast<std::uint8_t>(nal[2] & ~0x40)};
    splices.push_back({{static_cast<std::size_t>(nal.data() - bytes.data()), start.size()}, start});
  }
  return splices;
}

}  // namespace

std::vector<codecs::Splice> SequenceStarter::follow(codecs::Id codec, ByteView bytes,
                                                    codecs::AccessUnit& unit, bool relayed) {
  if (!unit.picture) return {};
  metadata::CodedPicture& picture = *unit.picture;
  const bool has_no_leaders = picture.reorder_depth == 0 || picture.order == highest_order_ + 1;
  highest_order_ =
      picture.starts_sequence ? picture.order : std::max(highest_order_, picture.order);
  if (unit.idr || unit.follows_end || relayed) waited_.reset();
  if (!waited_) return {};
  waited_ = std::min(*waited_ + 1, patience);
  if (codec != codecs::Id::h265 || !picture.random_access || !has_no_leaders) return {};
  waited_.reset();
  unit.idr = picture.starts_sequence = true;
  return cra_to_bla(bytes, unit.layout);
}

bool SequenceStarter::ask(GstPad* sink) {
  if (waited_) return false;
  waited_ = 0;
  gst_pad_push_event(sink,
                     gst_video_event_new_upstream_force_key_unit(GST_CLOCK_TIME_NONE, FALSE, 0));
  return true;
}

}  // namespace hdrcast::elements::sei_insert
