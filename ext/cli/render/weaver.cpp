// H.265 may code each field as a picture of its own. A video gets them as interlaced frames.
#include "cli/io/mapped_frame.h"
#include "cli/render/outlet.h"
#include "media/codec_caps.h"

namespace hdrcast::render {
namespace {

using codecs::Fields;
using common::own;

void copy_rows(const io::MappedFrame& field, const io::MappedFrame& frame, int first_row) {
  const GstVideoInfo& info = frame.info();
  for (unsigned plane = 0; plane < info.finfo->n_planes; ++plane) {
    const int size = GST_VIDEO_INFO_COMP_WIDTH(&info, plane) * info.finfo->pixel_stride[plane];
    for (int y = first_row; y < GST_VIDEO_INFO_COMP_HEIGHT(&info, plane); y += 2) {
      std::copy_n(field.pixel(plane, 0, y / 2), size, frame.pixel(plane, 0, y));
    }
  }
}

common::Ptr<GstSample> woven(GstSample* first, GstSample* second, bool top_first) {
  const io::MappedFrame early(first);
  const GstVideoInfo& field = early.info();
  const auto caps = own(gst_caps_copy(gst_sample_get_caps(first)));
  gst_caps_set_simple(caps.get(), "height", G_TYPE_INT, 2 * field.height, "pixel-aspect-ratio",
                      GST_TYPE_FRACTION, 2 * field.par_n, field.par_d, "framerate",
                      GST_TYPE_FRACTION, field.fps_n, 2 * field.fps_d, nullptr);
  media::describe_scan(
      gst_caps_get_structure(caps.get(), 0),
      top_first ? codecs::Scan::top_field_first : codecs::Scan::bottom_field_first);
  GstVideoInfo info;
  gst_video_info_from_caps(&info, caps.get());
  const auto buffer = own(gst_buffer_new_allocate(nullptr, info.size, nullptr));
  {
    const io::MappedFrame frame(caps.get(), buffer.get(), GST_MAP_WRITE);
    copy_rows(early, frame, top_first ? 0 : 1);
    copy_rows(io::MappedFrame(second), frame, top_first ? 1 : 0);
  }
  return own(gst_sample_new(buffer.get(), caps.get(), nullptr, nullptr));
}

class Weaver final : public Outlet {
 public:
  explicit Weaver(std::unique_ptr<Outlet> video) : video_(std::move(video)) {}

  [[nodiscard]] std::string caps_fields() const override { return video_->caps_fields(); }

  void put(const io::Picture& picture, GstSample* rendered) override {
    const Fields fields = picture.unit.fields;
    if (first_ && is_lone_field(fields) && fields != picture_.unit.fields) {
      picture_.duration += picture.duration;
      put_frame(rendered);
      return;
    }
    if (first_) put_frame(first_.get());  // It has no partner.
    if (is_lone_field(fields)) {
      picture_ = picture;
      first_ = own(gst_sample_ref(rendered));
    } else {
      video_->put(picture, rendered);
    }
  }

  std::vector<std::string> finish() override {
    if (first_) put_frame(first_.get());
    return video_->finish();
  }

 private:
  void put_frame(GstSample* second) {
    video_->put(picture_,
                woven(first_.get(), second, picture_.unit.fields == Fields::top_alone).get());
    first_.reset();
  }

  std::unique_ptr<Outlet> video_;
  io::Picture picture_;
  common::Ptr<GstSample> first_;
};

}  // namespace

std::unique_ptr<Outlet> weaving_fields(std::unique_ptr<Outlet> video) {
  return std::make_unique<Weaver>(std::move(video));
}

}  // namespace hdrcast::render
