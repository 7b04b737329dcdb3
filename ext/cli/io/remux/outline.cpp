#include "cli/io/remux/outline.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/errors.h"
#include "cli/io/pictures.h"
#include "cli/io/remux/nal_lister.h"
#include "codecs/records.h"

namespace hdrcast::io::remux {
namespace {

class Surveyor {
 public:
  explicit Surveyor(std::string name) : name_(std::move(name)) {}

  void add(const Track& track, const Sample& sample) {
    if (has_picture_ && track.codec != outline_.track.codec) {
      throw cli::InputError(fmt::format(
          "{} changes from {} to {} at offset {}, which only a transport stream can hold", name_,
          name_of(outline_.track.codec), name_of(track.codec), sample.offset));
    }
    const codecs::AccessUnit unit = codec_.of(track).read_head(sample.data);
    if (codecs::has_nal_units(track.codec)) note_parameter_sets(track, sample);
    if (track.codec == codecs::Id::av1 && outline_.av1_record.empty()) {
      outline_.av1_record = codecs::make_av1_record(sample.data);
    }
    note_times(track, sample, unit);
    if (!unit.picture) return;
    if (!std::exchange(has_picture_, true)) note_first(track, unit);
    outline_.reorder_depth = std::max(outline_.reorder_depth, unit.picture->reorder_depth);
    outline_.record_changes |= track.configuration != outline_.track.configuration;
    if (std::ranges::count(unit.sei, metadata::SeiType::mastering_display,
                           &metadata::SeiMessage::type) > 0) {
      outline_.has_outside_statics = false;
    }
  }

  Outline finish() {
    if (!has_picture_) throw cli::InputError(name_ + " has no picture that can be read");
    const auto own = codecs::pixel_shape_in(outline_.track.codec, outline_.parameter_sets);
    const codecs::PixelShape stated = outline_.track.pixel_shape;
    outline_.has_outside_shape = stated != codecs::PixelShape{} && stated != own;
    outline_.pixel_shape = outline_.has_outside_shape ? stated : own;
    outline_.start = outline_.splices.start();
    outline_.earliest = std::min(outline_.start, earliest_hidden_);
    return std::move(outline_);
  }

 private:
  void note_times(const Track& track, const Sample& sample, const codecs::AccessUnit& unit) {
    const std::size_t splices = outline_.splices.count();
    outline_.splices.add(track, sample, unit);
    if (sample.dts && unit.picture) {
      outline_.dts_goes_back |= std::exchange(last_dts_, *sample.dts) > *sample.dts &&
                                splices == outline_.splices.count();
    }
    // Where parameter sets or metadata lie in or beside the samples, the first may be needed.
    const bool may_skip = codecs::has_nal_units(track.codec) && !outline_.sets_change;
    if (!has_shown_ && unit.idr && may_skip && earliest_hidden_ < Duration::max()) {
      outline_.first_needed = samples_;
      earliest_hidden_ = Duration::max();
    }
    if (sample.hidden) {
      earliest_hidden_ = std::min(earliest_hidden_, sample.pts.value_or(Duration::max()));
    } else {
      has_shown_ = true;
      outline_.last_needed = samples_;
    }
    ++samples_;
  }

  void note_first(const Track& track, const codecs::AccessUnit& unit) {
    outline_.track = track;
    outline_.format = unit.format;
    if (unit.format.width == 0) {
      outline_.format = {track.width, track.height};
    }
    outline_.rate = frame_rate_of(track, unit);
    outline_.fields = unit.fields;
    const Signalling& said = track.signalling;
    constexpr int unspecified = metadata::ColourCodes::unspecified;
    outline_.has_outside_colour =
        unit.colour.transfer == unspecified && said.colour && said.colour->transfer != unspecified;
    outline_.colour = outline_.has_outside_colour ? said.colour.value_or(unit.colour) : unit.colour;
    outline_.has_outside_statics = said.statics.mastering.has_value();
  }

  void note_parameter_sets(const Track& track, const Sample& sample) {
    // No level allows more at a time.
    constexpr std::size_t most_sets = 32 + 256;
    std::vector<Bytes>& sets = outline_.parameter_sets;
    for (const ByteView nal : lister_.list(track, sample, false).units) {
      if (!codecs::is_parameter_set(track.codec, nal)) continue;
      const std::less<> before;
      outline_.has_sets_in_samples |= !before(nal.data(), sample.data.data()) &&
                                      before(nal.data(), sample.data.data() + sample.data.size());
      const Bytes set(nal.begin(), nal.end());
      if (std::ranges::count(sets, set) > 0) continue;
      if (has_picture_ || sets.size() == most_sets) {
        outline_.sets_change = true;
      } else {
        sets.push_back(set);
      }
    }
  }

  std::string name_;
  TrackCodec codec_;
  NalLister lister_;
  Outline outline_;
  bool has_picture_ = false;
  bool has_shown_ = false;
  std::uint64_t samples_ = 0;
  Duration last_dts_ = Duration::min();
  Duration earliest_hidden_ = Duration::max();
};

}  // namespace

Outline outline_of(const Input& input, const std::function<void(double)>& progress) {
  const auto reader = open(input);
  Surveyor surveyor(input.location);
  for (Sample sample; reader->next(sample);) {
    surveyor.add(reader->track(), sample);
    progress(reader->progress());
  }
  return surveyor.finish();
}

}  // namespace hdrcast::io::remux
