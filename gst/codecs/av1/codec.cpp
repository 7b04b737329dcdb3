#include <gst/codecparsers/gstav1parser.h>

#include <algorithm>
#include <bit>

#include "codecs/av1/editor.h"
#include "codecs/av1/metadata.h"
#include "codecs/av1/obu.h"
#include "codecs/codec.h"
#include "core/base/header_bits.h"

namespace hdrcast::codecs {
namespace {

using av1::ObuType;
using metadata::SeiMessage;

struct Sequence {
  metadata::ColourCodes colour;
  VideoFormat format;
  bool reduced_still_picture_header = false;
};

// The library's C enums hold any byte of the stream, which C++ may not read as such an enum.
int code_in(const auto& field) { return std::bit_cast<int>(field); }

Sequence sequence_of(const GstAV1SequenceHeaderOBU& header) {
  const GstAV1ColorConfig& config = header.color_config;
  const int subsampling = config.mono_chrome ? 3 : config.subsampling_x + config.subsampling_y;
  Sequence sequence{.format = {.width = header.max_frame_width_minus_1 + 1,
                               .height = header.max_frame_height_minus_1 + 1,
                               .bit_depth = header.bit_depth,
                               .chroma_format = std::array{444, 422, 420, 400}[subsampling]},
                    .reduced_still_picture_header = header.reduced_still_picture_header != 0};
  if (config.color_description_present_flag) {
    sequence.colour = {code_in(config.color_primaries), code_in(config.transfer_characteristics),
                       code_in(config.matrix_coefficients)};
  }
  // The range is always coded, so on its own the usual value says nothing.
  if (config.color_description_present_flag || config.color_range) {
    sequence.colour.full_range = config.color_range != 0;
  }
  if (const GstAV1TimingInfo& timing = header.timing_info;
      header.timing_info_present_flag && timing.equal_picture_interval) {
    sequence.format.frame_rate =
        FrameRate::of(timing.time_scale, timing.num_units_in_display_tick *
                                             (timing.num_ticks_per_picture_minus_1 + 1ULL));
  }
  return sequence;
}

// The library's parser is fresh each time, since its state is for decoders: it drops layers.
Sequence read_sequence(ByteView payload) {
  const std::unique_ptr<GstAV1Parser, decltype(&gst_av1_parser_free)> parser(gst_av1_parser_new(),
                                                                             gst_av1_parser_free);
  GstAV1OBU obu{.header = {.obu_type = GST_AV1_OBU_SEQUENCE_HEADER},
                .obu_type = GST_AV1_OBU_SEQUENCE_HEADER,
                .data = const_cast<std::uint8_t*>(payload.data()),
                .obu_size = static_cast<guint32>(payload.size())};
  GstAV1SequenceHeaderOBU header;
  if (gst_av1_parser_parse_sequence_header_obu(parser.get(), &obu, &header) != GST_AV1_PARSER_OK) {
    throw syntax::Error("the sequence header is cut or inconsistent");
  }
  return sequence_of(header);
}

bool is_dynamic(const SeiMessage& message) {
  return message.type == metadata::SeiType::registered_user_data;
}

// A temporal unit shows one frame, and they come in display order. All of its metadata is that
// frame's, whatever hidden frames lie between, and also if it shows a frame that was coded before.
class Av1 final : public Codec {
 public:
  void configure(ByteView record) override {
    constexpr std::size_t fixed_part = 4;  // Of an av1C. OBUs follow.
    AccessUnit declared;
    if (record.size() > fixed_part) read_obus(record.subspan(fixed_part), declared);
    declared_ = std::move(declared.sei);
    std::erase_if(declared_, is_dynamic);
  }

