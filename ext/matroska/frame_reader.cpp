#include "matroska/frame_reader.h"

#include "matroska/schema.h"

namespace hdrcast::matroska {
namespace {

// The offset of the Cluster that the track's last cue up to `time` leads to.
std::optional<std::uint64_t> cued_cluster(Document& document, Duration time) {
  if (!document.cues_offset || time < Duration{}) return std::nullopt;
  FileWindow& source = document.source;
  std::optional<std::uint64_t> best;
  Children points(source, source.header_at(*document.cues_offset));
  if (points.parent().id != id<KaxCues>()) return std::nullopt;
  while (const auto header = points.next()) {
    if (header->id != id<KaxCuePoint>()) continue;
    const Master point(source.load(*header));
    if (std::cmp_greater(point.number(id<KaxCueTime>()).value_or(0), time / document.tick)) break;
    for (const Element& child : point.children) {
      if (child.header.id != id<KaxCueTrackPositions>()) continue;
      const Master positions(child);
      if (positions.number(id<KaxCueTrack>()) != document.track.number) continue;
      best = positions.number(id<KaxCueClusterPosition>());
    }
  }
  if (!best || *best >= source.size()) return std::nullopt;
  const Header cluster = source.header_at(document.segment.data_offset + *best);
  return cluster.id == id<KaxCluster>() ? std::optional(cluster.offset) : std::nullopt;
}

}  // namespace

std::optional<Block> FrameReader::next_block() {
  while (true) {
    while (const auto child = place_.cluster ? place_.cluster->next() : std::nullopt) {
      if (auto block = place_.blocks.read(*child)) return block;
    }
    if (place_.cluster) place_.parts.go_to(place_.cluster->position());
    place_.cluster.reset();
    const auto part = place_.parts.next();
    if (!part) return std::nullopt;
    if (part->id == id<KaxCluster>()) {
      place_.cluster.emplace(document_->source, *part);
      place_.blocks = BlockReader(*document_);
    }
  }
}

std::optional<Frame> FrameReader::next() {
  if (laced_.empty()) {
    auto block = next_block();
    if (!block) {
      document_->require_no_sequel(place_.parts.position());
      return std::nullopt;
    }
    laced_ = std::move(block->frames);
    std::ranges::reverse(laced_);
  }
  Frame frame = std::move(laced_.back());
  laced_.pop_back();
  return frame;
}

void FrameReader::restart_at(std::uint64_t offset) {
  place_.parts.go_to(offset);
  place_.cluster.reset();
  laced_.clear();
}

std::optional<Duration> FrameReader::find_key_frame(std::uint64_t from, Duration time) {
  restart_at(from);
  Place best = place_;
  std::optional<Duration> found;
  try {
    for (Place before = place_; const auto block = next_block(); before = place_) {
      const Frame& first = block->frames.front();
      if (first.pts > time) break;
      if (first.key) {
        best = before;
        found = first.pts;
      }
    }
  } catch (const files::InputError&) {  // NOLINT(bugprone-empty-catch)
    // Reading on from the key frame meets the damage again, and reports it.
  }
  place_ = best;
  return found;
}

std::optional<Duration> FrameReader::seek(Duration time) {
  std::optional<std::uint64_t> cued;
  try {
    cued = cued_cluster(*document_, time);
  } catch (const files::InputError&) {
    cued.reset();  // Cues only save time.
  }
  const auto found = cued ? find_key_frame(*cued, time) : std::nullopt;
  return found ? found : find_key_frame(document_->segment.data_offset, time);
}

Duration start_time(Document& document) {
  Children parts = document.parts();
  while (const auto part = parts.next()) {
    if (part->id != id<KaxCluster>()) continue;
    BlockReader blocks(document);
    Children cluster(document.source, *part);
    while (const auto child = cluster.next()) {
      if (const auto time = blocks.time_of(*child)) return std::max(*time, Duration{});
    }
  }
  return {};
}

}  // namespace hdrcast::matroska
