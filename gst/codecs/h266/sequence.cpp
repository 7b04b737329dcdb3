#include "codecs/h266/sequence.h"

#include <bit>

#include "codecs/nal.h"
#include "core/base/header_bits.h"

namespace hdrcast::codecs::vvc {
namespace {

// Nothing in the set can be jumped over, and the colour comes last. So this follows every field,
// in the order of the standard, and keeps the few that later ones depend on.
class SequenceReader {
 public:
  explicit SequenceReader(ByteView rbsp) : bits_(rbsp) {}

  SequenceSet read() && {
    set_.id = bits_.u(4);
    has_video_set_ = bits_.u(4) > 0;
    top_sublayer_ = bits_.u("sps_max_sublayers_minus1", 3, 0, 6);
    set_.format.chroma_format = std::array{400, 420, 422, 444}[bits_.u(2)];
    ctu_size_ = 32 << bits_.u(2);
    const bool has_ptl_dpb_hrd = bits_.flag();
    if (has_ptl_dpb_hrd) read_profile();
    bits_.skip(1);                    // GDR
    if (bits_.flag()) bits_.skip(1);  // Resampling.
    read_size();
    set_.format.bit_depth = 8 + bits_.ue("sps_bitdepth_minus8", 8);
    bits_.skip(2);  // Wavefronts and entry points.
    read_order();
    if (has_ptl_dpb_hrd) read_buffering();
    skip_partitioning();
    skip_transforms();
    read_filters();
    skip_reference_lists();
    skip_inter_tools();
    read_last_tools();
    if (has_ptl_dpb_hrd && bits_.flag()) read_timing();
    bits_.skip(1);  // sps_field_seq_flag
    if (bits_.flag()) read_vui();
    return std::move(set_);
  }

 private:
  // 7.3.3.1
  void read_profile() {
    constexpr int constraint_bits = 71;
    Profile& profile = set_.profile;
    profile = {bits_.u(7), bits_.flag(), bits_.u(8), bits_.flag()};
    bits_.skip(1);  // ptl_multilayer_enabled_flag
    if (bits_.flag()) {
      bits_.skip(constraint_bits);
      bits_.skip(bits_.u(8));
    }
    bits_.align();
    const int sublayer_levels = count_flags(top_sublayer_);
    bits_.align();
    bits_.skip(8 * sublayer_levels);
    for (int count = bits_.u(8); count > 0; --count) profile.sub_profiles.push_back(bits_.u32());
  }

  void read_size() {
    constexpr int largest = 65535;
    const int width = bits_.ue("sps_pic_width_max_in_luma_samples", largest);
    const int height = bits_.ue("sps_pic_height_max_in_luma_samples", largest);
    VideoFormat& format = set_.format;
    format.width = width;
    format.height = height;
    if (bits_.flag()) {
      const int step_x = format.chroma_format == 420 || format.chroma_format == 422 ? 2 : 1;
      const int step_y = format.chroma_format == 420 ? 2 : 1;
      format.width -= step_x * bits_.ue("sps_conf_win_left_offset", format.width / step_x);
      format.width -= step_x * bits_.ue("sps_conf_win_right_offset", format.width / step_x);
      format.height -= step_y * bits_.ue("sps_conf_win_top_offset", format.height / step_y);
      format.height -= step_y * bits_.ue("sps_conf_win_bottom_offset", format.height / step_y);
    }
    if (format.width == 0 || format.height == 0) throw syntax::Error("the picture is empty");
    if (bits_.flag()) skip_subpictures(width, height);
  }

  void skip_subpictures(int width, int height) {
    const auto bits_for = [&](unsigned size) { return std::bit_width((size - 1) / ctu_size_); };
    const std::size_t point_bits = bits_for(width) + bits_for(height);
    const int last = bits_.ue("sps_num_subpics_minus1", 999);
    if (last > 0) {
      const bool independent = bits_.flag();
      const bool same_size = bits_.flag();
      // The first has no position, and the last no size.
      bits_.skip(same_size ? point_bits : 2 * last * point_bits);
      if (!independent) bits_.skip(2 * (last + 1));
    }
    const int id_bits = bits_.ue("sps_subpic_id_len_minus1", 15) + 1;
    const bool mapped = bits_.flag();
    if (mapped && bits_.flag()) bits_.skip((last + 1) * id_bits);
  }

