#include "containers/ts/video.h"

#include <algorithm>

#include "codecs/codec.h"

namespace hdrcast::ts {

UnitReader make_unit_reader(StreamType type) {
  const std::shared_ptr<codecs::Codec> codec = codecs::make_codec(codec_of(type));
  return [codec](ByteView bytes) { return codec->read(bytes); };
}

TsVideo::TsVideo(std::size_t track, Outlets outlets, std::optional<std::uint16_t> programme)
    : track_(track),
      programme_(programme),
      cutter_(std::move(outlets)),
      scanner_(
          {.tables = [this] { choose(); },
           .packet = [this](const PlacedPacket& slot) { cutter_.read(slot); },
           .loss = [this](std::string_view what) { cutter_.note_loss(what, scanner_.offset()); },
           .has_enough = [this] { return video_count() > track_; }}) {}

void TsVideo::hurry() {
  scanner_.hurry();
  cutter_.flush();
}

void TsVideo::finish() {
  scanner_.finish();
  cutter_.flush();
}

std::string TsVideo::why_no_video() const {
  const std::optional<Listing>& chosen = cutter_.video();
  if (!chosen) return scanner_.why_no_video(track_, programme_);
  return "its " + describe(*chosen) + (is_scrambled() ? " is scrambled" : " has no pictures");
}

// The same PID, else the programme's first video, else the same track of a new multiplex.
void TsVideo::choose() {
  const std::optional<Listing>& chosen = cutter_.video();
  std::vector<Listing> videos = scanner_.directory().streams(programme_);
  std::erase_if(videos, std::not_fn(&Listing::is_video));
  auto next = videos.end();
  if (chosen) {
    next = std::ranges::find(videos, chosen->pid, &Listing::pid);
    if (next == videos.end()) {
      next = std::ranges::find(videos, chosen->programme, &Listing::programme);
    }
  }
  const bool is_off_air =
      chosen && std::ranges::count(streams(), chosen->programme, &Listing::programme) > 0;
  if (next == videos.end() && track_ < videos.size() && !is_off_air) {
    next = videos.begin() + static_cast<std::ptrdiff_t>(track_);
  }
  if (next == videos.end() || !cutter_.follow(*next)) return;
  if (const auto excess = scanner_.directory().excess()) {
    cutter_.note_fault(*excess, scanner_.offset());
  }
}

}  // namespace hdrcast::ts
