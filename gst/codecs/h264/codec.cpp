#include <gst/codecparsers/gsth264parser.h>

#include <algorithm>

#include "codecs/nal_codec.h"
#include "codecs/picture_order.h"

namespace hdrcast::codecs {
namespace {

using Structure = AvcOrderFields::Structure;

constexpr int header_size = 1;

// A frame picture counts as interlaced if it may code fields, or gives them different times.
Fields fields_of(const GstH264SliceHdr& slice, bool second_field) {
  const GstH264SPS& sps = *slice.pps->sequence;
  const int lag = sps.pic_order_cnt_type == 0 ? slice.delta_pic_order_cnt_bottom : 0;
  const bool has_fields = slice.field_pic_flag || sps.mb_adaptive_frame_field_flag || lag != 0;
  if (sps.frame_mbs_only_flag || !has_fields) return Fields::none;
  const bool bottom_first =
      slice.field_pic_flag ? (slice.bottom_field_flag != 0) != second_field : lag < 0;
  return bottom_first ? Fields::bottom_first : Fields::top_first;
}

AvcOrderFields order_fields(const GstH264NalUnit& nal, const GstH264SliceHdr& slice) {
  const GstH264SPS& sps = *slice.pps->sequence;
  const auto cycle =
      std::span(sps.offset_for_ref_frame).first(sps.num_ref_frames_in_pic_order_cnt_cycle);
  const auto markings = std::span(slice.dec_ref_pic_marking.ref_pic_marking)
                            .first(slice.dec_ref_pic_marking.n_ref_pic_marking);
  const Structure field = slice.bottom_field_flag ? Structure::bottom_field : Structure::top_field;
  return {.pic_order_cnt_type = sps.pic_order_cnt_type,
          .log2_max_frame_num = sps.log2_max_frame_num_minus4 + 4,
          .log2_max_pic_order_cnt_lsb = sps.log2_max_pic_order_cnt_lsb_minus4 + 4,
          .offset_for_non_ref_pic = sps.offset_for_non_ref_pic,
          .offset_for_top_to_bottom_field = sps.offset_for_top_to_bottom_field,
          .offset_for_ref_frame = {cycle.begin(), cycle.end()},
          .idr = nal.idr_pic_flag != 0,
          .reference = nal.ref_idc != 0,
          .resets_memory =
              std::ranges::any_of(markings,
                                  [](const GstH264RefPicMarking& marking) {
                                    return marking.memory_management_control_operation == 5;
                                  }),
          .structure = slice.field_pic_flag ? field : Structure::frame,
          .frame_num = slice.frame_num,
          .pic_order_cnt_lsb = slice.pic_order_cnt_lsb,
          .delta_pic_order_cnt_bottom = slice.delta_pic_order_cnt_bottom,
          .delta_pic_order_cnt = {slice.delta_pic_order_cnt[0], slice.delta_pic_order_cnt[1]}};
}

std::size_t reorder_depth(const GstH264SPS& sps) {
  constexpr std::size_t deepest = 16;
  if (sps.pic_order_cnt_type == 2) return 0;
  const bool stated =
      sps.vui_parameters_present_flag && sps.vui_parameters.bitstream_restriction_flag;
  return stated ? sps.vui_parameters.num_reorder_frames : deepest;
}

// D.2.8: a recovery point whose recovery_frame_cnt is 0, as at the start of an open GOP.
bool recovers_at_once(const AccessUnit& unit) {
  return std::ranges::any_of(unit.sei, [](const metadata::SeiMessage& message) {
    return message.type == metadata::SeiType::recovery_point && !message.payload.empty() &&
           (message.payload.front() & 0x80) != 0;
  });
}

class H264 final : public NalCodec {
 public:
  void restart() override {
    started_ = false;
    first_field_.reset();
  }

 private:
  [[nodiscard]] DecoderConfiguration read_configuration(ByteView record) const override {
    return read_avc_configuration(record);
  }

  [[nodiscard]] bool is_slice(ByteView nal) const override {
    const int type = nal[0] & 31;
    return type == GST_H264_NAL_SLICE || type == GST_H264_NAL_SLICE_DPA ||
           type == GST_H264_NAL_SLICE_IDR;
  }

  [[nodiscard]] bool is_delimiter(ByteView nal) const override {
    return (nal[0] & 31) == GST_H264_NAL_AU_DELIMITER;
  }

