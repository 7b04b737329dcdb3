#include "json/elements/display_order.h"

#include <algorithm>

#include "hdrmeta/content.h"
#include "media/codec_caps.h"
#include "media/video_caps.h"

namespace hdrcast::json {

bool DisplayOrder::set_caps(GstCaps* caps) {
  const GstStructure* structure = gst_caps_get_structure(caps, 0);
  const auto id = codecs::id_of_media_type(gst_structure_get_name(structure));
  if (std::exchange(codec_id_, id) != id) {
    drain();
    codec_ = id ? codecs::make_codec(*id) : nullptr;
  }
  caps_.reset();
  if (id && !media::configure(*codec_, *id, structure)) return false;
  caps_ = common::own(gst_caps_ref(caps));
  return true;
}

const GstStructure* DisplayOrder::caps() const {
  return caps_ ? gst_caps_get_structure(caps_.get(), 0) : nullptr;
}

std::shared_ptr<Picture> DisplayOrder::add(GstBuffer* buffer) {
  auto picture = std::make_shared<Picture>(Picture{.metadata = meta::content_of(buffer),
                                                   .pts = media::timestamp_of(buffer),
                                                   .duration = media::duration_of(buffer, caps())});
  if (!codec_) return settled_.emplace_back(std::move(picture));

  const bool keyframe = !GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT);
  if (keyframe && GST_BUFFER_IS_DISCONT(buffer)) drain();
  picture->unit = codec_->read(common::MappedBuffer(buffer).bytes());
  auto found = reader_.read(picture->unit, picture->duration).metadata;
  const auto& coded = picture->unit.picture;
  picture->shown = coded && coded->shown && !coded->second_field;
  if (picture->shown) waiting_.push_back({found.slot(), picture});
  if (!meta::find(buffer)) picture->metadata = std::move(found);
  settle();
  return picture;
}

void DisplayOrder::drain() {
  reader_.timeline().end_sequence();
  settle();
}

void DisplayOrder::restart() {
  if (codec_) codec_->restart();
  reader_.timeline() = {};
  waiting_.clear();
}

void DisplayOrder::settle() {
  for (const metadata::OutputPicture& output : reader_.timeline().take_settled()) {
    const auto waiting = std::ranges::find(waiting_, output.slot.get(), &Waiting::slot);
    if (waiting == waiting_.end()) continue;
    settled_.push_back(std::move(waiting->picture));
    waiting_.erase(waiting);
  }
}

}  // namespace hdrcast::json
