#include "cli/io/decoder.h"

#include <fmt/core.h>

#include "cli/errors.h"
#include "cli/io/ffmpeg/video_decoder.h"
#include "hdrmeta/content.h"
#include "media/codec_caps.h"
#include "media/video_caps.h"

namespace hdrcast::io {
namespace {

using common::own;

// Far more than any decoder holds back. Older pictures have been lost.
constexpr std::size_t max_undecoded = 256;
// After a loss, libavcodec may give even whole pictures in decoding order for a while.
constexpr std::size_t max_early = 8;

// Before a decoder sets memory aside for a picture that no element would take.
void require_decodable_size(const Picture& picture) {
  constexpr int longest_side = 32768;
  const codecs::VideoFormat& format = picture.unit.format;
  if (std::max(format.width, format.height) <= longest_side) return;
  throw cli::InputError(
      fmt::format("Frame {} is {}x{}, which is past the limit of {} samples a side", picture.frame,
                  format.width, format.height, longest_side));
}

bool is_entry(const Picture& picture) {
  return picture.unit.idr || picture.unit.picture.value().random_access;
}

using Decoded = ffmpeg::VideoDecoder::Decoded;

// The container's shape overrules the stream's. A lone field's pixels are twice as high.
void describe_shape(GstStructure* caps, const Track& track, const Picture& picture) {
  codecs::PixelShape shape = track.pixel_shape;
  if (shape == codecs::PixelShape{}) {
    gst_structure_get_fraction(caps, "pixel-aspect-ratio", &shape.width, &shape.height);
  }
  if (is_lone_field(picture.unit.fields))
    shape = codecs::PixelShape::of(shape.width, 2LL * shape.height);
  gst_structure_set(caps, "pixel-aspect-ratio", GST_TYPE_FRACTION, shape.width, shape.height,
                    nullptr);
}

// With what we know better than the decoder.
Frame frame_of(const Decoded& decoded, const Track& track, Picture picture) {
  GstBuffer* buffer = decoded.buffer.get();
  GST_BUFFER_PTS(buffer) = std::max<std::int64_t>(picture.pts.count(), 0);
  GST_BUFFER_DURATION(buffer) = picture.duration.count();
  meta::edit(buffer) = picture.metadata;

  GstStructure* caps = gst_caps_get_structure(decoded.caps.get(), 0);
  const metadata::ColourCodes& colour = picture.shown_as;
  if (colour.matrix != metadata::ColourCodes::unspecified || colour.full_range == true) {
    const std::string known = media::to_string(meta::to_colorimetry(colour));
    gst_structure_set(caps, "colorimetry", G_TYPE_STRING, known.c_str(), nullptr);
  }
  media::describe_light(caps, colour, {picture.metadata.mastering, picture.metadata.light_level});
  gst_structure_set(caps, "interlace-mode", G_TYPE_STRING, "progressive", nullptr);
  media::describe_scan(caps, decoded.scan.value_or(picture.unit.woven));
  describe_shape(caps, track, picture);
  const auto [frames, seconds] = frame_rate_of(track, picture.unit);
  gst_structure_set(caps, "framerate", GST_TYPE_FRACTION, frames, seconds, nullptr);
  return {std::move(picture), own(gst_sample_new(buffer, decoded.caps.get(), nullptr, nullptr))};
}

}  // namespace

Decoder::Decoder(const Input& input, Selection selection)
    : reader_(open(input)), selection_(std::move(selection)), runs_(plan_runs(input, selection_)) {
  start_gstreamer();
  ffmpeg::VideoDecoder::require(track().codec);
}

Decoder::~Decoder() = default;

std::deque<Decoder::Run> Decoder::plan_runs(const Input& input, const Selection& selection) {
  if (!selection.wanted) return {{0, UINT64_MAX}};
  std::deque<Run> runs;
  PictureReader pictures(input, Hidden::given);
  std::uint64_t entry = 0;
  bool was_wanted = false;
  while (const auto picture = pictures.next()) {
    if (selection.last && picture->frame > *selection.last) break;
    if (is_entry(*picture)) entry = picture->sample;
    const bool is_wanted = !picture->hidden && selection.wanted(picture->frame);
    const bool follows_wanted = std::exchange(was_wanted, is_wanted);
    if (!is_wanted) continue;
    // What was passed over may be damaged, so a new decoder takes over wherever one can.
    if (runs.empty() || entry > runs.back().last + (follows_wanted ? 1 : 0)) {
      runs.push_back({entry, entry});
    }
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
  coded_.push_back({.number = number,
                    .data = std::move(sample.data),
                    .codec = track().codec,
                    .record = track().configuration,
                    .awaits_frame = seen.shows_picture});
}

void Decoder::take_pictures() {
  while (auto picture = follower_.take()) {
    if (on_picture) on_picture(*picture);
    if (is_entry(*picture)) first_entry_ = std::min(first_entry_, picture->frame);
    const auto coded = std::ranges::find(coded_, picture->sample, &Coded::number);
    if (coded == coded_.end()) continue;
    require_decodable_size(*picture);
    coded->awaits_frame = false;
    coded->frame = picture->frame;
    if (selection_.wanted && !selection_.wanted(picture->frame)) continue;
    if (pictures_.size() >= max_undecoded) pictures_.erase(pictures_.begin());
    pictures_.emplace(picture->frame, std::move(*picture));
  }
}

void Decoder::end_run() {
  runs_.pop_front();
  if (decoder_) decoder_->end();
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
  const Coded& coded = coded_.front();
  if (!decoder_) {
    decoder_ = std::make_unique<ffmpeg::VideoDecoder>(coded.codec, coded.record);
    set_up_ = {coded.codec, coded.record};
  } else if (set_up_.first != coded.codec || set_up_.second != coded.record) {
    decoder_->end();
    return;
  }
  decoder_->send(coded.data, coded.frame);
  if (coded.number == runs_.front().last) end_run();
  coded_.pop_front();
}

bool Decoder::has_frame_due() const {
  if (decoded_.empty()) return false;
  const bool is_early = !pictures_.empty() && pictures_.begin()->first < decoded_.begin()->first;
  return !is_early || decoded_.size() > max_early || !decoder_;
}

std::optional<Frame> Decoder::next() {
  while (!has_frame_due()) {
    if (!decoder_ && runs_.empty()) return std::nullopt;
    if (const auto decoded = decoder_ ? decoder_->receive() : std::nullopt) {
      if (!decoded->label) continue;
      auto found = pictures_.extract(*decoded->label);
      // H.264 does not mark the pictures whose references lie before the file.
      if (!found || (decoded->may_be_broken && found.key() < first_entry_)) continue;
      decoded_.emplace(found.key(), frame_of(*decoded, track(), std::move(found.mapped())));
    } else if (decoder_ && decoder_->has_ended()) {
      decoder_.reset();
    } else {
      feed();
    }
  }
  auto due = decoded_.extract(decoded_.begin());
  pictures_.erase(pictures_.begin(), pictures_.lower_bound(due.key()));
  return std::move(due.mapped());
}

}  // namespace hdrcast::io
