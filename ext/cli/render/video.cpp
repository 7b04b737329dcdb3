#include <fmt/core.h>
#include <gst/app/app.h>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/remux/remux.h"
#include "cli/io/rewrite.h"
#include "cli/render/outlet.h"
#include "core/base/time.h"
#include "hdrmeta/content.h"
#include "media/video_caps.h"

namespace hdrcast::render {
namespace {

constexpr guint64 frames_ahead = 2;

// Whatever will refuse the output should do so before the long wait.
void require_video_file(const std::string& path, const VideoSettings& settings) {
  const io::remux::Target* target = io::remux::target_named_by(path);
  if (!target) {
    throw cli::UsageError("convert cannot write " + path +
                          ": end the name in .png for stills, or in .mp4, .mkv, .ts or .hevc");
  }
  io::remux::require_codec(*target, codecs::Id::h265);
  std::error_code absent;
  if (std::filesystem::is_other(path, absent)) {
    throw cli::UsageError("convert writes a video to a file, and " + path + " is a pipe or device");
  }
  if (!settings.video_only) io::remux::require_room_for_company(settings.source, *target);
}

// x265 writes out of bounds on pictures smaller than its coding tree unit.
void require_encodable_size(const GstStructure* caps) {
  constexpr int smallest = 64;
  int width = 0;
  int height = 0;
  gst_structure_get(caps, "width", G_TYPE_INT, &width, "height", G_TYPE_INT, &height, nullptr);
  if (std::min(width, height) >= smallest && width % 2 == 0 && height % 2 == 0) return;
  throw cli::UsageError(
      fmt::format("A video of {}x{} cannot be encoded: each side must be even, and at least {}. "
                  "Choose another --width",
                  width, height, smallest));
}

// x265enc would keep its first static metadata, and repeat the parameter sets in the samples. So
// that goes round it in the meta, and sei-insert writes it.
common::Ptr<GstSample> for_encoder(GstSample* rendered, Duration pts, const GstCaps* first) {
  const auto buffer = common::own(gst_buffer_copy(gst_sample_get_buffer(rendered)));
  GST_BUFFER_PTS(buffer.get()) = pts.count();
  const auto caps = common::own(gst_caps_copy(gst_sample_get_caps(rendered)));
  GstStructure* structure = gst_caps_get_structure(caps.get(), 0);
  require_encodable_size(structure);
  metadata::PictureMetadata& metadata = meta::edit(buffer.get());
  metadata = {};
  metadata.mastering = media::mastering_of(structure);
  metadata.light_level = media::light_level_of(structure);
  gst_structure_remove_fields(structure, media::mastering_field, media::light_level_field, nullptr);
  // A new rate would restart it, and the muxer would give its new sets to a picture of the old
  // ones.
  gst_structure_set_value(structure, "framerate",
                          gst_structure_get_value(gst_caps_get_structure(first, 0), "framerate"));
  return common::own(gst_sample_new(buffer.get(), caps.get(), nullptr, nullptr));
}

std::string encoder_for(const VideoSettings& settings) {
  return fmt::format(
      "x265enc speed-preset=fast log-level=none option-string=\"crf={}\" ! h265parse",
      settings.crf);
}

// Encodes to a bare stream with no name, and leaves the container and its signalling to rewrite().
class Video final : public Outlet {
 public:
  Video(const std::string& path, VideoSettings settings)
      : settings_(std::move(settings)),
        companion_{.input = settings_.source,
                   .splices = io::Splices::of(settings_.source),
                   .is_excerpt = settings_.is_excerpt},
        encoded_(path),
        pipeline_("appsrc name=in format=time max-bytes=0 ! " + encoder_for(settings_) +
                  " ! sei-insert ! video/x-h265,stream-format=byte-stream ! filesink name=out") {
    g_object_set(pipeline_.element("out"), "location", encoded_.working_path().c_str(), nullptr);
    pipeline_.play();
  }

  [[nodiscard]] std::string caps_fields() const override {
    if (settings_.range == Range::sdr) return "format=I420,colorimetry=bt709";
    return fmt::format("format=I420_10LE,colorimetry=bt2100-{}",
                       settings_.range == Range::pq ? "pq" : "hlg");
  }

  void put(const io::Picture& picture, GstSample* rendered) override {
    std::vector<Duration>& times = companion_.times;
    const Duration time = companion_.splices.of_video(picture.offset, picture.pts);
    if (!first_caps_) {
      first_caps_ = common::own(gst_caps_ref(gst_sample_get_caps(rendered)));
      period_ = media::duration_of(common::own(gst_buffer_new()).get(),
                                   gst_caps_get_structure(first_caps_.get(), 0));
    }
    gst_app_src_push_sample(
        source(), for_encoder(rendered, std::ssize(times) * period_, first_caps_.get()).get());
    times.push_back(time);
    end_ = std::max(end_, time_sum(time, picture.duration));
    do {
      pipeline_.poll(GST_MSECOND);
    } while (gst_app_src_get_current_level_buffers(source()) > frames_ahead);
  }

  std::vector<std::string> finish() override {
    gst_app_src_end_of_stream(source());
    pipeline_.poll(GST_CLOCK_TIME_NONE);
    const io::Input input{encoded_.working_path()};
    cli::Progress progress("Writing");
    io::Rewrite rewrite{.progress = [&](double done) { progress.show(done); },
                        .video_only = settings_.video_only};
    // A muxer that was given a bare stream may have timed the pictures in decoding order.
    std::ranges::sort(companion_.times);
    companion_.times.push_back(end_);
    rewrite.companion = std::move(companion_);
    if (const auto first = io::PictureReader(input).next()) rewrite.content.add(first->metadata);
    io::rewrite(input, rewrite, encoded_.path());
    return {encoded_.path()};
  }

 private:
  [[nodiscard]] GstAppSrc* source() const { return GST_APP_SRC(pipeline_.element("in")); }

  VideoSettings settings_;
  io::Companion companion_;
  files::OutputFile encoded_;
  io::Pipeline pipeline_;
  common::Ptr<GstCaps> first_caps_;
  Duration period_{};
  Duration end_ = Duration::min();
};

}  // namespace

std::unique_ptr<Outlet> make_video(const std::string& path, const VideoSettings& settings) {
  require_video_file(path, settings);
  return std::make_unique<Video>(path, settings);
}

}  // namespace hdrcast::render
