#include <map>

#include "codecs/h266/picture_header.h"
#include "codecs/nal_codec.h"
#include "codecs/picture_order.h"

namespace hdrcast::codecs {
namespace {

// Table 5.
enum class Type : std::uint8_t {
  radl = 2,
  rasl = 3,
  idr_with_leaders = 7,
  cra = 9,
  gdr = 10,
  vps = 14,
  sps = 15,
  pps = 16,
  picture_header = 19,
  delimiter = 20,
  end_of_sequence = 21,
  end_of_bitstream = 22,
  prefix_sei = 23,
  suffix_sei = 24,
};

Type nal_type_of(ByteView nal) { return static_cast<Type>(nal[1] >> 3); }
int layer_id_of(ByteView nal) { return nal[0] & 63; }
int sublayer_plus1_of(ByteView nal) { return nal[1] & 7; }
bool is_irap(Type type) { return type >= Type::idr_with_leaders && type <= Type::cra; }
bool is_entry(Type type) { return is_irap(type) || type == Type::gdr; }

// More than a picture header needs up to its output flag.
Bytes start_of_payload(ByteView nal) {
  constexpr std::size_t enough = 64;
  return unescape(nal.first(std::min(nal.size(), enough)).subspan(vvc::nal_header_size));
}

class H266 final : public NalCodec {
 public:
  void restart() override {
    started_ = false;
    header_.reset();
  }

 private:
  [[nodiscard]] DecoderConfiguration read_configuration(ByteView record) const override {
    return read_vvc_configuration(record);
  }

  [[nodiscard]] bool in_base_layer(ByteView nal) const {
    return nal.size() >= vvc::nal_header_size && layer_id_of(nal) <= base_layer_.value_or(63);
  }

  [[nodiscard]] bool is_slice(ByteView nal) const override {
    return in_base_layer(nal) && (nal_type_of(nal) <= Type::rasl || is_entry(nal_type_of(nal)));
  }

  [[nodiscard]] bool is_delimiter(ByteView nal) const override {
    return nal.size() >= vvc::nal_header_size && nal_type_of(nal) == Type::delimiter;
  }

  void read_nal(ByteView nal, AccessUnit& unit) override {
    if (!in_base_layer(nal)) return;
    const Type type = nal_type_of(nal);
    if (type == Type::prefix_sei || type == Type::suffix_sei) {
      add_sei(nal, vvc::nal_header_size, unit);
    } else if (type >= Type::vps && type <= Type::pps) {
      read_parameter_set(nal, unit);
    } else if (type == Type::end_of_sequence || type == Type::end_of_bitstream) {
      restart();
      ended_ = true;
    } else if (type == Type::picture_header) {
      mark(nal, unit);
      header_ = {start_of_payload(nal), extent_of(nal).offset};
    } else if (is_slice(nal) && !unit.fingerprint) {
      mark(nal, unit);
      mark_slice(nal, is_entry(type), unit);
      try {
        read_slice(nal, unit);
      } catch (const syntax::Error& error) {
        unit.add_damage("H.266 picture header", header_ ? header_->offset : extent_of(nal).offset,
                        error.what());
      }
      header_.reset();
    }
  }

  // 7.4.2.2: SEI may not lie in a lower sub-layer than its picture.
  void mark(ByteView nal, AccessUnit& unit) const {
    const int second = static_cast<int>(Type::prefix_sei) << 3 | sublayer_plus1_of(nal);
    mark_picture(nal, {nal[0], static_cast<std::uint8_t>(second)}, unit);
  }

  void read_parameter_set(ByteView nal, AccessUnit& unit) {
    ParameterSet set{ParameterSet::Kind::video};
    try {
      if (nal_type_of(nal) == Type::sps) {
        set.kind = ParameterSet::Kind::sequence;
        const vvc::SequenceSet sequence = vvc::read_sequence_set(nal);
        sequence_sets_[sequence.id] = sequence;
        set.id = sequence.id;
        base_layer_ = layer_id_of(nal);
      } else if (nal_type_of(nal) == Type::pps) {
        set.kind = ParameterSet::Kind::picture;
        const vvc::PictureSet picture = vvc::read_picture_set(nal);
        picture_sets_[picture.id] = picture;
        set.id = picture.id;
        set.sequence_id = picture.sequence_id;
      } else if (nal.size() > vvc::nal_header_size) {
        set.id = nal[vvc::nal_header_size] >> 4;
      }
    } catch (const syntax::Error& error) {
      unit.add_damage(nal_type_of(nal) == Type::sps ? "H.266 SPS" : "H.266 PPS",
                      extent_of(nal).offset, error.what());
    }
    add_parameter_set(nal, set, unit);
  }

