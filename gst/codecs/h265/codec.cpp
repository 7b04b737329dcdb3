#include <gst/codecparsers/gsth265parser.h>

#include "codecs/nal_codec.h"
#include "codecs/picture_order.h"

namespace hdrcast::codecs {
namespace {

constexpr int header_size = 2;
constexpr int first_private_type = 48;  // Table 7-1

int type_of(ByteView nal) { return nal[0] >> 1 & 63; }
int layer_of(ByteView nal) { return (nal[0] & 1) << 5 | nal[1] >> 3; }

// prevTid0Pic of 8.3.1: not a leading picture, and not one that its sub-layer never refers to.
bool anchors_order(const GstH265NalUnit& nal) {
  const bool trailing_reference = nal.type <= GST_H265_NAL_SLICE_STSA_R && nal.type % 2 == 1;
  return nal.temporal_id_plus1 == 1 && (trailing_reference || GST_H265_IS_NAL_TYPE_IRAP(nal.type));
}

std::optional<FrameRate> frame_rate_of(const GstH265SPS& sps) {
  const auto stated_by = [](const auto& set) {
    return set.timing_info_present_flag ? FrameRate::of(set.time_scale, set.num_units_in_tick)
                                        : std::nullopt;
  };
  const auto rate = sps.vui_parameters_present_flag ? stated_by(sps.vui_params) : std::nullopt;
  return rate || !sps.vps ? rate : stated_by(*sps.vps);
}

// Table D.2: pic_struct comes first in the timing SEI.
int pic_struct_of(const AccessUnit& unit) {
  const auto timing =
      std::ranges::find(unit.sei, metadata::SeiType::picture_timing, &metadata::SeiMessage::type);
  return timing == unit.sei.end() || timing->payload.empty() ? 0 : timing->payload.front() >> 4;
}

Fields fields_of(const AccessUnit& unit, bool field_seq_flag, std::int64_t order) {
  if (field_seq_flag) {
    const int pic_struct = pic_struct_of(unit);
    const bool is_top = pic_struct == 0 ? order % 2 == 0 : pic_struct % 2 == 1;
    return is_top ? Fields::top_alone : Fields::bottom_alone;
  }
  if (unit.woven == Scan::progressive) return Fields::none;
  return unit.woven == Scan::top_field_first ? Fields::top_first : Fields::bottom_first;
}

Scan scan_of(const AccessUnit& unit) {
  const int pic_struct = pic_struct_of(unit);
  if (pic_struct == 3 || pic_struct == 5) return Scan::top_field_first;
  return pic_struct == 4 || pic_struct == 6 ? Scan::bottom_field_first : Scan::progressive;
}

class H265 final : public NalCodec {
 public:
  void restart() override { started_ = false; }

 private:
  [[nodiscard]] DecoderConfiguration read_configuration(ByteView record) const override {
    return read_hevc_configuration(record);
  }

  [[nodiscard]] bool is_slice(ByteView nal) const override {
    if (nal.size() < header_size || layer_of(nal) != 0) return false;
    const int type = type_of(nal);
    return type <= GST_H265_NAL_SLICE_RASL_R ||
           (type >= GST_H265_NAL_SLICE_BLA_W_LP && type <= GST_H265_NAL_SLICE_CRA_NUT);
  }

  [[nodiscard]] bool is_delimiter(ByteView nal) const override {
    return type_of(nal) == GST_H265_NAL_AUD;
  }

  void read_nal(ByteView bytes, AccessUnit& unit) override {
    if (bytes.size() < header_size) return;
    auto nal = wrap<GstH265NalUnit>(bytes, header_size);
    nal.type = type_of(bytes);
    nal.layer_id = layer_of(bytes);
    nal.temporal_id_plus1 = bytes[1] & 7;
    if (nal.layer_id != 0) return;

    switch (nal.type) {
      case GST_H265_NAL_PREFIX_SEI:
      case GST_H265_NAL_SUFFIX_SEI:
        add_sei(bytes, header_size, unit);
        break;
      case GST_H265_NAL_VPS:
        add_parameter_set(bytes, read_vps(nal), unit);
        break;
      case GST_H265_NAL_SPS:
        add_parameter_set(bytes, read_sps(nal), unit);
        break;
      case GST_H265_NAL_PPS:
        add_parameter_set(bytes, read_pps(nal), unit);
        break;
      case GST_H265_NAL_EOS:
      case GST_H265_NAL_EOB:
        restart();
        ended_ = true;
        if (unit.fingerprint && !unit.layout.ending) unit.layout.ending = extent_of(bytes).offset;
        break;
      default:
        if (nal.type >= first_private_type) read_private(bytes, unit);
        if (!is_slice(bytes)) break;
        // 7.4.2.2: SEI may not lie in a lower sub-layer than its picture.
        mark_picture(bytes, {GST_H265_NAL_PREFIX_SEI << 1, nal.temporal_id_plus1}, unit);
        unit.layout.takes_private_nals = true;
        mark_slice(bytes, GST_H265_IS_NAL_TYPE_IRAP(nal.type), unit);
        if (!unit.picture) read_slice(nal, unit);
    }
  }

