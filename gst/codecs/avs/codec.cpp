#include <algorithm>

#include "codecs/avs/editor.h"
#include "codecs/avs/extensions.h"
#include "codecs/avs/units.h"
#include "codecs/codec.h"
#include "codecs/limits.h"

namespace hdrcast::codecs {
namespace {

using avs::StartCode;
using metadata::SeiType;

const char* part_name(const avs::Unit& part) {
  if (part.code == StartCode::sequence_header) return "AVS sequence header";
  return part.is_picture_header() ? "AVS picture header" : "AVS extension";
}

// A sequence end is short and comes last, so the slices need no search.
bool ends_sequence(ByteView access_unit) {
  while (!access_unit.empty() && access_unit.back() == 0) {
    access_unit = access_unit.first(access_unit.size() - 1);
  }
  constexpr std::array<std::uint8_t, 4> end{0, 0, 1, static_cast<int>(StartCode::sequence_end)};
  return access_unit.size() >= end.size() && std::ranges::equal(access_unit.last(end.size()), end);
}

class Avs final : public Codec {
 public:
  explicit Avs(avs::Generation generation) : generation_(generation) {}

  // A record holds a sequence header with its start code, and samples keep theirs.
  void configure(ByteView record) override { read_head(record); }

  AccessUnit read_head(ByteView access_unit) override {
    AccessUnit unit;
    Headers headers;
    const std::vector<avs::Unit> parts = avs::split_head(access_unit, 2 * telling_bytes);
    if (parts.size() > max_nal_units) {
      unit.add_damage("AVS start code", parts.back().extent.offset,
                      "it is past the limit of " + std::to_string(max_nal_units) +
                          " for a picture, and the rest are not read");
    }
    for (const avs::Unit& part : parts) {
      try {
        read_part(part, headers, unit);
      } catch (const syntax::Error& error) {
        unit.add_damage(part_name(part), part.extent.offset, error.what());
      }
    }
    if (ends_sequence(access_unit)) end_sequence();
    return unit;
  }

  [[nodiscard]] SeiEdit edit(ByteView access_unit, const AccessUnit& /*unit*/,
                             const SeiChanges& changes,
                             std::vector<std::string>& faults) const override {
    return avs::edit_extensions(access_unit, changes, faults);
  }

  void restart() override { started_ = false; }

 private:
  // Those of the access unit in hand.
  struct Headers {
    bool has_sequence = false;
    bool intra = false;
    std::optional<avs::PictureHeader> picture;
  };

  void read_part(const avs::Unit& part, Headers& headers, AccessUnit& unit) {
    if (part.code == StartCode::sequence_header) {
      sequence_ = avs::read_sequence_header(part.body, generation_);
      colour_ = {};
      headers.has_sequence = true;
    } else if (part.code == StartCode::sequence_end || part.code == StartCode::video_edit) {
      end_sequence();
    } else if (part.code == StartCode::extension) {
      read_extension(part, unit);
    } else if (part.is_picture_header() && sequence_) {
      headers.intra = part.code == StartCode::intra_picture;
      headers.picture = avs::read_picture_header(part.body, headers.intra, *sequence_);
    } else if (part.is_slice()) {
      unit.entry_point = headers.has_sequence && headers.intra;
      // A scene picture that is not shown has no place in display order, and takes no metadata.
      if (headers.picture && !headers.picture->shown) return;
      unit.fingerprint = fingerprint_of(part.body);
      if (headers.picture) place(*headers.picture, headers.intra, unit);
    }
  }

  void read_extension(const avs::Unit& part, AccessUnit& unit) {
    if (unit.sei.size() > metadata::max_sei_messages) return;
    const avs::Extension extension = avs::extension_of(part.body);
    if (extension == avs::Extension::display) {
      colour_ = avs::read_display_extension(part.body).colour();
    } else if (extension == avs::Extension::mastering) {
      const auto [display, level] = avs::read_mastering(part.body);
      if (display) unit.sei.push_back({SeiType::mastering_display, metadata::write(*display)});
      if (level) unit.sei.push_back({SeiType::content_light_level, metadata::write(*level)});
    } else if (extension == avs::Extension::vivid) {
      read_vivid(part, unit);
    }
  }

  // As with SEI, a bad message is only left out: the picture is whole.
  static void read_vivid(const avs::Unit& part, AccessUnit& unit) {
    try {
      if (auto payload = avs::read_vivid(part.body)) {
        unit.sei.push_back({SeiType::registered_user_data, std::move(*payload)});
      }
    } catch (const syntax::Error& error) {
      const bool damaged = unit.damaged;
      unit.add_damage(name_of(metadata::Format::hdr_vivid), part.extent.offset, error.what());
      unit.damaged = damaged;
    }
  }

  // A picture is shown picture_output_delay periods after it is decoded, less a constant.
  void place(const avs::PictureHeader& header, bool intra, AccessUnit& unit) {
    const avs::SequenceHeader& sequence = sequence_.value();
    decoded_ += (header.decode_order_index - decoded_) & 0xFF;
    const std::int64_t order = decoded_ + header.picture_output_delay;
    const bool starts_sequence = intra && !std::exchange(started_, true);
    if (starts_sequence) {
      // Where decoding starts in mid-stream, the leading pictures lack their references.
      first_shown_ = header.decode_order_index == 0 ? decoded_ : order;
      unit.follows_end = std::exchange(ended_, false);
    }
    unit.idr = unit.entry_point && (sequence.low_delay || unit.follows_end);
    unit.colour = colour_;
    unit.format = sequence.format;
    unit.picture = {.order = order,
                    .starts_sequence = starts_sequence,
                    .random_access = unit.entry_point,
                    .shown = started_ && order >= first_shown_,
                    .reorder_depth = sequence.reorder_depth};
  }

  void end_sequence() {
    restart();
    ended_ = true;
  }

  avs::Generation generation_;
  std::optional<avs::SequenceHeader> sequence_;
  metadata::ColourCodes colour_;
  std::int64_t decoded_ = 0;  // decode_order_index with its wraps.
  std::int64_t first_shown_ = 0;
  bool started_ = false;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<Codec> make_avs2() { return std::make_unique<Avs>(avs::Generation::avs2); }
std::unique_ptr<Codec> make_avs3() { return std::make_unique<Avs>(avs::Generation::avs3); }

}  // namespace hdrcast::codecs
