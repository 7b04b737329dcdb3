#include "cli/io/remux/audit.h"

#include <fmt/core.h>

#include "cli/errors.h"
#include "cli/io/remux/extras.h"
#include "cli/io/remux/inventory.h"
#include "cli/io/tracks.h"

namespace hdrcast::io::remux {
namespace {

using ffmpeg::Demuxer;
using Tally = ffmpeg::Muxer::Tally;

void add_labels_of(const Lane& lane, Inventory& inventory) {
  const SourceTrack& track = *lane.route.track;
  if (track.stream()) inventory.add_labels(*track.stream(), track.name);
}

Inventory inventory_of_input(const Lanes& lanes) {
  Inventory inventory(lanes.target);
  if (lanes.source.has_other_services) inventory.add("the other services");
  for (const std::string& track : lanes.left_out) inventory.add(track);
  for (const Lane& lane : lanes.all) {
    const SourceTrack& track = *lane.route.track;
    add_labels_of(lane, inventory);
    if (!lane.frames || lanes.companion) continue;
    // A bare stream has no need of it.
    const bool is_meant_to_go = &lane == lanes.chosen && lanes.has_no_rpus;
    if (track.stream() && lanes.target.muxer && !is_meant_to_go)
      inventory.add_dolby_vision(*track.stream());
    inventory.add_geometry(lane.frames->outline().track);
    for (std::string& loss : lane.frames->losses()) inventory.add(std::move(loss));
  }
  if (const AVFormatContext* file = lanes.source.file()) {
    inventory.add_tags(*file);
    inventory.add_chapters(chapters_within(*file, lanes.kept).size());
  }
  for (const AVStream* stream : lanes.source.attachments) inventory.add_attachment(*stream);
  return inventory;
}

[[noreturn]] void fail(const Lane& lane, std::uint64_t found, std::uint64_t due) {
  throw cli::SetupError(fmt::format("libavformat has kept only {} of the {} packets of {}", found,
                                    due, lane.route.track->name));
}

void count_pictures(const Lane& lane, const Input& made, Inventory& inventory) {
  const auto reader = open(with_track(made, lane.video_track));
  inventory.add_geometry(reader->track());
  std::uint64_t found = 0;
  for (Sample sample; reader->next(sample);) ++found;
  if (const auto due = lane.frames.value().pictures(); found < due) fail(lane, found, due);
}

// A PES packet has a frame or several, unless it is damaged.
void require_sound_read(const Lane& lane) {
  const SourceTrack& track = *lane.route.track;
  if (track.kind == SourceTrack::Kind::sound && lane.packets_read < track.pes_packets / 2) {
    fail(lane, lane.packets_read, track.pes_packets);
  }
}

void count_others(const Lanes& lanes, const Input& made, Inventory& inventory) {
  Demuxer demuxer(made, {.follows_edits = false});
  inventory.add_tags(demuxer.file());
  inventory.add_chapters(demuxer.file().nb_chapters);
  for (const AVStream* stream : demuxer.streams()) {
    if (ffmpeg::is_attachment(*stream)) inventory.add_attachment(*stream);
  }
  std::vector tracks(demuxer.streams().begin(), demuxer.streams().end());
  std::erase_if(tracks, [](const AVStream* stream) { return ffmpeg::is_attachment(*stream); });
  std::map<int, std::pair<const Lane*, Tally>> found;
  for (auto stream = tracks.begin(); const Lane& lane : lanes.all) {
    // MP4 has no place for an empty track.
    if (lane.written.packets == 0 && lanes.target.container == Container::mp4) {
      add_labels_of(lane, inventory);
      continue;
    }
    if (stream == tracks.end()) fail(lane, 0, lane.written.packets);
    inventory.add_labels(**stream, lane.route.track->name);
    inventory.add_dolby_vision(**stream);
    Demuxer::want(**stream, !lane.frames);
    if (!lane.frames) found[(*stream)->index].first = &lane;
    ++stream;
  }
  while (const auto packet = found.empty() ? nullptr : demuxer.next()) {
    Tally& tally = found.at(packet->stream_index).second;
    ++tally.packets;
    tally.bytes += packet->size;
  }
  // One container may cut the same bytes into other packets, or put a header on each.
  for (const auto& [index, entry] : found) {
    const auto& [lane, tally] = entry;
    if (tally.packets >= lane->written.packets || tally.bytes >= lane->written.bytes) continue;
    fail(*lane, tally.packets, lane->written.packets);
  }
}

}  // namespace

std::vector<std::string> audit(const Lanes& lanes, const Input* made) {
  Inventory output(lanes.target);
  if (made) {
    for (const Lane& lane : lanes.all) {
      if (lane.frames) count_pictures(lane, *made, output);
      if (!lanes.companion || !lanes.companion->is_excerpt) require_sound_read(lane);
    }
    if (lanes.source.file()) count_others(lanes, *made, output);
  }
  return inventory_of_input(lanes).missing_from(output);
}

}  // namespace hdrcast::io::remux