  void read_order() {
    set_.order_lsb_bits = 4 + bits_.u("sps_log2_max_pic_order_cnt_lsb_minus4", 4, 0, 12);
    if (bits_.flag()) {
      set_.order_msb_cycle_bits =
          1 + bits_.ue("sps_poc_msb_cycle_len_minus1", 31 - set_.order_lsb_bits);
    }
    set_.extra_picture_header_bits = count_flags(8 * bits_.u(2));
    bits_.skip(8 * bits_.u(2));  // Those of the slice header.
  }

  // 7.3.4. The highest sub-layer comes last.
  void read_buffering() {
    for (int count = sublayers_listed(); count > 0; --count) {
      bits_.ue();
      set_.reorder_depth = bits_.ue("dpb_max_num_reorder_pics", 15);
      bits_.ue();
    }
  }

  void skip_partitioning() {
    const auto skip_tree = [&] {
      bits_.ue();
      if (bits_.ue() != 0) bits_.skip_ue(2);
    };
    bits_.ue();
    bits_.skip(1);
    skip_tree();                                         // Intra luma,
    if (set_.has_chroma() && bits_.flag()) skip_tree();  // intra chroma,
    skip_tree();                                         // and inter.
  }

  void skip_transforms() {
    transform_64_ = ctu_size_ > 32 && bits_.flag();
    transform_skip_ = bits_.flag();
    if (transform_skip_) {
      bits_.ue();
      bits_.skip(1);
    }
    if (bits_.flag()) bits_.skip(2);  // MTS
    lfnst_ = bits_.flag();
    if (!set_.has_chroma()) return;
    const int separate_tables = bits_.flag() ? 3 : 2;
    for (int tables = bits_.flag() ? 1 : separate_tables; tables > 0; --tables) {
      bits_.ue();
      bits_.skip_ue(2 * (bits_.ue("sps_num_points_in_qp_table_minus1", 110) + 1));
    }
  }

  void read_filters() {
    bits_.skip(1);  // SAO
    set_.alf = bits_.flag();
    set_.cross_component_alf = set_.alf && set_.has_chroma() && bits_.flag();
    set_.lmcs = bits_.flag();
  }

  void skip_reference_lists() {
    const bool weighted = bits_.u(2) != 0;
    const bool long_term = bits_.flag();
    const bool inter_layer = has_video_set_ && bits_.flag();
    bits_.skip(1);  // sps_idr_rpl_present_flag
    for (int directions = bits_.flag() ? 1 : 2; directions > 0; --directions) {
      for (int lists = bits_.ue("sps_num_ref_pic_lists", 64); lists > 0; --lists) {
        skip_reference_list(weighted, long_term, inter_layer);
      }
    }
  }

  // 7.3.10
  void skip_reference_list(bool weighted, bool long_term, bool inter_layer) {
    const int entries = bits_.ue("num_ref_entries", 29);
    const bool long_term_in_header = long_term && entries > 0 && bits_.flag();
    for (int i = 0; i < entries; ++i) {
      if (inter_layer && bits_.flag()) {
        bits_.ue();
      } else if (!long_term || bits_.flag()) {
        const bool may_be_zero = weighted && i > 0;
        if (bits_.ue() > 0 || !may_be_zero) bits_.skip(1);  // The sign.
      } else if (!long_term_in_header) {
        bits_.skip(set_.order_lsb_bits);
      }
    }
  }

  void skip_inter_tools() {
    bits_.skip(1);  // Wraparound.
    skip_tool();    // TMVP
    const bool amvr = bits_.flag();
    skip_tool();    // BDOF
    bits_.skip(1);  // SMVD
    skip_tool();    // DMVR
    skip_tool();    // MMVD
    const int merge_candidates = 6 - bits_.ue("sps_six_minus_max_num_merge_cand", 5);
    bits_.skip(1);       // SBT
    if (bits_.flag()) {  // Affine.
      bits_.ue();
      bits_.skip(amvr ? 2 : 1);
      skip_tool();  // PROF
    }
    bits_.skip(2);                                                                   // BCW and CIIP
    if (merge_candidates >= 2 && bits_.flag() && merge_candidates >= 3) bits_.ue();  // GPM
    bits_.ue();
  }

