#include "cli/grade/clip.h"

#include <fmt/core.h>
#include <glib.h>

#include <filesystem>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/pictures.h"

namespace hdrcast::grade {

Clip read_clip(const io::Input& input) {
  if (input.is_live()) throw cli::UsageError("grade takes a file, not a live address");
  Clip clip{.input = input, .identity = {std::filesystem::path(input.location).filename()}};
  using Checksum = std::unique_ptr<GChecksum, decltype(&g_checksum_free)>;
  const Checksum shown(g_checksum_new(G_CHECKSUM_SHA256), g_checksum_free);
  const Checksum all(g_checksum_new(G_CHECKSUM_SHA256), g_checksum_free);
  cli::Progress progress("Reading");
  io::PictureReader pictures(input, io::Hidden::given);
  bool has_hdr = false;
  while (const auto picture = pictures.next()) {
    progress.show(pictures.progress());
    const std::string mark =
        fmt::format("{:x} ", picture->unit.fingerprint.value_or(picture->size));
    const auto* const bytes = reinterpret_cast<const guchar*>(mark.c_str());
    g_checksum_update(all.get(), bytes, -1);
    if (picture->hidden) {
      clip.untrimmed.hidden.push_back(picture->frame + picture->hidden_before);
      continue;
    }
    g_checksum_update(shown.get(), bytes, -1);
    if (clip.identity.frames++ == 0) {
      clip.frame_rate = io::frame_rate_of(pictures.track(), picture->unit);
      clip.turn = pictures.track().turn;
    }
    if (!has_hdr) {
      const int transfer = picture->shown_as.transfer;
      clip.is_hlg = transfer == metadata::ColourCodes::hlg;
      has_hdr = clip.is_hlg || transfer == metadata::ColourCodes::pq;
    }
    clip.has_vivid |= picture->metadata.formats().test(index_of(metadata::Format::hdr_vivid));
  }
  clip.identity.fingerprint = g_checksum_get_string(shown.get());
  clip.untrimmed.fingerprint = g_checksum_get_string(all.get());
  return clip;
}

}  // namespace hdrcast::grade
