// What H.264, H.265 and H.266 share: NAL units, and SEI messages in them.
#pragma once

#include "codecs/codec.h"

namespace hdrcast::codecs {

class NalCodec : public Codec {
 public:
  void configure(ByteView record) final;
  AccessUnit read_head(ByteView access_unit) final;
  void read_tail(ByteView access_unit, AccessUnit& unit) final;

  [[nodiscard]] SeiEdit edit(ByteView access_unit, const AccessUnit& unit,
                             const SeiChanges& changes,
                             std::vector<std::string>& faults) const final {
    return edit_sei(access_unit, unit.layout, changes, faults);
  }

 protected:
  [[nodiscard]] virtual DecoderConfiguration read_configuration(ByteView record) const = 0;
  // Whether it is a slice of the base layer. Only the header is looked at.
  [[nodiscard]] virtual bool is_slice(ByteView nal) const = 0;
  [[nodiscard]] virtual bool is_delimiter(ByteView nal) const = 0;
  virtual void read_nal(ByteView nal, AccessUnit& unit) = 0;

  // For read_nal(), which passes its unit on.
  void add_sei(ByteView nal, std::size_t header_size, AccessUnit& unit) const;
  void add_parameter_set(ByteView nal, ParameterSet set, AccessUnit& unit) const;
  // A NAL unit of the coded picture. New SEI goes before the first, under this NAL unit header.
  void mark_picture(ByteView nal, std::initializer_list<std::uint8_t> sei_header,
                    AccessUnit& unit) const;
  static void mark_slice(ByteView nal, bool random_access, AccessUnit& unit);

  // The codecparsers library takes a unit that its own framing has filled in. It only reads it.
  template <class Nal>
  static Nal wrap(ByteView nal, int header_bytes) {
    Nal wrapped{};
    wrapped.data = const_cast<std::uint8_t*>(nal.data());
    wrapped.size = static_cast<unsigned>(nal.size());
    wrapped.header_bytes = static_cast<std::uint8_t>(header_bytes);
    wrapped.valid = 1;
    return wrapped;
  }

  // H.264 and H.265 name these fields of the VUI alike.
  static metadata::ColourCodes colour_of(const auto& vui) {
    metadata::ColourCodes codes;
    if (!vui.video_signal_type_present_flag) return codes;
    if (vui.colour_description_present_flag) {
      codes = {vui.colour_primaries, vui.transfer_characteristics, vui.matrix_coefficients};
    }
    codes.full_range = vui.video_full_range_flag != 0;
    return codes;
  }

  // And these of the sequence parameter set.
  static VideoFormat format_of(const auto& sps, bool cropped) {
    return {.width = cropped ? sps.crop_rect_width : sps.width,
            .height = cropped ? sps.crop_rect_height : sps.height,
            .bit_depth = sps.bit_depth_luma_minus8 + 8,
            .chroma_format = std::array{400, 420, 422, 444}[sps.chroma_format_idc & 3]};
  }

  [[nodiscard]] Extent extent_of(ByteView nal) const;

 private:
  ByteView reading_;  // The access unit or record in hand.
  std::optional<std::size_t> length_size_;
  std::vector<metadata::SeiMessage> declared_sei_;  // From the record: true of every sequence.
};

}  // namespace hdrcast::codecs
