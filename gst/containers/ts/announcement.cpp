#include "containers/ts/announcement.h"

#include "containers/ts/components.h"

namespace hdrcast::ts {
namespace {

using metadata::Format;

void read_pmt(const Listing& video, Announcement& said) {
  constexpr std::size_t version_map_at = 6;
  const bool is_hevc = static_cast<StreamType>(video.type) == StreamType::hevc;
  for (const Bytes& descriptor : video.descriptors) {
    if (const auto idc = hdr_wcg_in(descriptor)) {
      said.hdr_wcg_idc = static_cast<int>(*idc);
      said.details.push_back(std::string(tag_of(descriptor) == Tag::hevc_video ? "HEVC" : "VVC") +
                             " video descriptor, HDR_WCG_idc " +
                             std::to_string(static_cast<int>(*idc)));
    } else if (descriptor == cuvv_registration()) {
      said.details.emplace_back("cuvv registration");
    } else if (is_cuvv_video_descriptor(descriptor) && descriptor.size() >= version_map_at + 2) {
      said.formats.set(index_of(Format::hdr_vivid));
      said.vivid_versions = read16(descriptor, version_map_at);
      said.details.emplace_back("CUVV video stream descriptor");
    } else if (const auto dolby = dolby_vision_in(descriptor); dolby && is_hevc) {
      said.formats.set(index_of(Format::dolby_vision));
      said.dolby_vision = dolby;
      said.details.push_back("Dolby Vision descriptor, " + dolby->text());
    } else if (tag_of(descriptor) == Tag::avs3_video &&
               static_cast<StreamType>(video.type) == StreamType::avs3) {
      said.details.emplace_back("AVS3 video descriptor");
    }
  }
}

// Null for one that says nothing of HDR.
const char* read_component(Component component, Announcement& said) {
  if (component == hlg10) {
    said.transfer = metadata::ColourCodes::hlg;
    return "HLG10";
  }
  if (component == pq10 || component == Component{hevc_content, hevc_pq} ||
      component == Component{hevc_content, hevc_high_rate_pq}) {
    said.transfer = metadata::ColourCodes::pq;
    return "PQ10";
  }
  for (const Format format : formats_by_component()) {
    if (component == component_of(format) ||
        (component == private_sl_hdr2 && format == Format::sl_hdr2)) {
      said.formats.set(index_of(format));
      return metadata::name_of(format);
    }
  }
  return nullptr;
}

void read_sdt(const Descriptors& loop, std::uint8_t component_tag, Announcement& said) {
  for (const Format format : formats_by_component()) said.expressible.set(index_of(format));
  bool is_slhdr_scope = false;
  for (const Bytes& descriptor : loop) {
    if (tag_of(descriptor) == Tag::private_data_specifier) {
      is_slhdr_scope = descriptor == slhdr_private_data_specifier();
    }
    const auto component = component_of(descriptor, component_tag);
    if (!component || (component->content == private_content && !is_slhdr_scope)) continue;
    if (const char* name = read_component(*component, said)) {
      said.details.push_back(std::string("SDT component ") + name);
    }
  }
}

}  // namespace

Announcement announcement_of(const Listing& video) {
  Announcement said;
  said.expressible = only(Format::hdr_vivid) | only(Format::dolby_vision);
  read_pmt(video, said);
  if (video.service && video.component_tag) read_sdt(*video.service, *video.component_tag, said);
  return said;
}

}  // namespace hdrcast::ts
