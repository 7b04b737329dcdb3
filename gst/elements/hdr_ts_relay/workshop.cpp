#include "elements/hdr_ts_relay/workshop.h"

#include "hdrmeta/content.h"
#include "media/codec_caps.h"

namespace hdrcast::elements::ts_relay {
namespace {

using common::own;
using common::Ptr;
using ts::Time;
using ts::relay::Trouble;

// Far more than any decoder holds back. Older pictures have been lost.
constexpr std::size_t most_decoding = 256;

// A picture takes its number through the decoder in a meta, since timestamps may be anything.
Ptr<GstBuffer> numbered_buffer(const ts::relay::Job& job, GstCaps* reference) {
  auto buffer = media::coded_buffer(*job.data, job.source.entry_point);
  gst_buffer_add_reference_timestamp_meta(buffer.get(), reference, job.source.number,
                                          GST_CLOCK_TIME_NONE);
  return buffer;
}

std::optional<Time> running_time(const GstSegment& segment, GstClockTime time) {
  guint64 magnitude = 0;
  if (!GST_CLOCK_TIME_IS_VALID(time)) return std::nullopt;
  const int sign = gst_segment_to_running_time_full(&segment, GST_FORMAT_TIME, time, &magnitude);
  return sign == 0 ? std::nullopt : std::optional(sign * Time(magnitude));
}

}  // namespace

Workshop::Workshop(Recipe recipe, std::function<void(ts::relay::Result)> give)
    : recipe_(std::move(recipe)), give_(std::move(give)) {}

void Workshop::work(const ts::relay::Job& job) {
  for (const Time splice : job.splices) {
    const std::scoped_lock lock(schedule_mutex_);
    schedule_.cue(splice);
  }
  // The threads of a newer avdec would carry the damage on into whole pictures.
  if (decoder_ && job.ends_damage) {
    decoder_->drain();
    look_for_failure();
    decoder_.reset();
    decoding_.clear();
  }
  if (has_given_up_ || (!decoder_ && !job.source.entry_point)) return;
  if (!decoder_) {
    coded_caps_ = media::coded_caps_of(job.codec, {});
    decoder_.emplace(
        recipe_.decoder(job.codec, job.rate),
        Chain::Outlets{.sample = [this](Ptr<GstBuffer> frame, GstCaps* caps, const GstSegment&) {
          take_decoded(std::move(frame), caps);
        }});
    rate_ = job.rate;
  }
  decoding_.try_emplace(job.source.number, Picture{job.source, job.formats});
  if (decoding_.size() > most_decoding) decoding_.erase(decoding_.begin());
  decoder_->push(numbered_buffer(job, coded_caps_.get()), coded_caps_.get());
  look_for_failure();
}

// When encoding, the maker stays, since it is what keeps the output's signal steady.
void Workshop::drain() {
  if (decoder_) decoder_->drain();
  if (encoder_) encoder_->drain();
  look_for_failure();
  decoder_.reset();
  encoder_.reset();
  if (!recipe_.plan().encoding) maker_.reset();
  decoding_.clear();
}

void Workshop::take_decoded(Ptr<GstBuffer> frame, GstCaps* decoded_caps) {
  const auto* number = gst_buffer_get_reference_timestamp_meta(frame.get(), nullptr);
  const auto found = decoding_.extract(number ? number->timestamp : UINT64_MAX);
  if (!found) return;
  const auto& [source, formats] = found.mapped();

  auto caps = own(gst_caps_ref(decoded_caps));
  codecs::FrameRate rate{0, 1};
  gst_structure_get_fraction(gst_caps_get_structure(caps.get(), 0), "framerate", &rate.numerator,
                             &rate.denominator);
  if (!codecs::FrameRate::of(rate.numerator, rate.denominator)) {
    rate = rate_;
    caps = own(gst_caps_copy(decoded_caps));
    gst_caps_set_simple(caps.get(), "framerate", GST_TYPE_FRACTION, rate.numerator,
                        rate.denominator, nullptr);
  }
  frame = own(gst_buffer_make_writable(frame.release()));
  GST_BUFFER_DURATION(frame.get()) = rate.period().count();
  if (recipe_.plan().encoding && !schedule(frame.get(), source, rate)) return;

  if (!maker_) {
    maker_.emplace(
        recipe_.maker(formats),
        Chain::Outlets{
            .sample = [this](Ptr<GstBuffer> made, GstCaps* made_caps,
                             const GstSegment&) { take_described(std::move(made), made_caps); },
            .caps = [this] { return encoder_ ? encoder_->input_caps() : nullptr; },
            .key_frame = [this] { owes_key_frame_ = true; },
            .warning = std::bind_front(&Workshop::remark, this)});
  }
  number_ = source.number;
  maker_->push(std::move(frame), caps.get());
}

// False if the picture is not to be encoded.
bool Workshop::schedule(GstBuffer* frame, const ts::relay::Source& source, codecs::FrameRate rate) {
  if (source.expiry && steady_now() > *source.expiry) return false;
  std::unique_lock lock(schedule_mutex_);
  const auto turn = schedule_.admit(source, rate.period());
  lock.unlock();
  if (!turn) return false;
  GST_BUFFER_PTS(frame) = turn->time.count();
  GST_BUFFER_DTS(frame) = GST_CLOCK_TIME_NONE;
  if (turn->is_key) owes_key_frame_ = true;

  // x265enc would lose the pictures that it holds if it were given a new rate.
  if (encoder_ && recipe_.has_own_encoder() && source.entry_point && source.bit_rate != bit_rate_) {
    encoder_->drain();
    encoder_.reset();
  }
  if (!encoder_) {
    bit_rate_ = source.bit_rate;
    encoder_.emplace(
        recipe_.encoder(bit_rate_, rate),
        Chain::Outlets{
            .sample = [this](Ptr<GstBuffer> unit, GstCaps*,
                             const GstSegment& segment) { take_encoded(std::move(unit), segment); },
            .warning = std::bind_front(&Workshop::remark, this)});
  }
  return true;
}

void Workshop::take_described(Ptr<GstBuffer> frame, GstCaps* caps) {
  if (encoder_) {
    encoder_->push(std::move(frame), caps, owes_key_frame_.exchange(false));
    return;
  }
  const metadata::PictureMetadata& content = meta::content_of(frame.get());
  metadata::Messages messages = content.own();
  messages.remove(~content.attached());
  if (messages.begin() != messages.end())
    give_(ts::relay::Description{number_, std::move(messages)});
}

void Workshop::take_encoded(Ptr<GstBuffer> unit, const GstSegment& segment) {
  const auto pts = running_time(segment, GST_BUFFER_PTS(unit.get()));
  if (!pts) return;
  std::unique_lock lock(schedule_mutex_);
  auto picture =
      schedule_.recall(*pts, running_time(segment, GST_BUFFER_DTS(unit.get())).value_or(*pts));
  lock.unlock();
  if (!picture) {
    remark(
        "the encoder gives pictures at times of its own, which are left out. It must keep the "
        "frame rate.");
    return;
  }
  const common::MappedBuffer mapped(unit.get());
  picture->data.assign(mapped.bytes().begin(), mapped.bytes().end());
  picture->entry_point = !GST_BUFFER_FLAG_IS_SET(unit.get(), GST_BUFFER_FLAG_DELTA_UNIT);
  has_encoded_ = true;
  give_(std::move(*picture));
}

void Workshop::remark(std::string text) { give_(Trouble{Trouble::Kind::remark, std::move(text)}); }

void Workshop::look_for_failure() {
  for (const auto& [chain, name] :
       {std::pair{&encoder_, "the encoder"}, std::pair{&maker_, "the analysis"},
        std::pair{&decoder_, "the decoder"}}) {
    const auto reason = *chain ? (*chain)->failure() : std::nullopt;
    if (!reason) continue;
    has_given_up_ = recipe_.plan().encoding && !has_encoded_ && chain != &decoder_;
    give_(Trouble{has_given_up_ ? Trouble::Kind::failure : Trouble::Kind::fault,
                  name + (" has failed: " + *reason) +
                      (has_given_up_ ? ". The video passes as it came."
                                     : ". It starts again at the next key frame.")});
    decoder_.reset();
    chain->reset();
    return;
  }
}

}  // namespace hdrcast::elements::ts_relay