  void read_last_tools() {
    const int chroma = set_.format.chroma_format;
    bits_.skip(3 + (chroma != 400 ? 1 : 0) + (chroma == 420 ? 2 : 0));  // Intra tools and siting.
    const bool palette = bits_.flag();
    const bool act = chroma == 444 && !transform_64_ && bits_.flag();
    if (transform_skip_ || palette) bits_.ue();
    if (bits_.flag()) bits_.ue();                               // IBC
    if (bits_.flag()) bits_.skip_ue(1 + 2 * (bits_.u(2) + 1));  // LADF
    set_.explicit_scaling_lists = bits_.flag();
    if (set_.explicit_scaling_lists && lfnst_) bits_.skip(1);
    if (set_.explicit_scaling_lists && act) skip_tool();
    bits_.skip(2);  // Dependent quantisation and sign hiding.
    if (!bits_.flag()) return;
    set_.virtual_boundaries_in_picture_header = !bits_.flag();
    if (set_.virtual_boundaries_in_picture_header) return;
    bits_.skip_ue(bits_.ue("sps_num_ver_virtual_boundaries", 3));
    bits_.skip_ue(bits_.ue("sps_num_hor_virtual_boundaries", 3));
  }

  // 7.3.5
  void read_timing() {
    const std::uint64_t tick = bits_.u32();
    const std::uint64_t time_scale = bits_.u32();
    const int models = count_flags(2);  // NAL and VCL.
    bool decoding_units = false;
    int buffers = 0;
    if (models > 0) {
      bits_.skip(1);
      decoding_units = bits_.flag();
      bits_.skip(decoding_units ? 20 : 8);  // Scales.
      buffers = bits_.ue("hrd_cpb_cnt_minus1", 31) + 1;
    }
    for (int count = sublayers_listed(); count > 0; --count) {
      int ticks = 1;
      const bool always_fixed = bits_.flag();
      if (always_fixed || bits_.flag()) {
        ticks += bits_.ue("elemental_duration_in_tc_minus1", 2047);
      } else if (buffers == 1) {
        bits_.skip(1);
      }
      set_.format.frame_rate = FrameRate::of(time_scale, tick * ticks);
      for (int i = 0; i < models * buffers; ++i) {
        bits_.skip_ue(decoding_units ? 4 : 2);
        bits_.skip(1);
      }
    }
  }

  void read_vui() {
    constexpr int explicit_aspect = 255;
    bits_.ue();
    bits_.align();
    set_.source = {bits_.flag(), bits_.flag(), bits_.flag()};
    bits_.skip(1);
    if (bits_.flag()) {
      bits_.skip(1);
      if (bits_.u(8) == explicit_aspect) bits_.skip(32);
    }
    skip_tool();  // Overscan.
    if (bits_.flag()) set_.colour = {bits_.u(8), bits_.u(8), bits_.u(8), bits_.flag()};
  }

  // A flag, and another if it is set.
  void skip_tool() {
    if (bits_.flag()) bits_.skip(1);
  }
  int count_flags(int flags) { return std::popcount(static_cast<unsigned>(bits_.u(flags))); }
  // All of them, or only the highest.
  int sublayers_listed() { return top_sublayer_ > 0 && bits_.flag() ? top_sublayer_ + 1 : 1; }

  syntax::HeaderBits bits_;
  SequenceSet set_;
  int top_sublayer_ = 0;
  unsigned ctu_size_ = 32;
  bool has_video_set_ = false;
  bool transform_64_ = false;
  bool transform_skip_ = false;
  bool lfnst_ = false;
};

}  // namespace

SequenceSet read_sequence_set(ByteView nal) {
  const Bytes rbsp = unescape(nal.subspan(std::min(nal.size(), nal_header_size)));
  return SequenceReader(rbsp).read();
}

}  // namespace hdrcast::codecs::vvc
