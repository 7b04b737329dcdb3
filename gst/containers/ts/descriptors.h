// The descriptors that signal HDR, each from its tag on.
#pragma once

#include <string_view>

#include "containers/ts/multiplex.h"

namespace hdrcast::ts {

enum class Tag : std::uint8_t {
  registration = 0x05,
  avc_video = 0x28,
  avc_timing = 0x2A,
  hevc_video = 0x38,
  vvc_video = 0x39,
  service = 0x48,
  component = 0x50,
  stream_identifier = 0x52,
  private_data_specifier = 0x5F,
  dolby_vision = 0xB0,
  avs3_video = 0xD1,
  cuvv_video = 0xF3,
};

inline Tag tag_of(const Bytes& descriptor) { return static_cast<Tag>(descriptor.front()); }

// T/UWA 005.2-1 tables 8 and 9.
Bytes cuvv_registration();
Bytes cuvv_video_descriptor(std::uint16_t version_map, std::uint16_t oriented_code);
// With the oriented code of the highest version in the map.
Bytes cuvv_video_descriptor(std::uint16_t version_map);
bool is_cuvv_video_descriptor(const Bytes& descriptor);

// As public implementations read them. The registration marks video that others cannot show.
Bytes dolby_vision_registration();
Bytes dolby_vision_descriptor(const dolby_vision::Configuration& configuration);
// Empty for any other descriptor.
std::optional<dolby_vision::Configuration> dolby_vision_in(const Bytes& descriptor);

enum class HdrWcg : std::uint8_t { sdr, wide_gamut, hdr_and_wide_gamut, no_indication };

// HEVC_video_descriptor of H.222.0, for a stream with all its temporal layers.
struct HevcVideo {
  HevcProfile profile{};
  bool still_present = false;
  HdrWcg hdr_wcg = HdrWcg::no_indication;
};

Bytes hevc_video_descriptor(const HevcVideo& video);

// VVC_video_descriptor of H.222.0.
struct VvcVideo {
  VvcProfile profile;
  bool still_present = false;
  bool day_long_present = false;  // VVC_24hr_picture_present_flag
  HdrWcg hdr_wcg = HdrWcg::no_indication;
  int properties = 0;  // video_properties_tag, whose meaning depends on the above.
  std::optional<std::pair<int, int>> temporal_ids;  // The lowest and highest of a subset.
};

Bytes vvc_video_descriptor(const VvcVideo& video);

// These two take either descriptor. Any other, or one that is too short, has no such field.
std::optional<HdrWcg> hdr_wcg_in(const Bytes& descriptor);
// Leaves every other field as it is, but for VVC's video_properties_tag.
void set_hdr_wcg(Bytes& descriptor, HdrWcg value, int vvc_properties = 0);

// Private to the registration "AVSV" (T/AI 109.6).
Bytes avs_registration();
Bytes avs3_video_descriptor(const Avs3Video& video);

// The rest are from EN 300 468.

Bytes stream_identifier(std::uint8_t component_tag);

struct Component {
  bool operator==(const Component&) const = default;

  std::uint8_t content = 0;  // stream_content_ext, then stream_content.
  std::uint8_t type = 0;
};

Bytes component_descriptor(Component component, std::uint8_t component_tag,
                           std::string_view language = "und");
// Empty unless this is a component descriptor with that tag.
std::optional<Component> component_of(const Bytes& descriptor, std::uint8_t component_tag);

// TS 103 433-1 Annex I.
Bytes slhdr_private_data_specifier();

// Two names of this many bytes always fit a service descriptor.
inline constexpr std::size_t max_name_size = 126;

// Annex A: plain ASCII as it is, and anything else as UTF-8. Control characters are left out.
Bytes dvb_text(std::string_view utf8);

// The names are in DVB's encoding.
struct Service {
  std::uint8_t type = 0;
  Bytes provider;
  Bytes name;
};

// If the names do not fit together, a long one is cut at a character.
Bytes service_descriptor(Service service);
// Empty if its lengths do not add up.
std::optional<Service> service_of(const Bytes& descriptor);

}  // namespace hdrcast::ts
