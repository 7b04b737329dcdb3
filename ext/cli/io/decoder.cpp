#include "cli/io/decoder.h"

#include <fmt/core.h>
#include <gst/app/app.h>

#include "cli/errors.h"
#include "hdrmeta/content.h"
#include "media/codec_caps.h"
#include "media/video_caps.h"

namespace hdrcast::io {
namespace {

using common::own;

// The decoder sees the frame number as its time, in these units, whatever the stream's clock does.
constexpr GstClockTime frame_unit = 40 * GST_MSECOND;
constexpr guint64 samples_ahead = 4;
// Far more than any decoder holds back. Older pictures have been lost.
constexpr std::size_t max_undecoded = 256;

// Before a decoder sets memory aside for a picture that no element would take.
void require_decodable_size(const Picture& picture) {
  constexpr int longest_side = 32768;
  const codecs::VideoFormat& format = picture.unit.format;
  if (std::max(format.width, format.height) <= longest_side) return;
  throw cli::InputError(
      fmt::format("Frame {} is {}x{}, which is past the limit of {} samples a side", picture.frame,
                  format.width, format.height, longest_side));
}

std::string decoder_for(codecs::Id codec) {
  const std::string key = codecs::names_of(codec).key;
  const std::string from_libav = "avdec_" + key;
  for (const std::string& name :
       {codec == codecs::Id::av1 ? std::string("dav1ddec") : from_libav, key + "dec", from_libav}) {
    if (has_element(name.c_str())) return name;
  }
  throw cli::SetupError(std::string("This needs the pictures, but GStreamer has no decoder for ") +
                        name_of(codec) + " here");
}

// With frame threads, GStreamer 1.28's libav decoders may lose a picture near the start of a run.
// 1.22's do not.
std::string options_for_short_runs(const std::string& decoder) {
  return GST_CHECK_VERSION(1, 24, 0) && decoder.starts_with("avdec_") ? " thread-type=slice" : "";
}

// The decoder's caps, with what we know better.
common::Ptr<GstCaps> raw_caps(const GstCaps* decoded, const Track& track, const Picture& picture) {
  auto caps = own(gst_caps_copy(decoded));
  GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
  gst_structure_remove_fields(fields, media::mastering_field, media::light_level_field, nullptr);
  media::describe_light(fields, picture.shown_as,
                        {picture.metadata.mastering, picture.metadata.light_level});
  media::describe_scan(fields, picture.unit.woven);
  const auto [frames, seconds] = frame_rate_of(track, picture.unit);
  gst_structure_set(fields, "framerate", GST_TYPE_FRACTION, frames, seconds, nullptr);
  return caps;
}

}  // namespace

Decoder::Decoder(const Input& input, Selection selection)
    : reader_(open(input)), selection_(std::move(selection)), runs_(plan_runs(input, selection_)) {
  decoder_for(track().codec);
}

std::deque<Decoder::Run> Decoder::plan_runs(const Input& input, const Selection& selection) {
  if (!selection.wanted) return {{0, UINT64_MAX}};
  std::deque<Run> runs;
  PictureReader pictures(input);
  std::uint64_t entry = 0;
  while (const auto picture = pictures.next()) {
    if (selection.last && picture->frame > *selection.last) break;
    if (picture->unit.idr || picture->unit.picture.value().random_access) entry = picture->sample;
    if (!selection.wanted(picture->frame)) continue;
    if (runs.empty() || entry > runs.back().last + 1) runs.push_back({entry, entry});
    // One more, which may be its second field.
    runs.back().last = std::max(runs.back().last, picture->sample + 1);
  }
  return runs;
}

void Decoder::read_sample() {
  Sample sample;
  input_ended_ = !reader_->next(sample);
  if (input_ended_) {
    follower_.finish();
    return;
  }
  const std::uint64_t number = samples_++;
  const PictureFollower::Seen seen = follower_.add(track(), sample);
  if (!seen.layout.length_size) parameter_sets_.follow(sample.data, seen.layout);
  const auto run = std::ranges::lower_bound(runs_, number, {}, &Run::last);
  if (run == runs_.end() || number < run->first || sample.data.empty()) return;
  if (number == run->first && number > 0 && !seen.layout.length_size) {
    std::vector<codecs::Splice> splices;
    parameter_sets_.repeat(seen.layout, splices);
    sample.data = codecs::spliced(sample.data, splices);
  }
  coded_.push_back({number, media::coded_buffer(sample.data, true),
                    media::coded_caps_of(track().codec, track().configuration),
                    seen.shows_picture});
}

void Decoder::take_pictures() {
  while (auto picture = follower_.take()) {
    if (on_picture) on_picture(*picture);
    const auto coded = std::ranges::find(coded_, picture->sample, &Coded::number);
    if (coded == coded_.end()) continue;
    require_decodable_size(*picture);
    coded->awaits_frame = false;
    GST_BUFFER_PTS(coded->buffer.get()) = picture->frame * frame_unit;
    GST_BUFFER_DURATION(coded->buffer.get()) = frame_unit;
    if (!picture->unit.entry_point) {
      GST_BUFFER_FLAG_SET(coded->buffer.get(), GST_BUFFER_FLAG_DELTA_UNIT);
    }
    if (selection_.wanted && !selection_.wanted(picture->frame)) continue;
    if (pictures_.size() >= max_undecoded) pictures_.erase(pictures_.begin());
    pictures_.emplace(picture->frame, std::move(*picture));
  }
}

void Decoder::end_run() {
  runs_.pop_front();
  draining_ = pipeline_.has_value();
  if (pipeline_) gst_app_src_end_of_stream(GST_APP_SRC(pipeline_->element("in")));
}

void Decoder::feed() {
  while (!input_ended_ && (coded_.empty() || coded_.front().awaits_frame)) {
    read_sample();
    take_pictures();
  }
  if (coded_.empty()) {
    end_run();
    return;
  }
  if (!pipeline_) {
    const std::string decoder = decoder_for(track().codec);
    pipeline_.emplace("appsrc name=in format=time max-bytes=0 ! " + decoder +
                      (selection_.wanted ? options_for_short_runs(decoder) : "") +
                      " name=decoder ! appsink name=out sync=false max-buffers=2");
    g_object_set(pipeline_->element("decoder"), "max-errors", -1, nullptr);
    pipeline_->play();
  }
  const Coded coded = std::move(coded_.front());
  coded_.pop_front();
  const auto sample = own(gst_sample_new(coded.buffer.get(), coded.caps.get(), nullptr, nullptr));
  gst_app_src_push_sample(GST_APP_SRC(pipeline_->element("in")), sample.get());
  if (coded.number == runs_.front().last) end_run();
}

std::optional<Frame> Decoder::to_frame(GstSample* decoded) {
  const GstClockTime time = GST_BUFFER_PTS(gst_sample_get_buffer(decoded));
  const auto found = pictures_.find((time + frame_unit / 2) / frame_unit);
  if (!GST_CLOCK_TIME_IS_VALID(time) || found == pictures_.end()) return std::nullopt;
  Picture picture = std::move(found->second);
  pictures_.erase(pictures_.begin(), std::next(found));

  const auto buffer = own(gst_buffer_copy(gst_sample_get_buffer(decoded)));
  GST_BUFFER_PTS(buffer.get()) = std::max<std::int64_t>(picture.pts.count(), 0);
  GST_BUFFER_DURATION(buffer.get()) = picture.duration.count();
  meta::edit(buffer.get()) = picture.metadata;
  const auto caps = raw_caps(gst_sample_get_caps(decoded), track(), picture);
  return Frame{std::move(picture), own(gst_sample_new(buffer.get(), caps.get(), nullptr, nullptr))};
}

std::optional<Frame> Decoder::next() {
  while (pipeline_ || !runs_.empty()) {
    if (!pipeline_) {
      feed();
      continue;
    }
    GstAppSink* sink = GST_APP_SINK(pipeline_->element("out"));
    const bool hungry = !draining_ && gst_app_src_get_current_level_buffers(
                                          GST_APP_SRC(pipeline_->element("in"))) < samples_ahead;
    if (const auto decoded = own(gst_app_sink_try_pull_sample(sink, hungry ? 0 : GST_MSECOND))) {
      if (auto frame = to_frame(decoded.get())) return frame;
      continue;
    }
    pipeline_->poll();
    if (draining_ && gst_app_sink_is_eos(sink)) {
      pipeline_.reset();
      draining_ = false;
    } else if (hungry) {
      feed();
    }
  }
  return std::nullopt;
}

}  // namespace hdrcast::io