  void read_slice(ByteView nal, AccessUnit& unit) {
    const Bytes slice = start_of_payload(nal);
    syntax::HeaderBits bits(slice);
    if (!bits.flag()) {  // sh_picture_header_in_slice_header_flag
      if (!header_ && !started_) return;
      if (!header_) throw syntax::Error("the slice has none");
      bits = syntax::HeaderBits(header_->payload);
    }
    vvc::PictureHeader header = vvc::read_picture_header_start(bits);
    const auto set = picture_sets_.find(header.picture_set_id);
    if (set == picture_sets_.end() || !sequence_sets_.contains(set->second.sequence_id)) {
      if (!is_entry(nal_type_of(nal))) return;  // As when tuning in.
      throw syntax::Error("its parameter sets have not been sent");
    }
    const vvc::SequenceSet& sequence = sequence_sets_[set->second.sequence_id];
    vvc::read_picture_header_rest(bits, sequence, set->second, header);
    // A picture that mixes slice types is no random access point.
    if (set->second.mixed_nal_types) unit.entry_point = false;
    place(nal, unit.entry_point && is_entry(nal_type_of(nal)), header, sequence, unit);
    unit.colour = sequence.colour;
    unit.format = sequence.format;
  }

  // 8.1.2 and 8.3.1.
  void place(ByteView nal, bool entry, const vvc::PictureHeader& header,
             const vvc::SequenceSet& sequence, AccessUnit& unit) {
    const Type type = nal_type_of(nal);
    const bool irap = entry && is_irap(type);
    unit.idr = irap && type != Type::cra;
    const bool starts_sequence = unit.idr || (entry && !started_);  // NoOutputBeforeRecoveryFlag
    std::int64_t order = header.order_lsb;
    if (header.order_msb_cycle) {
      order += std::int64_t{*header.order_msb_cycle} << sequence.order_lsb_bits;
    } else if (!starts_sequence) {
      order = count_.nearest(header.order_lsb, sequence.order_lsb_bits);
    }
    const bool leading = type == Type::radl || type == Type::rasl;
    if (sublayer_plus1_of(nal) == 1 && !header.non_reference && !leading) count_.anchor_at(order);

    if (entry) {
      started_ = true;
      unit.follows_end = std::exchange(ended_, false);
    }
    if (irap) {
      skips_rasl_ = starts_sequence;
      recovery_order_.reset();
    } else if (starts_sequence) {
      recovery_order_ = order + header.recovery_distance;
    }
    const bool lacks_references =
        (type == Type::rasl && skips_rasl_) || (recovery_order_ && order < *recovery_order_);
    unit.picture = {.order = order,
                    .starts_sequence = starts_sequence,
                    .random_access = irap || starts_sequence,
                    .shown = header.output && !lacks_references,
                    .reorder_depth = sequence.reorder_depth};
  }

  // A picture header NAL unit, while its first slice is still to come.
  struct Header {
    Bytes payload;
    std::size_t offset = 0;
  };

  std::map<int, vvc::SequenceSet> sequence_sets_;
  std::map<int, vvc::PictureSet> picture_sets_;
  std::optional<int> base_layer_;  // The lowest that has had a sequence parameter set.
  std::optional<Header> header_;
  WrappingCount count_;
  std::optional<std::int64_t> recovery_order_;  // If decoding began at a GDR picture.
  bool started_ = false;
  bool ended_ = false;
  bool skips_rasl_ = true;
};

}  // namespace

std::unique_ptr<Codec> make_h266() { return std::make_unique<H266>(); }

}  // namespace hdrcast::codecs
