#include "codecs/sequence_editor.h"

#include <algorithm>

#include "codecs/records.h"
#include "codecs/sei_editor.h"
#include "codecs/sequence_sets.h"
#include "core/base/big_endian.h"

namespace hdrcast::codecs {
namespace {

using metadata::SeiMessage;
using metadata::SeiType;
using Timing = SequenceEditor::Timing;

constexpr int avc_sps = 7;
constexpr int hevc_vps = 32;
constexpr int hevc_sps = 33;

// H.264 table D-1 and H.265 table D.2.
std::uint32_t pic_struct_of(Scan scan) {
  if (scan == Scan::progressive) return 0;
  return scan == Scan::top_field_first ? 3 : 4;
}

// From the flag for field-based units on. It is 1 because GStreamer's parsers halve the frames
// otherwise, and because a tick of H.264 is a field.
void put_clock(BitCopy& bits, const TimeCode& time, int frame_bits) {
  constexpr std::uint32_t drops_two_a_minute = 4;
  const bool has_dropped =
      time.drops_frames && time.frames == 2 && time.seconds == 0 && time.minutes % 10 != 0;
  bits.put(1, 1);
  bits.put(time.drops_frames ? drops_two_a_minute : 0, 5);
  bits.put(0b10, 2);  // In full, and with no discontinuity.
  bits.put(has_dropped ? 1 : 0, 1);
  bits.put(time.frames, frame_bits);
  bits.put(time.seconds, 6);
  bits.put(time.minutes, 6);
  bits.put(time.hours, 5);
}

// H.264 D.1.3. Empty if the old one has a time code.
std::optional<Bytes> avc_timing(ByteView old, const Timing& timing, Scan scan,
                                const std::optional<TimeCode>& time) {
  constexpr std::array clocks_by_structure{1, 1, 1, 2, 2, 3, 3, 2, 3};
  BitCopy bits(old);
  bits.pass(timing.delay_bits);
  const std::uint32_t structure =
      timing.has_structure ? bits.u(4) : bits.put(pic_struct_of(scan), 4);
  if (structure >= clocks_by_structure.size()) return std::nullopt;
  const int clocks = clocks_by_structure[structure];
  if (timing.has_structure && bits.take(clocks) != 0) return std::nullopt;
  bits.put(time ? 1 : 0, 1);
  if (time) {
    constexpr std::uint32_t unknown_scan = 2;
    bits.put(unknown_scan, 2);
    put_clock(bits, *time, 8);
    bits.put(0, timing.offset_bits);
  }
  bits.put(0, clocks - 1);
  return bits.close_payload();
}

// H.265 D.2.3
Bytes hevc_timing(ByteView old, const Timing& timing, Scan scan) {
  BitCopy bits(old);
  bits.put(pic_struct_of(scan), 4);
  bits.put(0, 3);  // An interlaced source, and no duplicate.
  bits.pass(timing.delay_bits);
  return bits.close_payload();
}

// H.265 D.2.27
Bytes hevc_time_code(const TimeCode& time) {
  BitCopy bits({});
  bits.put(0b011, 3);  // One clock, which is there.
  put_clock(bits, time, 9);
  bits.put(0, 5);  // No time offset.
  return bits.close_payload();
}

}  // namespace

Bytes SequenceEditor::edit_set(ByteView nal) {
  Bytes same(nal.begin(), nal.end());
  if (wanted_ == Presentation{} || nal.empty()) return same;
  const int type = nal_type_of(codec_, nal);
  const Bytes plain = unescape(nal);
  BitCopy bits(plain);
  try {
    Timing timing = timing_;
    if (codec_ == Id::h264 && type == avc_sps) {
      timing = edit_avc_sps(bits, wanted_);
    } else if (codec_ == Id::h265 && type == hevc_sps) {
      timing = edit_hevc_sps(bits, wanted_);
    } else if (codec_ == Id::h265 && type == hevc_vps) {
      edit_hevc_vps(bits, wanted_);
    } else {
      return same;
    }
    Bytes edited = escape(bits.finish());
    timing_ = timing;
    return edited;
  } catch (const syntax::Error&) {
    timing_ = {};
    return same;
  }
}

Bytes SequenceEditor::edit_record(ByteView record) {
  constexpr std::size_t length_size = 2;
  constexpr std::size_t hevc_source_flags = 6;
  std::vector<Splice> splices;
  const DecoderConfiguration configuration = read_record(codec_, record);
  for (const ByteView nal : configuration.nals.units) {
    const Bytes edited = edit_set(nal);
    if (edited.size() > UINT16_MAX) continue;
    const auto offset = static_cast<std::size_t>(nal.data() - record.data());
    Splice& splice = splices.emplace_back(Splice{{offset - length_size, length_size + nal.size()}});
    append_number(splice.bytes, edited.size(), length_size);
    append_bytes(splice.bytes, edited);
  }
  Bytes edited = spliced(record, splices);
  if (codec_ == Id::h265 && timing_.adds_structure && !splices.empty()) {
    edited[hevc_source_flags] = (edited[hevc_source_flags] & 0x3F) | 0x40;
  }
  return edited;
}

std::vector<SeiMessage> SequenceEditor::messages_for(const AccessUnit& unit,
                                                     const std::optional<TimeCode>& time) const {
  const auto payload_of = [&](SeiType type) {
    const auto found = std::ranges::find(unit.sei, type, &SeiMessage::type);
    return found == unit.sei.end() ? ByteView() : ByteView(found->payload);
  };
  std::vector<SeiMessage> messages;
  if (codec_ == Id::h265 && time && payload_of(SeiType::time_code).empty()) {
    messages.push_back({SeiType::time_code, hevc_time_code(*time)});
  }
  const ByteView old = payload_of(SeiType::picture_timing);
  try {
    if (codec_ == Id::h265 && timing_.adds_structure) {
      messages.push_back({SeiType::picture_timing, hevc_timing(old, timing_, wanted_.scan)});
    } else if (codec_ == Id::h264 && (timing_.adds_structure || (timing_.has_structure && time))) {
      if (auto timing = avc_timing(old, timing_, wanted_.scan, time)) {
        messages.push_back({SeiType::picture_timing, std::move(*timing)});
      }
    }
  } catch (const syntax::Error&) {  // NOLINT(bugprone-empty-catch): it lacks what its SPS promises.
  }
  return messages;
}

}  // namespace hdrcast::codecs
