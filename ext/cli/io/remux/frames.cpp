#include "cli/io/remux/frames.h"

#include <fmt/format.h>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/streams/elementary.h"
#include "codecs/av1/obu.h"
#include "codecs/framer.h"
#include "codecs/records.h"
#include "core/base/big_endian.h"
#include "core/base/time.h"
#include "core/base/walker.h"

namespace hdrcast::io::remux {
namespace {

namespace av1 = codecs::av1;
using codecs::Id;

// A stream has a temporal delimiter before each unit and a size in each OBU. A file's samples have
// no delimiter.
Bytes reframe_av1(ByteView unit, bool is_stream) {
  const av1::Obus obus = av1::split_obus(unit);
  Bytes bytes = is_stream ? av1::write_obu(av1::ObuType::temporal_delimiter, {}, {}) : Bytes();
  for (const av1::Obu& obu : obus.units) {
    if (obu.type == av1::ObuType::temporal_delimiter) continue;
    if (obu.payload_size) {
      append_bytes(bytes, unit.subspan(obu.extent.offset, obu.extent.size));
    } else {
      append_bytes(bytes, av1::write_obu(obu.type, obu.extension, obu.payload));
    }
  }
  append_bytes(bytes, unit.subspan(obus.end()));
  return bytes;
}

}  // namespace

Frames::Frames(const Input& input, Outline outline, SampleEdit edit, const Target& target,
               Retiming retiming)
    : name_(input.location),
      reader_(open(input)),
      outline_(std::move(outline)),
      edit_(std::move(edit)),
      retiming_(std::move(retiming)),
      target_(&target),
      is_stream_(target.container == Container::elementary ||
                 target.container == Container::transport_stream),
      pacer_(outline_.reorder_depth) {
  if (outline_.track.has_cuts && target.muxer) {
    throw cli::UsageError(
        fmt::format("The edit list of {} cuts pictures out of its middle, which no copy into {} "
                    "can do. Keep its container and all its tracks, or use hdrcast convert",
                    name_, target.name));
  }
  if (!is_stream_) choose_record();
}

// Parameter sets that never change move into the record, which every player takes.
void Frames::choose_record() {
  const Track& track = outline_.track;
  if (track.codec == Id::av1) {
    record_ = track.configuration.empty() ? outline_.av1_record : track.configuration;
  }
  if (!codecs::has_nal_units(track.codec)) return;
  // Mere repeats would make the track hev1 or avc3, which Apple's players refuse.
  const bool drops_repeats =
      target_->container == Container::mp4 && outline_.has_sets_in_samples && !outline_.sets_change;
  keeps_framing_ = !track.configuration.empty() && !outline_.record_changes && !drops_repeats;
  if (keeps_framing_) {
    record_ = track.configuration;
    has_sets_in_frames_ = outline_.has_sets_in_samples;
    return;
  }
  has_sets_in_frames_ = outline_.sets_change;
  try {
    record_ = codecs::make_record(track.codec, outline_.parameter_sets, outline_.format,
                                  !has_sets_in_frames_);
  } catch (const syntax::Error& error) {
    throw cli::InputError(
        fmt::format("{} cannot be put into {}: {}", name_, target_->name, error.what()));
  }
}

std::optional<Frames::Frame> Frames::next() {
  // The last to wait may yet gain its second field.
  while (!ended_ && (waiting_.size() < 2 || !pacer_.is_ready())) read_sample();
  if (waiting_.empty()) return std::nullopt;
  return take();
}

void Frames::read_sample() {
  Sample sample;
  ended_ = !reader_->next(sample);
  if (ended_) {
    pacer_.finish();
    report_damage();
    return;
  }
  const Track& track = reader_->track();
  if (edit_) edit_(track, sample);
  const bool has_nals = codecs::has_nal_units(track.codec);
  if (has_nals || target_->container != Container::matroska) require_no_additions(track, sample);
  has_additions_ |= !sample.additions.empty();

  const codecs::AccessUnit unit = codec_.of(track).read_head(sample.data);
  const std::uint64_t number = samples_++;
  if (number < outline_.first_needed || number > outline_.last_needed) return;
  has_picture_ |= unit.picture.has_value();
  // No decoder can use slices that came before their parameter sets, and in a file with a record
  // it would try to.
  const bool is_useless =
      has_nals && !is_stream_ && !keeps_framing_ && (!has_picture_ || !unit.fingerprint);
  Bytes data = is_useless ? Bytes() : reframe(sample, unit);
  if (data.empty()) {
    ++left_out_;
    return;
  }
  const bool completes_last =
      unit.picture ? unit.picture->second_field : !sample.pts && !unit.fingerprint;
  if (has_nals && completes_last && !waiting_.empty() &&
      waiting_.back().frame.data.size() < codecs::Framer::max_unit_size) {
    Waiting& last = waiting_.back();
    last.frame.data.insert(last.frame.data.end(), data.begin(), data.end());
    if (last.duration && sample.duration) {
      last.duration = time_sum(*last.duration, *sample.duration);
    }
    return;
  }
  if (unit.picture) ++pictures_;
  if (sample.hidden) ++hidden_;
  if (outline_.dts_goes_back) sample.dts.reset();
  for (std::optional<Duration>* time : {&sample.pts, &sample.dts}) {
    if (*time) *time = outline_.splices.of_video(sample.offset, **time);
  }
  pacer_.add(unit.picture, unit.picture ? frame_rate_of(track, unit) : outline_.rate, sample.pts);
  waiting_.push_back({{.data = std::move(data), .entry_point = unit.entry_point},
                      sample.dts,
                      sample.duration,
                      sample.offset,
                      sample.hidden});
}

Bytes Frames::reframe(const Sample& sample, const codecs::AccessUnit& unit) {
  const Track& track = reader_->track();
  if (track.codec == Id::av1) return reframe_av1(sample.data, is_stream_);
  const bool stays_stream =
      track.configuration.empty() && target_->container == Container::elementary;
  if (!codecs::has_nal_units(track.codec) || keeps_framing_ || stays_stream) return sample.data;

  codecs::NalUnits nals = lister_.list(track, sample, unit.entry_point);
  if (nals.damaged) ++cut_;
  if (is_stream_) {
    return with_start_codes(track.codec, nals.units,
                            target_->container == Container::transport_stream,
                            unit.picture && unit.picture->random_access);
  }
  if (!has_sets_in_frames_) {
    std::erase_if(nals.units,
                  [&](ByteView nal) { return codecs::is_parameter_set(track.codec, nal); });
  }
  return with_lengths(nals.units);
}

Frames::Frame Frames::take() {
  Waiting unit = std::move(waiting_.front());
  waiting_.pop_front();
  // A picture that cannot be read has no known place, and goes right after the one before.
  constexpr std::chrono::milliseconds step{1};
  const Duration next = last_dts_ ? *last_dts_ + step : outline_.start - std::chrono::seconds(1);
  const auto times = pacer_.take();

  Frame& frame = unit.frame;
  frame.pts = times ? retimed(times->pts) : next;
  frame.dts = times ? retimed(unit.dts.value_or(times->dts)) : next;
  frame.duration = unit.duration.value_or(times ? times->duration : step);
  if (times && retiming_) frame.duration = retimed(times->pts + frame.duration) - frame.pts;
  // After a splice, decoding may have to hurry.
  constexpr std::chrono::microseconds hurry{25};
  if (last_dts_) frame.dts = std::max(frame.dts, std::min(*last_dts_ + hurry, frame.pts));
  frame.dts = std::min(frame.dts, frame.pts);
  if (last_dts_ && frame.dts < *last_dts_ - std::chrono::seconds(1) &&
      target_->container != Container::elementary) {
    throw cli::InputError(
        fmt::format("The timestamps of {} jump back at offset {}, and cannot be kept in {}. Write "
                    "an elementary stream first to time it afresh",
                    name_, unit.offset, target_->name));
  }
  if (last_dts_ && frame.pts < *last_dts_ && target_->muxer) ++delayed_;
  if (!unit.hidden) end_ = std::max(end_, time_sum(frame.pts, frame.duration));
  last_dts_ = std::max(frame.dts, last_dts_.value_or(frame.dts));
  return std::move(frame);
}

void Frames::report_damage() const {
  if (left_out_ > 0) {
    cli::warn(fmt::format("{} samples of {} hold no picture that can be decoded, and are left out",
                          left_out_, name_));
  }
  if (delayed_ > 0) {
    cli::warn(fmt::format("{} pictures of {} are timed before they can be decoded, and come later",
                          delayed_, name_));
  }
  if (cut_ > 0) {
    cli::warn(fmt::format("{} samples of {} have a wrong NAL unit length, and lose what follows it",
                          cut_, name_));
  }
}

std::vector<std::string> Frames::losses() const {
  std::vector<std::string> lost;
  if (hidden_ > 0 && target_->container != Container::mp4) {
    lost.push_back(fmt::format(
        "the edit list (so {} hidden pictures, which others depend on, are shown)", hidden_));
  }
  if (!is_stream_) return lost;
  if (outline_.has_outside_colour) lost.emplace_back("the colour");
  if (outline_.has_outside_statics) lost.emplace_back("the mastering display");
  if (outline_.has_outside_shape) lost.emplace_back("the pixel shape");
  return lost;
}

}  // namespace hdrcast::io::remux
