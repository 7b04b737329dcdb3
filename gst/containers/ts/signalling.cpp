#include "containers/ts/signalling.h"

#include <algorithm>

#include "containers/ts/components.h"

namespace hdrcast::ts {
namespace {

using metadata::Format;

constexpr std::array video_types{StreamType::avc, StreamType::hevc, StreamType::vvc,
                                 StreamType::avs2, StreamType::avs3};

std::optional<std::uint8_t> component_tag_of(const Entry& stream) {
  const auto found = std::ranges::find(stream.descriptors, Tag::stream_identifier, tag_of);
  if (found == stream.descriptors.end() || found->size() < 3) return std::nullopt;
  return (*found)[2];
}

HdrWcg hdr_wcg_of(const VideoTraits& findings) {
  const bool hdr = findings.is_pq() || findings.is_hlg();
  if (findings.is_wide_gamut()) return hdr ? HdrWcg::hdr_and_wide_gamut : HdrWcg::wide_gamut;
  const bool stated =
      findings.colour && findings.colour->primaries != metadata::ColourCodes::unspecified;
  return stated && !hdr ? HdrWcg::sdr : HdrWcg::no_indication;
}

// video_properties_tag, of which we tell only the Y'CbCr ones. Zero is unknown.
int vvc_properties_of(const VideoTraits& findings) {
  const metadata::ColourCodes colour = findings.colour.value_or(metadata::ColourCodes{});
  if (colour.full_range == true || colour.matrix != colour.primaries) return 0;
  if (colour.primaries == metadata::ColourCodes::bt2020) return findings.is_hlg() ? 2 : 1;
  return colour.primaries == metadata::ColourCodes::bt709 && hdr_wcg_of(findings) == HdrWcg::sdr
             ? 1
             : 0;
}

double rate_of(const VideoTraits& findings) {
  return findings.frame_period > 0 ? 90'000.0 / findings.frame_period : 25;
}

// With a margin, for timestamps that jitter.
bool has_high_rate(const VideoTraits& findings) { return rate_of(findings) > 80; }

// The level stands for the picture size, as it does for a decoder: 4.1 is HD, and 5.2 is 4K.
std::uint8_t hevc_component_type(const VideoTraits& findings) {
  const HevcProfile profile = findings.profile.value_or(HevcProfile{});
  const int level_idc = profile.back();
  const double rate = rate_of(findings);
  // With margins, for timestamps that jitter.
  const bool is_50_hz = (rate > 24.5 && rate < 28) || (rate > 44 && rate < 55);
  if (level_idc > 156) return hevc_8k;
  if (has_high_rate(findings)) return findings.is_pq() ? hevc_high_rate_pq : hevc_high_rate;
  if (findings.is_pq()) return hevc_pq;
  if (level_idc > 123 || findings.is_hlg() || findings.is_wide_gamut()) return hevc_uhd;
  const bool main = (profile.front() & 31) == 1;
  return hevc_hd + (main ? 0 : 1) + (is_50_hz ? 0 : 2);
}

void signal_hevc(Descriptors& loop, const HevcVideo& video) {
  const auto found = std::ranges::find(loop, Tag::hevc_video, tag_of);
  if (found == loop.end()) {
    loop.push_back(hevc_video_descriptor(video));
  } else if (video.hdr_wcg != HdrWcg::no_indication) {
    set_hdr_wcg(*found, video.hdr_wcg);
  }
}

void signal_vvc(Descriptors& loop, const VvcVideo& video) {
  const auto found = std::ranges::find(loop, Tag::vvc_video, tag_of);
  if (found == loop.end()) {
    loop.push_back(vvc_video_descriptor(video));
    return;
  }
  // Another's video_properties_tag may know more than ours.
  const bool differs = hdr_wcg_in(*found) != video.hdr_wcg || video.properties != 0;
  if (video.hdr_wcg != HdrWcg::no_indication && differs) {
    set_hdr_wcg(*found, video.hdr_wcg, video.properties);
  }
}

// The tag D1 is private, so it comes after the registration.
void signal_avs(Descriptors& loop, const std::optional<Avs3Video>& avs3) {
  if (std::ranges::count(loop, avs_registration()) == 0) loop.push_back(avs_registration());
  if (!avs3) return;
  const Bytes ours = avs3_video_descriptor(*avs3);
  const auto found = std::ranges::find(loop, Tag::avs3_video, tag_of);
  constexpr std::size_t colour_at = 6;
  if (found == loop.end()) {
    loop.insert(std::ranges::find(loop, avs_registration()) + 1, ours);
  } else if (found->size() >= colour_at + 3 &&
             avs3->transfer != metadata::ColourCodes::unspecified) {
    std::copy_n(&ours[colour_at], 3, &(*found)[colour_at]);
  }
}

// The tag F3 is private, so its registration goes directly before it.
void signal_vivid(Descriptors& loop, const VideoTraits& findings) {
  Descriptors pair;
  if (findings.has(Format::hdr_vivid)) {
    const auto versions = std::max<std::uint16_t>(findings.vivid_versions, 1);
    pair = {cuvv_registration(), cuvv_video_descriptor(versions)};
    if (!std::ranges::search(loop, pair).empty()) return;
  }
  std::erase(loop, cuvv_registration());
  std::erase_if(loop, is_cuvv_video_descriptor);
  loop.insert(loop.end(), pair.begin(), pair.end());
}

// Of H.265. Where its RPUs cannot be read, the operator's descriptor stands.
void signal_dolby_vision(Descriptors& loop, const VideoTraits& findings) {
  const auto is_descriptor = [](const Bytes& descriptor) {
    return dolby_vision_in(descriptor).has_value();
  };
  Descriptors ours;
  if (findings.has(Format::dolby_vision)) {
    if (!findings.dolby_vision) return;
    const auto wanted = for_video(*findings.dolby_vision, false, findings.width, findings.height,
                                  rate_of(findings));
    const auto theirs = std::ranges::find_if(loop, is_descriptor);
    if (theirs != loop.end() && wanted.is_met_by(dolby_vision_in(*theirs).value())) return;
    if (wanted.compatibility == 0) ours.push_back(dolby_vision_registration());
    ours.push_back(dolby_vision_descriptor(wanted));
  }
  std::erase(loop, dolby_vision_registration());
  std::erase_if(loop, is_descriptor);
  loop.insert(loop.end(), ours.begin(), ours.end());
}

// The operator's own choice of type stands, unless it is wrong about PQ.
void signal_hevc_component(Descriptors& loop, const Video& video) {
  const Component ours{hevc_content, hevc_component_type(video.findings)};
  for (Bytes& descriptor : loop) {
    const auto theirs = component_of(descriptor, video.component_tag);
    if (!theirs || theirs->content != hevc_content) continue;
    const bool says_pq = theirs->type == hevc_pq || theirs->type == hevc_high_rate_pq;
    if (theirs->type < hevc_8k && says_pq != video.findings.is_pq()) descriptor[3] = ours.type;
    return;
  }
  if (video.findings.is_hdr()) loop.push_back(component_descriptor(ours, video.component_tag));
}

// The operator's own choice of type stands.
void signal_newer_component(Descriptors& loop, const Video& video) {
  const VideoTraits& findings = video.findings;
  const bool has_one = std::ranges::any_of(loop, [&](const Bytes& descriptor) {
    const auto theirs = component_of(descriptor, video.component_tag);
    return theirs && theirs->content == hevc_content;
  });
  if (has_one || !findings.is_hdr()) return;
  const std::uint8_t type = (findings.vvc ? vvc_4k : avs3_4k) + (has_high_rate(findings) ? 1 : 0) +
                            (findings.height > 2160 ? 2 : 0);
  loop.push_back(component_descriptor({hevc_content, type}, video.component_tag));
}

// A private data specifier holds until the next one, or the end of the loop.
void set_component(Descriptors& loop, std::uint8_t tag, Component component, bool wanted) {
  const Bytes specifier = slhdr_private_data_specifier();
  const bool is_private = component.content == private_content;
  bool in_scope = !is_private;
  const std::size_t size_before = loop.size();
  for (auto at = loop.begin(); at != loop.end();) {
    if (is_private && tag_of(*at) == Tag::private_data_specifier) in_scope = *at == specifier;
    const bool found = in_scope && component_of(*at, tag) == component;
    if (found && wanted) return;
    at = found ? loop.erase(at) : at + 1;
  }
  if (is_private && loop.size() < size_before && loop.back() == specifier) loop.pop_back();
  if (!wanted) return;
  if (!in_scope) loop.push_back(specifier);
  loop.push_back(component_descriptor(component, tag));
}

}  // namespace

std::vector<Video> videos_of(const Section& pmt) {
  std::set<std::optional<std::uint8_t>> taken;
  for (const Entry& stream : pmt.entries) taken.insert(component_tag_of(stream));
  std::vector<Video> videos;
  std::set<decltype(Video::pid)> pids;  // A faulty PMT can list one twice.
  std::uint8_t free_tag = 1;
  for (const Entry& stream : pmt.entries) {
    const auto type = static_cast<StreamType>(stream.fields[0]);
    if (std::ranges::count(video_types, type) == 0) continue;
    const auto pid = read_pid(stream.fields, 1);
    if (!pids.insert(pid).second) continue;
    while (free_tag < 0xFF && taken.contains(free_tag)) ++free_tag;
    videos.push_back({pid, type, component_tag_of(stream).value_or(free_tag)});
    taken.insert(videos.back().component_tag);
  }
  return videos;
}

void signal_recoded(Section& pmt, const Recoded& recoded) {
  constexpr std::array stale{Tag::avc_video, Tag::avc_timing, Tag::hevc_video};
  const Bytes hevc_registration{
      static_cast<std::uint8_t>(Tag::registration), 4, 'H', 'E', 'V', 'C'};
  for (Entry& stream : pmt.entries) {
    const auto found = recoded.find(read_pid(stream.fields, 1));
    if (found == recoded.end()) continue;
    stream.fields[0] = static_cast<std::uint8_t>(found->second);
    std::erase_if(stream.descriptors, [&](const Bytes& descriptor) {
      const bool is_dolby =
          dolby_vision_in(descriptor) || descriptor == dolby_vision_registration();
      return std::ranges::count(stale, tag_of(descriptor)) > 0 || is_dolby ||
             (descriptor == hevc_registration && found->second != StreamType::hevc);
    });
  }
}

void signal_recoded(Descriptors& loop, const Video& video) {
  const bool is_hevc = video.type == StreamType::hevc;
  std::erase_if(loop, [&](const Bytes& descriptor) {
    const auto theirs = component_of(descriptor, video.component_tag);
    return theirs &&
           (is_hevc ? (theirs->content & 15) == avc_content : theirs->content == hevc_content);
  });
  // EN 300 468 table 89. Other types say nothing of the codec.
  constexpr std::array<std::uint8_t, 2> avc_services{0x16, 0x19};
  constexpr std::array<std::uint8_t, 2> hevc_services{0x1F, 0x20};
  const auto service = std::ranges::find(loop, Tag::service, tag_of);
  if (service != loop.end() && service->size() > 2 &&
      std::ranges::count(is_hevc ? avc_services : hevc_services, (*service)[2]) > 0) {
    (*service)[2] = service_type_of({.videos = {video}});
  }
}

void signal_stream(Descriptors& loop, const Video& video) {
  const VideoTraits& findings = video.findings;
  if (!findings.known()) return;
  const bool identified = std::ranges::count(loop, Tag::stream_identifier, tag_of) > 0;
  if (!identified && (findings.is_hdr() || findings.profile)) {
    loop.push_back(stream_identifier(video.component_tag));
  }
  if (findings.profile) {
    signal_hevc(loop, {.profile = *findings.profile, .hdr_wcg = hdr_wcg_of(findings)});
  }
  if (findings.vvc) {
    signal_vvc(loop, {.profile = *findings.vvc,
                      .hdr_wcg = hdr_wcg_of(findings),
                      .properties = vvc_properties_of(findings)});
  }
  if (findings.colour && (video.type == StreamType::avs2 || video.type == StreamType::avs3)) {
    signal_avs(loop, findings.avs3);
  }
  signal_vivid(loop, findings);
  if (video.type == StreamType::hevc) signal_dolby_vision(loop, findings);
}

void signal_components(Descriptors& loop, const Video& video) {
  const VideoTraits& findings = video.findings;
  if (!findings.known()) return;
  // First, so that a private data specifier that is left with nothing can go too.
  for (const Format format : formats_by_component()) {
    if (!findings.has(format))
      set_component(loop, video.component_tag, component_of(format), false);
  }
  if (!findings.has(Format::sl_hdr2)) {
    set_component(loop, video.component_tag, private_sl_hdr2, false);
  }
  if (findings.profile) signal_hevc_component(loop, video);
  if (findings.vvc || findings.avs3) signal_newer_component(loop, video);
  if (findings.colour) {
    set_component(loop, video.component_tag, hlg10, findings.is_hlg());
    // For HEVC, the component above has said PQ already.
    const bool said =
        findings.is_pq() && findings.profile && hevc_component_type(findings) != hevc_8k;
    if (!said) set_component(loop, video.component_tag, pq10, findings.is_pq());
  }
  for (const Format format : formats_by_component()) {
    if (findings.has(format)) set_component(loop, video.component_tag, component_of(format), true);
  }
}

std::uint8_t service_type_of(const Programme& programme) {
  constexpr std::uint8_t television = 0x01;
  if (programme.videos.empty()) return television;
  const Video& video = programme.videos.front();
  switch (video.type) {
    case StreamType::avc:
      return 0x19;
    case StreamType::hevc:
      return hevc_component_type(video.findings) > hevc_uhd ? 0x20 : 0x1F;
    case StreamType::vvc:
      return 0x21;
    case StreamType::avs3:
      return 0x22;
    default:
      return television;
  }
}

}  // namespace hdrcast::ts
