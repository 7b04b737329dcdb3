#include "matroska/element/picture_source.h"

#include "common/codec_caps.h"
#include "common/video_caps.h"
#include "hdrmeta/content.h"

namespace hdrcast::matroska {
namespace {

using common::own;
using common::Ptr;
using metadata::ColourCodes;
using metadata::SeiType;

constexpr ColourCodes bt2100_pq{9, ColourCodes::pq, 9, false};

void set_text(GstStructure* caps, const char* field, const std::string& text) {
  gst_structure_set(caps, field, G_TYPE_STRING, text.c_str(), nullptr);
}

void describe_shape(GstStructure* caps, const VideoTrack& track) {
  const auto rate = track.frame_rate.value_or(codecs::FrameRate{0, 1});
  gst_structure_set(caps, "framerate", GST_TYPE_FRACTION, rate.numerator, rate.denominator,
                    nullptr);
  if (track.width == 0 || track.height == 0) return;
  gst_structure_set(caps, "width", G_TYPE_INT, track.width, "height", G_TYPE_INT, track.height,
                    nullptr);
  int across = 1;
  int down = 1;
  if (gst_util_fraction_multiply(track.display_width, track.display_height, track.height,
                                 track.width, &across, &down)) {
    gst_structure_set(caps, "pixel-aspect-ratio", GST_TYPE_FRACTION, across, down, nullptr);
  }
}

}  // namespace

codecs::StreamReader::Result PictureSource::read_metadata(const Frame& frame) {
  const Colour& stated = document_.track.colour;
  codecs::AccessUnit unit = codec_->read(frame.data);
  at_start_ = at_start_ || unit.idr;
  // SL-HDR may need it to be read, and VP9 has only the container's (TS 103 433-1 K.3).
  if (stated.statics.mastering && document_.track.codec == codecs::Id::vp9) {
    unit.sei.insert(unit.sei.begin(),
                    {SeiType::mastering_display, write(*stated.statics.mastering)});
  }
  for (const Bytes& message : frame.additions) {
    unit.sei.push_back({SeiType::registered_user_data, message});
  }
  auto result = stream_.read(unit, frame.duration.value_or(codecs::FrameRate{}.period()));

  metadata::PictureMetadata& metadata = result.metadata;
  if (!metadata.mastering) metadata.mastering = stated.statics.mastering;
  if (!metadata.light_level) metadata.light_level = stated.statics.light_level;
  if (metadata.colour.transfer == ColourCodes::unspecified) metadata.colour = stated.codes;
  // VP9 names no transfer, and files leave the Colour out. These two formats are only for PQ.
  if (metadata.colour.transfer == ColourCodes::unspecified) {
    assumes_pq_ = assumes_pq_ || metadata.own().find(metadata::Format::hdr10plus) ||
                  metadata.own().find(metadata::Format::st2094_10);
    if (assumes_pq_) metadata.colour = bt2100_pq;
  }
  return result;
}

Ptr<GstCaps> PictureSource::caps_for(const metadata::PictureMetadata& metadata) const {
  const VideoTrack& track = document_.track;
  auto caps = common::coded_caps_of(track.codec, track.configuration);
  GstStructure* structure = gst_caps_get_structure(caps.get(), 0);
  describe_shape(structure, track);
  if (metadata.colour.transfer != ColourCodes::unspecified) {
    ColourCodes codes = metadata.colour;
    codes.full_range = codes.full_range.value_or(false);
    set_text(structure, "colorimetry", common::to_string(meta::to_colorimetry(codes)));
  }
  if (metadata.mastering) {
    set_text(structure, common::mastering_field, common::to_string(*metadata.mastering));
  }
  if (metadata.light_level) {
    set_text(structure, common::light_level_field, common::to_string(*metadata.light_level));
  }
  common::announce_formats(structure, metadata.formats());
  return caps;
}

Ptr<GstBuffer> PictureSource::buffer_for(const Frame& frame) const {
  auto buffer =
      own(frame.data.empty() ? gst_buffer_new()
                             : gst_buffer_new_memdup(frame.data.data(), frame.data.size()));
  buffer->pts = std::max(frame.pts - origin_, Duration{}).count();
  if (frame.duration) buffer->duration = frame.duration->count();
  if (!frame.key) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DELTA_UNIT);
  if (frame.pts < origin_) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DECODE_ONLY);
  return buffer;
}

std::optional<PictureSource::Picture> PictureSource::next() {
  const auto frame = frames_.next();
  if (!frame) return std::nullopt;
  auto result = read_metadata(*frame);
  Picture picture{buffer_for(*frame), nullptr, std::move(result.faults), assumes_pq_};
  // New caps reset the decoder, which loses nothing only where a sequence starts.
  if (std::exchange(at_start_, false)) picture.caps = caps_for(result.metadata);
  meta::edit(picture.buffer.get()) = std::move(result.metadata);
  return picture;
}

Duration PictureSource::seek(Duration time) {
  codec_->restart();
  stream_.timeline() = {};
  at_start_ = true;
  const Duration target = origin_ + std::min(time, Duration::max() - origin_);
  return std::max(frames_.seek(target).value_or(origin_) - origin_, Duration{});
}

}  // namespace hdrcast::matroska
