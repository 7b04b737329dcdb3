#include "elements/hdr_analyze/converter.h"

#include <stdexcept>

#include "common/raw_picture.h"
#include "common/video_frame.h"
#include "core/adapt/conversion.h"

namespace hdrcast::elements::hdr_analyze {
namespace {

using common::own;

Converter::Side copy_of(const Converter::Side& side) {
  return {own(gst_caps_ref(side.caps.get())), side.info, side.signal};
}

}  // namespace

bool Converter::is_needed(const Side& from, const Side& to) {
  const bool subsampled = GST_VIDEO_FORMAT_INFO_W_SUB(to.info.finfo, 1) > 0;
  return from.signal != to.signal || from.info.finfo != to.info.finfo ||
         (subsampled && common::siting_of(from.info, from.caps.get()) !=
                            common::siting_of(to.info, to.caps.get()));
}

Converter::Converter(const Side& from, const Side& to)
    : from_(copy_of(from)), to_(copy_of(to)), pool_(gst_video_buffer_pool_new()) {
  GstStructure* config = gst_buffer_pool_get_config(pool_.get());
  gst_buffer_pool_config_set_params(config, to_.caps.get(), static_cast<guint>(to_.info.size), 0,
                                    0);
  gst_buffer_pool_set_config(pool_.get(), config);
  gst_buffer_pool_set_active(pool_.get(), TRUE);
  renderer_.set_dither(true);
}

common::Ptr<GstBuffer> Converter::new_buffer() {
  GstBuffer* buffer = nullptr;
  if (gst_buffer_pool_acquire_buffer(pool_.get(), &buffer, nullptr) != GST_FLOW_OK) {
    throw std::runtime_error("There is no memory for a converted picture.");
  }
  return own(buffer);
}

bool Converter::convert(GstBuffer* source, GstBuffer* target, pixel::Backend backend,
                        pixel::ChromaRate rate, int threads) {
  const metadata::PictureMetadata picture = common::valid_metadata(source, from_.fields()).picture;
  const metadata::StaticMetadata stated{picture.mastering, picture.light_level};
  if (const std::pair wanted(stated, backend); prepared_for_ != wanted) {
    renderer_.prepare(adapt::conversion::make_plan(from_.signal, stated, to_.signal, {}), backend);
    prepared_for_ = wanted;
  }
  renderer_.set_chroma_rate(rate);
  bool converted = false;
  from_.with_frame(source, GST_MAP_READ, [&](const GstVideoFrame& in) {
    converted = to_.with_frame(target, GST_MAP_WRITE, [&](const GstVideoFrame& out) {
      renderer_.render(common::source_frame(in, from_.info, from_.caps.get()),
                       common::target_frame(out, from_.info, to_.caps.get()), threads);
    });
  });
  return converted;
}

}  // namespace hdrcast::elements::hdr_analyze