  void read_nal(ByteView bytes, AccessUnit& unit) override {
    auto nal = wrap<GstH264NalUnit>(bytes, header_size);
    nal.ref_idc = bytes[0] >> 5 & 3;
    nal.type = bytes[0] & 31;
    nal.idr_pic_flag = nal.type == GST_H264_NAL_SLICE_IDR;

    switch (nal.type) {
      case GST_H264_NAL_SEI:
        add_sei(bytes, header_size, unit);
        break;
      case GST_H264_NAL_PREFIX_UNIT:  // Nothing may come between it and its slice.
        mark_picture(bytes, {GST_H264_NAL_SEI}, unit);
        break;
      case GST_H264_NAL_SPS: {
        ParameterSet set{ParameterSet::Kind::sequence};
        GstH264SPS sps;
        if (gst_h264_parser_parse_sps(parser_.get(), &nal, &sps) == GST_H264_PARSER_OK) {
          set.id = sps.id;
          gst_h264_sps_clear(&sps);
        }
        add_parameter_set(bytes, set, unit);
        break;
      }
      case GST_H264_NAL_PPS: {
        ParameterSet set{ParameterSet::Kind::picture};
        GstH264PPS pps;
        if (gst_h264_parser_parse_pps(parser_.get(), &nal, &pps) == GST_H264_PARSER_OK) {
          set.id = pps.id;
          set.sequence_id = pps.sequence->id;
          gst_h264_pps_clear(&pps);
        }
        add_parameter_set(bytes, set, unit);
        break;
      }
      default:
        if (!is_slice(bytes)) break;
        mark_picture(bytes, {GST_H264_NAL_SEI}, unit);
        mark_slice(bytes, nal.idr_pic_flag, unit);
        if (!unit.picture) {
          read_slice(nal, unit);
        } else if (first_field_ && is_second_field(nal)) {
          unit.layout.second_field = extent_of(bytes).offset;
          first_field_.reset();
        }
    }
  }

  [[nodiscard]] bool completes_frame(const AvcOrderFields& fields) const {
    return fields.structure != Structure::frame && !fields.idr && first_field_ &&
           first_field_->frame_num == fields.frame_num &&
           first_field_->structure != fields.structure;
  }

  bool is_second_field(GstH264NalUnit& nal) {
    GstH264SliceHdr slice;
    return gst_h264_parser_parse_slice_hdr(parser_.get(), &nal, &slice, TRUE, TRUE) ==
               GST_H264_PARSER_OK &&
           completes_frame(order_fields(nal, slice));
  }

  void read_slice(GstH264NalUnit& nal, AccessUnit& unit) {
    GstH264SliceHdr slice;
    if (gst_h264_parser_parse_slice_hdr(parser_.get(), &nal, &slice, TRUE, TRUE) !=
        GST_H264_PARSER_OK) {
      return;
    }
    const GstH264SPS& sps = *slice.pps->sequence;
    const AvcOrderFields fields = order_fields(nal, slice);
    const bool second_field = completes_frame(fields);
    unit.first_field = fields.structure != Structure::frame && !second_field;
    first_field_ = unit.first_field ? std::optional(fields) : std::nullopt;

    unit.idr = fields.idr;
    unit.fields = fields_of(slice, second_field);
    unit.picture = {.order = order_.next(fields),
                    .starts_sequence = !std::exchange(started_, true) || fields.idr,
                    .random_access = fields.idr || (GST_H264_IS_I_SLICE(&slice) && !second_field &&
                                                    recovers_at_once(unit)),
                    .second_field = second_field,
                    .reorder_depth = reorder_depth(sps)};
    unit.format = format_of(sps, sps.frame_cropping_flag);
    if (!sps.vui_parameters_present_flag) return;
    const GstH264VUIParams& vui = sps.vui_parameters;
    unit.colour = colour_of(vui);
    if (vui.timing_info_present_flag) {  // A tick is a field.
      unit.format.frame_rate = FrameRate::of(vui.time_scale, 2ULL * vui.num_units_in_tick);
    }
  }

  std::unique_ptr<GstH264NalParser, decltype(&gst_h264_nal_parser_free)> parser_{
      gst_h264_nal_parser_new(), gst_h264_nal_parser_free};
  AvcOrder order_;
  std::optional<AvcOrderFields> first_field_;  // While its partner is still to come.
  bool started_ = false;
};

}  // namespace

std::unique_ptr<Codec> make_h264() { return std::make_unique<H264>(); }

}  // namespace hdrcast::codecs
