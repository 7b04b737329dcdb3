#include "elements/sei_parse/time_code.h"

#include <gst/video/video.h>

#include <algorithm>

#include "core/base/bits.h"

namespace hdrcast::elements::sei_parse {

// H.265 D.2.27, the first clock.
void restate_time_code(GstBuffer* buffer, const codecs::AccessUnit& unit,
                       const GstStructure* caps) {
  constexpr std::size_t full_clock_bytes = 5;
  constexpr std::uint32_t drops_two_a_minute = 4;
  const auto sei =
      std::ranges::find(unit.sei, metadata::SeiType::time_code, &metadata::SeiMessage::type);
  if (sei == unit.sei.end() || sei->payload.size() < full_clock_bytes || is_lone_field(unit.fields))
    return;
  syntax::BitReader reader(sei->payload);
  const auto u = [&](int bits) { return reader.read(bits).value_or(0); };
  if (u(2) == 0 || u(1) == 0) return;
  u(1);  // units_field_based_flag, which encoders set whatever their tick.
  const bool drops_frames = u(5) == drops_two_a_minute;
  if (u(1) == 0) return;
  u(2);

  GstVideoTimeCodeMeta* stock = gst_buffer_get_video_time_code_meta(buffer);
  const std::uint32_t frames = u(9);
  if (stock) {
    stock->tc.frames = frames;
    return;
  }
  const std::uint32_t seconds = u(6);
  const std::uint32_t minutes = u(6);
  const std::uint32_t hours = u(5);
  int numerator = 0;
  int denominator = 1;
  gst_structure_get_fraction(caps, "framerate", &numerator, &denominator);
  GstVideoTimeCode time;
  gst_video_time_code_init(
      &time, numerator, denominator, nullptr,
      drops_frames ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : GST_VIDEO_TIME_CODE_FLAGS_NONE, hours,
      minutes, seconds, frames, 0);
  if (gst_video_time_code_is_valid(&time)) gst_buffer_add_video_time_code_meta(buffer, &time);
}

}  // namespace hdrcast::elements::sei_parse
