#include "containers/ts/profiles.h"

#include <algorithm>

#include "codecs/avs/units.h"
#include "codecs/h266/sequence.h"
#include "codecs/nal.h"
#include "core/base/walker.h"

namespace hdrcast::ts {
namespace {

// `header` is the first 13 bits of the NAL unit, all but its temporal id.
std::optional<ByteView> find_nal(ByteView access_unit, int header) {
  for (const ByteView nal : codecs::split_byte_stream(access_unit).units) {
    if (nal.size() > 2 && read16(nal, 0) >> 3 == header) return nal;
  }
  return std::nullopt;
}

void read_avs3_unit(const codecs::avs::Unit& unit, std::optional<Avs3Video>& video) {
  constexpr int display_extension_id = 2;
  if (unit.code == codecs::avs::StartCode::sequence_header) {
    const auto header = codecs::avs::read_sequence_header(unit.body, codecs::avs::Generation::avs3);
    video = {.profile = header.profile_id,
             .level = header.level_id,
             .frame_rate_code = header.frame_rate_code,
             .sample_precision = header.sample_precision,
             .chroma_format = header.chroma_format,
             .temporal_id = header.temporal_id_enable_flag,
             .library_stream = header.library_stream_flag,
             .library_pictures = header.library_picture_enable_flag};
  } else if (video && unit.code == codecs::avs::StartCode::extension && !unit.body.empty() &&
             unit.body[0] >> 4 == display_extension_id) {
    const codecs::avs::DisplayExtension display = codecs::avs::read_display_extension(unit.body);
    video->td_mode = display.td_mode_flag;
    video->primaries = display.colour_primaries;
    video->transfer = display.transfer_characteristics;
    video->matrix = display.matrix_coefficients;
  }
}

}  // namespace

// profile_tier_level() follows the NAL unit header and the first byte of the SPS (H.265 7.3.2.2).
std::optional<HevcProfile> find_hevc_profile(ByteView access_unit) {
  constexpr int base_layer_sps = 33 << 6;
  constexpr std::size_t profile_at = 3;
  const Bytes sps = unescape(find_nal(access_unit, base_layer_sps).value_or(ByteView()));
  HevcProfile profile;
  if (sps.size() < profile_at + profile.size()) return std::nullopt;
  std::ranges::copy(ByteView(sps).subspan(profile_at, profile.size()), profile.begin());
  return profile;
}

std::optional<VvcProfile> find_vvc_profile(ByteView access_unit) {
  constexpr int base_layer_sps = 15;
  const auto nal = find_nal(access_unit, base_layer_sps);
  if (!nal) return std::nullopt;
  try {
    const codecs::vvc::SequenceSet sps = codecs::vvc::read_sequence_set(*nal);
    if (sps.profile.idc == 0) return std::nullopt;
    return VvcProfile{.idc = sps.profile.idc,
                      .high_tier = sps.profile.high_tier,
                      .sub_profiles = sps.profile.sub_profiles,
                      .progressive = sps.source.progressive,
                      .interlaced = sps.source.interlaced,
                      .non_packed = sps.source.non_packed,
                      .frame_only = sps.profile.frame_only,
                      .level_idc = sps.profile.level_idc};
  } catch (const syntax::Error&) {
    return std::nullopt;
  }
}

std::optional<Avs3Video> find_avs3_video(ByteView access_unit) {
  std::optional<Avs3Video> video;
  try {
    for (const codecs::avs::Unit& unit : codecs::avs::split_head(access_unit))
      read_avs3_unit(unit, video);
    return video;
  } catch (const syntax::Error&) {
    return std::nullopt;
  }
}

}  // namespace hdrcast::ts