  AccessUnit read_head(ByteView access_unit) override {
    AccessUnit unit;
    read_obus(access_unit, unit);
    if (!unit.picture) {
      // With one frame to a buffer, the shown frame is still to come.
      for (const SeiMessage& message : unit.sei) {
        if (message.kind() && waiting_.size() < metadata::max_sei_messages / 2) {
          waiting_.push_back(message);
        }
      }
      return unit;
    }
    std::vector<SeiMessage> earlier = std::exchange(waiting_, {});
    if (unit.picture->starts_sequence) {
      earlier.insert(earlier.begin(), declared_.begin(), declared_.end());
    }
    unit.sei.insert(unit.sei.begin(), earlier.begin(), earlier.end());
    unit.declared_sei = earlier.size();
    return unit;
  }

  [[nodiscard]] SeiEdit edit(ByteView access_unit, const AccessUnit& unit,
                             const SeiChanges& changes,
                             std::vector<std::string>& faults) const override {
    return av1::edit_metadata(access_unit, unit.layout.picture_start, changes, faults);
  }

  void restart() override {
    started_ = false;
    waiting_.clear();
    shown_layer_.reset();
  }

 private:
  void read_obus(ByteView data, AccessUnit& unit) {
    const av1::Obus obus = av1::split_obus(data);
    for (const av1::Obu& obu : obus.units) {
      try {
        read_obu(obu, unit);
      } catch (const syntax::Error& error) {
        unit.add_damage(obu.type == ObuType::metadata ? "metadata OBU" : "OBU", obu.extent.offset,
                        error.what());
      }
    }
    if (obus.fault) unit.add_damage("OBU", obus.end(), *obus.fault);
  }

  void read_obu(const av1::Obu& obu, AccessUnit& unit) {
    if (obu.type == ObuType::temporal_delimiter) {
      waiting_.clear();
      shown_layer_.reset();
    } else if (obu.type == ObuType::sequence_header) {
      sequence_ = read_sequence(obu.payload);
    } else if (obu.type == ObuType::metadata && unit.sei.size() <= metadata::max_sei_messages) {
      if (auto message = av1::read_metadata(obu.payload)) unit.sei.push_back(std::move(*message));
    } else if (obu.starts_frame()) {
      read_frame(obu, unit);
    }
  }

  // The start of uncompressed_header(), 5.9.2.
  void read_frame(const av1::Obu& obu, AccessUnit& unit) {
    syntax::HeaderBits bits(obu.payload);
    const bool still = sequence_ && sequence_->reduced_still_picture_header;
    const bool shows_existing = !still && bits.flag();
    const bool key = still || (!shows_existing && bits.u(2) == GST_AV1_KEY_FRAME);
    const bool shown = still || shows_existing || bits.flag();
    unit.entry_point |= key;
    // The byte that shows an existing frame is the same in any stream, so it cannot tell them
    // apart.
    const std::size_t own = fingerprint_of(obu.payload);
    last_fingerprint_ = shows_existing ? last_fingerprint_ * 31 + own : own;
    if (!shown) return;

    const bool higher_layer = shown_layer_ && obu.spatial_layer() > *shown_layer_;
    shown_layer_ = obu.spatial_layer();
    if (unit.fingerprint && !higher_layer) {
      throw syntax::Error("it shows a second frame in one temporal unit");
    }
    if (unit.fingerprint) return;
    unit.fingerprint = last_fingerprint_;
    unit.layout.picture_start = obu.extent.offset;
    if (!sequence_) return;
    unit.idr = key && !higher_layer;
    unit.colour = sequence_->colour;
    unit.format = sequence_->format;
    unit.picture = {.order = ++shown_,
                    .starts_sequence = !std::exchange(started_, true) || unit.idr,
                    .random_access = unit.idr,
                    .second_field = higher_layer};
  }

  std::optional<Sequence> sequence_;
  std::vector<SeiMessage> declared_;  // From the record: true of every sequence.
  std::vector<SeiMessage> waiting_;
  std::optional<int> shown_layer_;  // The spatial layer of the last shown frame.
  std::size_t last_fingerprint_ = 0;
  std::int64_t shown_ = 0;
  bool started_ = false;
};

}  // namespace

std::unique_ptr<Codec> make_av1() { return std::make_unique<Av1>(); }

}  // namespace hdrcast::codecs