  void read_private(ByteView nal, AccessUnit& unit) const {
    unit.layout.private_nals.push_back(extent_of(nal));
    if (unit.sei.size() > metadata::max_sei_messages) return;
    if (auto payload = metadata::payload_of_unit(nal)) {
      unit.sei.push_back({metadata::SeiType::registered_user_data, std::move(*payload)});
    }
  }

  ParameterSet read_vps(GstH265NalUnit& nal) {
    ParameterSet set{ParameterSet::Kind::video};
    GstH265VPS vps;
    if (gst_h265_parser_parse_vps(parser_.get(), &nal, &vps) == GST_H265_PARSER_OK) set.id = vps.id;
    return set;
  }

  ParameterSet read_sps(GstH265NalUnit& nal) {
    ParameterSet set{ParameterSet::Kind::sequence};
    GstH265SPS sps;
    // A faulty VUI need not cost the picture order.
    if (gst_h265_parser_parse_sps(parser_.get(), &nal, &sps, TRUE) == GST_H265_PARSER_OK ||
        gst_h265_parser_parse_sps(parser_.get(), &nal, &sps, FALSE) == GST_H265_PARSER_OK) {
      set.id = sps.id;
    }
    return set;
  }

  ParameterSet read_pps(GstH265NalUnit& nal) {
    ParameterSet set{ParameterSet::Kind::picture};
    GstH265PPS pps;
    if (gst_h265_parser_parse_pps(parser_.get(), &nal, &pps) == GST_H265_PARSER_OK) {
      set.id = static_cast<int>(pps.id);
      set.sequence_id = static_cast<int>(pps.sps_id);
    }
    return set;
  }

  void read_slice(GstH265NalUnit& nal, AccessUnit& unit) {
    GstH265SliceHdr slice;
    if (gst_h265_parser_parse_slice_hdr(parser_.get(), &nal, &slice) != GST_H265_PARSER_OK) return;
    gst_h265_slice_hdr_free(&slice);  // Only the entry points.
    if (slice.dependent_slice_segment_flag) return;
    const GstH265SPS& sps = *slice.pps->sps;

    const bool irap = GST_H265_IS_NAL_TYPE_IRAP(nal.type);
    unit.idr = irap && nal.type != GST_H265_NAL_SLICE_CRA_NUT;
    const bool starts_sequence = unit.idr || (irap && !started_);  // NoRaslOutputFlag
    if (irap) {
      started_ = true;
      unit.follows_end = std::exchange(ended_, false);
      skips_rasl_ = starts_sequence;
    }
    const std::int64_t order =
        starts_sequence
            ? slice.pic_order_cnt_lsb
            : count_.nearest(slice.pic_order_cnt_lsb, sps.log2_max_pic_order_cnt_lsb_minus4 + 4);
    if (anchors_order(nal)) count_.anchor_at(order);

    unit.picture = {
        .order = order,
        .starts_sequence = starts_sequence,
        .random_access = irap,
        .shown = slice.pic_output_flag && !(GST_H265_IS_NAL_TYPE_RASL(nal.type) && skips_rasl_),
        .reorder_depth = sps.max_num_reorder_pics[sps.max_sub_layers_minus1]};
    if (sps.vui_parameters_present_flag) {
      unit.colour = colour_of(sps.vui_params);
      if (sps.vui_params.frame_field_info_present_flag &&
          !sps.profile_tier_level.progressive_source_flag)
        unit.woven = scan_of(unit);
      unit.fields = fields_of(unit, sps.vui_params.field_seq_flag, order);
    }
    unit.format = format_of(sps, sps.conformance_window_flag);
    unit.format.frame_rate = frame_rate_of(sps);
  }

  std::unique_ptr<GstH265Parser, decltype(&gst_h265_parser_free)> parser_{gst_h265_parser_new(),
                                                                          gst_h265_parser_free};
  WrappingCount count_;
  bool started_ = false;
  bool ended_ = false;
  bool skips_rasl_ = true;
};

}  // namespace

std::unique_ptr<Codec> make_h265() { return std::make_unique<H265>(); }

}  // namespace hdrcast::codecs
