// HLS playlists and DASH manifests, beside a few segments that stay the same.
#include <cctype>

#include "cli/errors.h"
#include "cli/manifest/audio.h"
#include "cli/manifest/dash.h"
#include "cli/manifest/hls.h"
#include "cli/manifest/playlist.h"
#include "core/metadata/sei.h"
#include "fuzz/target.h"
#include "support/messages.h"

// In place of the real one, which only runs GStreamer's parsers and takes a hundred times as long
// as the rest.
hdrcast::manifest::CodecList hdrcast::manifest::audio_codecs(
    std::span<const Segment> /*segments*/) {
  return {"mp4a.40.2"};
}

namespace hdrcast::fuzz {
namespace {

// One PQ picture of H.265.
Bytes segment(const std::vector<metadata::SeiMessage>& sei) {
  Bytes bytes = test::from_hex(
      "00000001 40010c01ffff02200000030090000003000003001e959809"
      "00000001 "
      "42010102200000030090000003000003001ea08844d96566abcaf016a122012080000003008000000c84"
      "00000001 4401c173d089");
  if (!sei.empty()) {
    append(bytes, test::from_hex("000001 4e01"));
    append(bytes, metadata::write_sei(sei));
  }
  append(bytes, test::from_hex("000001 2801af1d80ee238fff5e8f"));
  return bytes;
}

// The manifests of seeds.py name these.
void write_segments() {
  const metadata::SeiMessage vivid{metadata::SeiType::registered_user_data,
                                   vivid::write(test::vivid_statistics())};
  for (const std::string name : {"vivid", "plain"}) {
    const Bytes bytes = name == "vivid" ? segment({vivid}) : segment({});
    for (const char* ending : {"-0.seg", "-1.seg", "-2.seg"}) scratch_file(name + ending, bytes);
    scratch_file(name + ".m3u8", bytes_of("#EXTM3U\n#EXTINF:1,\n" + name + "-1.seg\n"));
  }
}

// No address may climb out of the scratch folder. So a dot is always followed by a letter or digit,
// and no escape stands for one.
Bytes confined(ByteView input) {
  Bytes text(input.begin(), input.end());
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto next = [&](std::size_t step) {
      return at + step < text.size() ? input[at + step] : 0;
    };
    const bool harmless_escape = next(1) == '0' || (next(1) == '2' && next(2) == '0');
    if ((text[at] == '.' && !std::isalnum(next(1))) || (text[at] == '%' && !harmless_escape) ||
        (text[at] == '&' && !std::isalpha(next(1)))) {
      text[at] = '_';
    }
  }
  return text;
}

std::string updated(ByteView text) {
  // It remembers the segments, which other targets cover.
  static manifest::Prober prober(false, [](double) {});
  const manifest::Document document(scratch_file("manifest", text));
  if (is_media_playlist(document)) {
    return manifest::MasterMaker(scratch_path("master")).make({&document, 1}, prober).text;
  }
  return (is_playlist(document) ? update_master(document, prober) : update_mpd(document, prober))
      .text;
}

bool run_manifest(ByteView input, unsigned /*job*/) {
  [[maybe_unused]] static const bool has_segments = (write_segments(), true);
  const Bytes text = confined(input);
  std::string once;
  if (!accepted<cli::InputError>([&] { once = updated(text); })) return false;
  const bool made_master = is_media_playlist(manifest::Document(scratch_path("manifest")));
  if (made_master || once == std::string(text.begin(), text.end())) return true;
  std::string twice;
  require(accepted<cli::InputError>([&] { twice = updated(bytes_of(once)); }),
          "an updated manifest can be read");
  require(twice == once, "a second update changes nothing");
  return true;
}

}  // namespace

const Target manifest_target{"manifest", run_manifest};

}  // namespace hdrcast::fuzz
