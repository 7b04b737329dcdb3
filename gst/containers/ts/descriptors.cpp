#include "containers/ts/descriptors.h"

#include <algorithm>
#include <bit>

namespace hdrcast::ts {
namespace {

constexpr std::array<std::uint8_t, 4> cuvv{'c', 'u', 'v', 'v'};
constexpr std::size_t hevc_flags_at = 2 + std::tuple_size_v<HevcProfile>;
constexpr std::uint8_t utf8_selector = 0x15;
constexpr std::uint8_t reserved = 0xFF;

Bytes make(Tag tag, ByteView body) {
  Bytes descriptor{static_cast<std::uint8_t>(tag), static_cast<std::uint8_t>(body.size())};
  std::ranges::copy(body, std::back_inserter(descriptor));
  return descriptor;
}

void write_flags(syntax::BitWriter& bits, std::initializer_list<bool> flags) {
  for (const bool flag : flags) bits.write(flag ? 1 : 0, 1);
}

// The byte that holds HDR_WCG_idc. In VVC it follows the list of sub-profiles.
std::optional<std::size_t> find_hdr_wcg(const Bytes& descriptor) {
  std::size_t at = descriptor.size();
  if (tag_of(descriptor) == Tag::hevc_video) at = hevc_flags_at;
  if (tag_of(descriptor) == Tag::vvc_video && at > 3) at = 7 + std::size_t{4} * descriptor[3];
  return at < descriptor.size() ? std::optional(at) : std::nullopt;
}

void shorten(Bytes& text) {
  if (text.size() <= max_name_size) return;
  std::size_t size = max_name_size;
  while (text[0] == utf8_selector && (text[size] & 0xC0) == 0x80) --size;
  text.resize(size);
}

}  // namespace

Bytes cuvv_registration() { return make(Tag::registration, cuvv); }

Bytes cuvv_video_descriptor(std::uint16_t version_map, std::uint16_t oriented_code) {
  constexpr std::uint16_t terminal_provide_code = 4;
  Bytes body(cuvv.begin(), cuvv.end());
  for (const auto field : {version_map, terminal_provide_code, oriented_code}) {
    append16(body, field);
  }
  return make(Tag::cuvv_video, body);
}

// Table 5: version 1 has the code 5.
Bytes cuvv_video_descriptor(std::uint16_t version_map) {
  return cuvv_video_descriptor(version_map, 4 + std::bit_width(version_map));
}

bool is_cuvv_video_descriptor(const Bytes& descriptor) {
  return tag_of(descriptor) == Tag::cuvv_video && descriptor.size() >= 2 + cuvv.size() &&
         std::ranges::equal(ByteView(descriptor).subspan(2, cuvv.size()), cuvv);
}

Bytes dolby_vision_registration() { return make(Tag::registration, Bytes{'D', 'O', 'V', 'I'}); }

Bytes dolby_vision_descriptor(const dolby_vision::Configuration& configuration) {
  constexpr std::size_t size = 5;
  return make(Tag::dolby_vision, ByteView(configuration.record()).first(size));
}

std::optional<dolby_vision::Configuration> dolby_vision_in(const Bytes& descriptor) {
  if (tag_of(descriptor) != Tag::dolby_vision) return std::nullopt;
  // The tag is private, and others use it too.
  const auto found = dolby_vision::Configuration::read(ByteView(descriptor).subspan(2));
  return found && found->has_rpu && (found->version_major == 1 || found->version_major == 2)
             ? found
             : std::nullopt;
}

Bytes hevc_video_descriptor(const HevcVideo& video) {
  // sub_pic_hrd_params_not_present_flag, and two reserved bits.
  constexpr std::uint8_t fixed_bits = 0x1C;
  Bytes body(video.profile.begin(), video.profile.end());
  body.push_back((video.still_present ? 0x40 : 0) | fixed_bits | static_cast<int>(video.hdr_wcg));
  return make(Tag::hevc_video, body);
}

Bytes vvc_video_descriptor(const VvcVideo& video) {
  const VvcProfile& profile = video.profile;
  // No more fit a descriptor.
  const std::size_t count = std::min<std::size_t>(profile.sub_profiles.size(), 61);
  syntax::BitWriter bits;
  bits.write(profile.idc, 7);
  write_flags(bits, {profile.high_tier});
  bits.write(count, 8);
  for (const std::uint32_t idc : std::span(profile.sub_profiles).first(count)) bits.write(idc, 32);
  write_flags(bits,
              {profile.progressive, profile.interlaced, profile.non_packed, profile.frame_only});
  bits.write(0, 4);
  bits.write(profile.level_idc, 8);
  write_flags(bits, {video.temporal_ids.has_value(), video.still_present, video.day_long_present});
  bits.write(reserved, 5);
  bits.write(static_cast<int>(video.hdr_wcg), 2);
  bits.write(reserved, 2);
  bits.write(video.properties, 4);
  if (video.temporal_ids) {
    for (const int id : {video.temporal_ids->first, video.temporal_ids->second}) {
      bits.write(reserved, 5);
      bits.write(id, 3);
    }
  }
  return make(Tag::vvc_video, bits.bytes());
}

std::optional<HdrWcg> hdr_wcg_in(const Bytes& descriptor) {
  const auto at = find_hdr_wcg(descriptor);
  if (!at) return std::nullopt;
  const int byte = descriptor[*at];
  return static_cast<HdrWcg>(tag_of(descriptor) == Tag::hevc_video ? byte & 3 : byte >> 6);
}

void set_hdr_wcg(Bytes& descriptor, HdrWcg value, int vvc_properties) {
  const auto at = find_hdr_wcg(descriptor);
  if (!at) return;
  std::uint8_t& byte = descriptor[*at];
  const int idc = static_cast<int>(value);
  byte = tag_of(descriptor) == Tag::hevc_video ? (byte & 0xFC) | idc
                                               : idc << 6 | (byte & 0x30) | vvc_properties;
}

Bytes avs_registration() { return make(Tag::registration, Bytes{'A', 'V', 'S', 'V'}); }

Bytes avs3_video_descriptor(const Avs3Video& video) {
  syntax::BitWriter bits;
  bits.write(video.profile, 8);
  bits.write(video.level, 8);
  bits.write(0, 1);  // multiple_frame_rate_flag
  bits.write(video.frame_rate_code, 4);
  bits.write(video.sample_precision, 3);
  bits.write(video.chroma_format, 2);
  write_flags(bits,
              {video.temporal_id, video.td_mode, video.library_stream, video.library_pictures});
  bits.write(reserved, 2);
  for (const int code : {video.primaries, video.transfer, video.matrix}) bits.write(code, 8);
  bits.write(reserved, 8);
  return make(Tag::avs3_video, bits.bytes());
}

Bytes stream_identifier(std::uint8_t component_tag) {
  return make(Tag::stream_identifier, std::array{component_tag});
}

Bytes component_descriptor(Component component, std::uint8_t component_tag,
                           std::string_view language) {
  Bytes body{component.content, component.type, component_tag};
  std::ranges::copy(language, std::back_inserter(body));
  return make(Tag::component, body);
}

std::optional<Component> component_of(const Bytes& descriptor, std::uint8_t component_tag) {
  if (tag_of(descriptor) != Tag::component || descriptor.size() < 5) return std::nullopt;
  if (descriptor[4] != component_tag) return std::nullopt;
  return Component{descriptor[2], descriptor[3]};
}

Bytes slhdr_private_data_specifier() {
  return make(Tag::private_data_specifier, Bytes{0x00, 0x00, 0x0B, 0x10});
}

Bytes dvb_text(std::string_view utf8) {
  Bytes text;
  std::ranges::copy_if(utf8, std::back_inserter(text),
                       [](std::uint8_t byte) { return byte >= ' ' && byte != 0x7F; });
  if (std::ranges::any_of(text, [](std::uint8_t byte) { return byte > 0x7F; })) {
    text.insert(text.begin(), utf8_selector);
  }
  return text;
}

Bytes service_descriptor(Service service) {
  if (service.provider.size() + service.name.size() > 2 * max_name_size) {
    shorten(service.provider);
    shorten(service.name);
  }
  Bytes body{service.type};
  for (const Bytes* text : {&service.provider, &service.name}) {
    body.push_back(static_cast<std::uint8_t>(text->size()));
    append(body, *text);
  }
  return make(Tag::service, body);
}

std::optional<Service> service_of(const Bytes& descriptor) {
  if (descriptor.size() < 3) return std::nullopt;
  Service service{.type = descriptor[2]};
  ByteView rest = ByteView(descriptor).subspan(3);
  for (Bytes* text : {&service.provider, &service.name}) {
    if (rest.empty() || rest[0] >= rest.size()) return std::nullopt;
    append(*text, rest.subspan(1, rest[0]));
    rest = rest.subspan(1 + rest[0]);
  }
  return service;
}

}  // namespace hdrcast::ts
