#include "core/formats/dolby_vision/configuration.h"

#include <algorithm>

#include "core/formats/dolby_vision/profiles.h"

namespace hdrcast::dolby_vision {
namespace {

void walk_record(syntax::Walker& w, Configuration& c) {
  w.u("dv_version_major", c.version_major, 8);
  w.u("dv_version_minor", c.version_minor, 8);
  w.u("dv_profile", c.profile, 7);
  w.u("dv_level", c.level, 6);
  w.flag("rpu_present_flag", c.has_rpu);
  w.flag("el_present_flag", c.has_enhancement_layer);
  w.flag("bl_present_flag", c.has_base_layer);
  w.u("dv_bl_signal_compatibility_id", c.compatibility, 4);
  w.u("dv_md_compression", c.compression, 2);
}

int compatibility_of(int profile, int transfer) {
  if (profile == own_colours_profile) return 0;
  if (profile == hdr10_layers_profile) return 6;
  if (transfer == metadata::ColourCodes::hlg) return 4;
  const bool is_pq =
      transfer == metadata::ColourCodes::pq || transfer == metadata::ColourCodes::unspecified;
  return is_pq && profile != sdr_layers_profile ? 1 : 2;
}

struct Level {
  int widest;
  double pixel_rate;
};

constexpr double hd = 1280 * 720;
constexpr double full_hd = 1920 * 1080;
constexpr double uhd = 4 * full_hd;
// From level 1.
// clang-format off
constexpr auto levels = std::to_array<Level>({
    {1280, hd * 24}, {1280, hd * 30}, {1920, full_hd * 24}, {2560, full_hd * 30},
    {3840, full_hd * 60}, {3840, uhd * 24}, {3840, uhd * 30}, {3840, uhd * 48}, {3840, uhd * 60},
    {3840, uhd * 120}, {7680, uhd * 120}, {7680, 4 * uhd * 60}, {7680, 4 * uhd * 120}});
// clang-format on

}  // namespace

std::optional<Configuration> Configuration::read(ByteView record) {
  // Old records end before the compatibility.
  constexpr std::size_t shortest = 4;
  if (record.size() < shortest) return std::nullopt;
  Bytes whole(record_size);
  std::copy_n(record.begin(), std::min(record.size(), whole.size()), whole.begin());
  Configuration configuration;
  syntax::Reader reader(whole);
  walk_record(reader, configuration);
  return configuration;
}

Bytes Configuration::record() const {
  Configuration fields = *this;
  syntax::Writer writer(syntax::Strictness::strict);
  walk_record(writer, fields);
  Bytes bytes = writer.bits().bytes();
  bytes.resize(record_size);
  return bytes;
}

std::string_view Configuration::box_type() const {
  if (profile <= hdr10_layers_profile) return "dvcC";
  return profile <= av1_profile ? "dvvC" : "dvwC";
}

std::string_view Configuration::own_entry(std::string_view usual) const {
  if (profile == av1_profile) return "dav1";
  return usual == "hev1" || usual == "dvhe" ? "dvhe" : "dvh1";
}

bool Configuration::needs_own_entry() const {
  return profile == own_colours_profile || (profile == av1_profile && compatibility == 0);
}

std::string Configuration::text() const {
  std::string name = "profile " + std::to_string(profile);
  if (profile >= compatible_profile) name.append(".").append(std::to_string(compatibility));
  return name + ", level " + std::to_string(level);
}

// An RPU does not tell the profiles above 10 from 5 and 8, nor what lies in another track.
bool Configuration::is_met_by(const Configuration& stated) const {
  if (stated.profile > av1_profile || !stated.has_base_layer) return true;
  return stated.profile == profile && stated.has_rpu && stated.compression >= compression &&
         (profile < compatible_profile || stated.compatibility == compatibility);
}

void follow(std::optional<Configuration>& known, const metadata::PictureMetadata& picture) {
  const metadata::MessagePtr message = picture.own().find(metadata::Format::dolby_vision);
  const int profile = message ? profile_of(message->get<Rpu>()) : 0;
  if (profile == 0) return;
  // Key frames have whole RPUs, even in a compressed stream.
  const bool compressed = message->get<Rpu>().is_abridged() || !message->abridged.empty() ||
                          (known && known->profile == profile && known->compression > 0);
  known = {
      .profile = profile,
      .has_enhancement_layer = profile == hdr10_layers_profile || profile == sdr_layers_profile,
      .compatibility = compatibility_of(profile, picture.colour.transfer),
      .compression = compressed ? 1 : 0};
}

Configuration for_video(Configuration configuration, bool is_av1, int width, int height,
                        double rate) {
  constexpr double jitter = 1.005;  // Of a rate that is measured.
  const auto* found =
      std::ranges::find_if(levels.begin(), levels.end() - 1, [&](const Level& level) {
        return width <= level.widest && rate * width * height <= jitter * level.pixel_rate;
      });
  configuration.level = static_cast<int>(found - levels.begin()) + 1;
  if (is_av1) configuration.profile = av1_profile;
  return configuration;
}

}  // namespace hdrcast::dolby_vision
