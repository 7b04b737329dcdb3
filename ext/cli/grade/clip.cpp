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
  const std::unique_ptr<GChecksum, decltype(&g_checksum_free)> checksum(
      g_checksum_new(G_CHECKSUM_SHA256), g_checksum_free);
  cli::Progress progress("Reading");
  io::PictureReader pictures(input);
  while (const auto picture = pictures.next()) {
    if (clip.identity.frames++ == 0) {
      clip.frame_rate = io::frame_rate_of(pictures.track(), picture->unit);
    }
    clip.has_vivid |= picture->metadata.formats().test(index_of(metadata::Format::hdr_vivid));
    const std::string mark =
        fmt::format("{:x} ", picture->unit.fingerprint.value_or(picture->size));
    g_checksum_update(checksum.get(), reinterpret_cast<const guchar*>(mark.c_str()), -1);
    progress.show(pictures.progress());
  }
  clip.identity.fingerprint = g_checksum_get_string(checksum.get());
  return clip;
}

}  // namespace hdrcast::grade
