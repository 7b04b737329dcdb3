#include "codecs/h266/picture_set.h"

#include "codecs/h266/sequence.h"
#include "codecs/nal.h"
#include "core/base/header_bits.h"

namespace hdrcast::codecs::vvc {
namespace {

using syntax::HeaderBits;

constexpr int largest_size = 65535;

// 6.5.1: some sizes are given, and the last of them repeats to the end.
std::vector<int> read_division(HeaderBits& bits, int given, int whole) {
  std::vector<int> sizes;
  for (int size = 0; whole > 0 || given > 0; whole -= size, --given) {
    if (given > 0) size = bits.ue("the size of a tile or slice", whole - 1) + 1;
    sizes.push_back(std::min(size, whole));
  }
  return sizes;
}

int read_signed(HeaderBits& bits, std::string_view name) {
  const int code = bits.ue(name, largest_size);
  return code % 2 == 1 ? (code + 1) / 2 : -code / 2;
}

// Which fields a slice has depends on the tile that it starts in. True if there are several.
bool skip_rectangular_slices(HeaderBits& bits, int columns, const std::vector<int>& row_heights) {
  const int rows = static_cast<int>(row_heights.size());
  const int last = bits.ue("pps_num_slices_in_pic_minus1", 999);
  const bool has_jumps = last > 1 && bits.flag();
  int tile = 0;
  int extra_rows = 0;
  for (int i = 0; i < last; ++i) {
    if (tile < 0 || tile >= columns * rows) throw syntax::Error("a slice lies outside the picture");
    const int x = tile % columns;
    const int y = tile / columns;
    const int extra_columns =
        x == columns - 1 ? 0 : bits.ue("pps_slice_width_in_tiles_minus1", columns - 1);
    if (y == rows - 1) {
      extra_rows = 0;
    } else if (has_jumps || x == 0) {
      extra_rows = bits.ue("pps_slice_height_in_tiles_minus1", rows - 1);
    }
    if (extra_columns == 0 && extra_rows == 0 && row_heights[y] > 1) {
      const int given = bits.ue("pps_num_exp_slices_in_tile", row_heights[y] - 1);
      if (given > 0) i += static_cast<int>(read_division(bits, given, row_heights[y]).size()) - 1;
    }
    if (!has_jumps) {
      tile += extra_columns + 1;
      if (tile % columns == 0) tile += extra_rows * columns;
    } else if (i < last) {
      tile += read_signed(bits, "pps_tile_idx_delta_val");
    }
  }
  return last > 0;
}

void skip_partition(HeaderBits& bits, int width, int height) {
  const int ctu_size = 32 << bits.u(2);
  const int given_columns = bits.ue("pps_num_exp_tile_columns_minus1", largest_size) + 1;
  const int given_rows = bits.ue("pps_num_exp_tile_rows_minus1", largest_size) + 1;
  const auto columns = read_division(bits, given_columns, (width + ctu_size - 1) / ctu_size);
  const auto rows = read_division(bits, given_rows, (height + ctu_size - 1) / ctu_size);
  bool rectangular = true;
  if (columns.size() * rows.size() > 1) {
    bits.skip(1);
    rectangular = bits.flag();
  }
  const bool listed = rectangular && !bits.flag();
  if (!listed || skip_rectangular_slices(bits, static_cast<int>(columns.size()), rows)) {
    bits.skip(1);  // pps_loop_filter_across_slices_enabled_flag
  }
}

void skip_chroma_offsets(HeaderBits& bits) {
  bits.skip_ue(2);
  const bool joint = bits.flag();
  if (joint) bits.ue();
  bits.skip(1);
  if (!bits.flag()) return;
  bits.skip_ue((joint ? 3 : 2) * (bits.ue("pps_chroma_qp_offset_list_len_minus1", 5) + 1));
}

// From pps_cabac_init_present_flag to the deblocking filter, in a partitioned picture.
void skip_coding_defaults(HeaderBits& bits) {
  bits.skip(1);
  bits.skip_ue(2);
  bits.skip(3);
  if (bits.flag()) bits.ue();  // Wraparound.
  bits.ue();                   // pps_init_qp_minus26
  bits.skip(1);
  const bool chroma_offsets = bits.flag();
  if (chroma_offsets) skip_chroma_offsets(bits);
  if (!bits.flag()) return;
  const bool overridable = bits.flag();
  const bool disabled = bits.flag();
  if (overridable) bits.skip(1);
  if (!disabled) bits.skip_ue(chroma_offsets ? 6 : 2);
}

}  // namespace

PictureSet read_picture_set(ByteView nal) {
  const Bytes rbsp = unescape(nal.subspan(std::min(nal.size(), nal_header_size)));
  HeaderBits bits(rbsp);
  PictureSet set{.id = bits.u(6), .sequence_id = bits.u(4), .mixed_nal_types = bits.flag()};
  const int width = bits.ue("pps_pic_width_in_luma_samples", largest_size);
  const int height = bits.ue("pps_pic_height_in_luma_samples", largest_size);
  if (bits.flag()) bits.skip_ue(4);  // The conformance window,
  if (bits.flag()) bits.skip_ue(4);  // and the scaling window.
  set.has_output_flag = bits.flag();
  const bool partitioned = !bits.flag();
  if (!set.has_output_flag || !partitioned) return set;

  if (bits.flag()) {
    const int subpictures = bits.ue("pps_num_subpics_minus1", 999) + 1;
    bits.skip(subpictures * (bits.ue("pps_subpic_id_len_minus1", 15) + 1));
  }
  skip_partition(bits, width, height);
  skip_coding_defaults(bits);
  bits.skip(2);  // Reference lists and SAO in the picture header.
  set.alf_in_picture_header = bits.flag();
  return set;
}

}  // namespace hdrcast::codecs::vvc
