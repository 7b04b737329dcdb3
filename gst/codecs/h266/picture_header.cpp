#include "codecs/h266/picture_header.h"

namespace hdrcast::codecs::vvc {
namespace {

using syntax::HeaderBits;

constexpr int aps_id_bits = 3;

void skip_alf(HeaderBits& bits, const SequenceSet& sequence) {
  bits.skip(aps_id_bits * bits.u(3));
  if (sequence.has_chroma() && bits.u(2) != 0) bits.skip(aps_id_bits);
  if (!sequence.cross_component_alf) return;
  if (bits.flag()) bits.skip(aps_id_bits);  // Cb
  if (bits.flag()) bits.skip(aps_id_bits);  // Cr
}

void skip_tools(HeaderBits& bits, const SequenceSet& sequence, const PictureSet& set) {
  if (sequence.alf && set.alf_in_picture_header && bits.flag()) skip_alf(bits, sequence);
  if (sequence.lmcs && bits.flag()) bits.skip(sequence.has_chroma() ? 3 : 2);
  if (sequence.explicit_scaling_lists && bits.flag()) bits.skip(aps_id_bits);
  if (sequence.virtual_boundaries_in_picture_header && bits.flag()) {
    bits.skip_ue(bits.ue("ph_num_ver_virtual_boundaries", 3));
    bits.skip_ue(bits.ue("ph_num_hor_virtual_boundaries", 3));
  }
}

}  // namespace

PictureHeader read_picture_header_start(HeaderBits& bits) {
  const bool gdr_or_irap = bits.flag();
  PictureHeader header{.non_reference = bits.flag(), .gdr = gdr_or_irap && bits.flag()};
  if (bits.flag()) bits.skip(1);  // Inter and intra slices allowed.
  header.picture_set_id = bits.ue("ph_pic_parameter_set_id", 63);
  return header;
}

void read_picture_header_rest(HeaderBits& bits, const SequenceSet& sequence, const PictureSet& set,
                              PictureHeader& header) {
  header.order_lsb = bits.u(sequence.order_lsb_bits);
  if (header.gdr) {
    header.recovery_distance = bits.ue("ph_recovery_poc_cnt", 1 << sequence.order_lsb_bits);
  }
  bits.skip(sequence.extra_picture_header_bits);
  if (sequence.order_msb_cycle_bits > 0 && bits.flag()) {
    header.order_msb_cycle = bits.u(sequence.order_msb_cycle_bits);
  }
  if (!set.has_output_flag || header.non_reference) return;
  skip_tools(bits, sequence, set);
  header.output = bits.flag();
}

}  // namespace hdrcast::codecs::vvc
