#include "matroska/rewrite/block_writer.h"

#include "matroska/schema.h"

namespace hdrcast::matroska {
namespace {

std::int64_t in_ticks(Duration time, Duration tick) {
  return time < Duration{} ? time / tick : (time + tick / 2) / tick;
}

Bytes block_data(const Block& block, std::int64_t ticks, std::uint8_t flags, ByteView frame) {
  const std::int64_t relative = ticks - block.cluster_ticks;
  if (!std::in_range<std::int16_t>(relative)) {
    fail(block.header, "has laced frames that lie too far from the Timestamp of its Cluster");
  }
  Bytes data = block.track_number;
  data.push_back(relative >> 8 & 0xFF);
  data.push_back(relative & 0xFF);
  data.push_back(flags);
  data.insert(data.end(), frame.begin(), frame.end());
  return data;
}

}  // namespace

void BlockWriter::write(const Header& stored, Block block, Sink& sink) {
  const bool laced = block.frames.size() > 1;
  const std::vector<Bytes> old_additions = block.frames.front().additions;
  bool changed = !laced || !document_->track.stripped_header.empty();
  for (Frame& frame : block.frames) {
    const Bytes old_data = changed ? Bytes{} : frame.data;
    edit_(frame);
    changed = changed || frame.data != old_data || frame.additions != old_additions;
  }
  if (!changed) {
    if (block.group) note_additions(*block.group);
    last_ticks_ = in_ticks(block.frames.back().pts, document_->tick);
    sink.copy(document_->source, stored);
    return;
  }
  // Additions belong to a block, so each frame gets its own.
  if (laced && !block.frames.front().duration) {
    fail(stored, "has laced frames of unknown duration, which cannot be given timestamps");
  }
  facts_.split_laces |= laced;
  for (const Frame& frame : block.frames) sink.write(element_for(block, frame, old_additions));
}

Element BlockWriter::element_for(const Block& block, const Frame& frame,
                                 const std::vector<Bytes>& old_additions) {
  const std::int64_t ticks = in_ticks(frame.pts, document_->tick);
  const std::int64_t before = std::exchange(last_ticks_, ticks).value_or(ticks - 1);
  const std::uint8_t flags = block.flags & ~Block::lacing_flags;
  if (!block.group && frame.additions.empty()) {
    return {block.header, block_data(block, ticks, flags, frame.data)};
  }

  Master group = block.group.value_or(Master(Element{{id<KaxBlockGroup>()}}));
  group.at(id<KaxBlock>()).data =
      block_data(block, ticks, block.group ? flags : flags & Block::invisible_flag, frame.data);
  if (frame.additions != old_additions || old_additions.size() > 1)
    replace_additions(group, frame.additions);
  // A group has no key flag: a frame is a key frame unless it refers to another.
  if (!block.group && !frame.key) {
    group.put(Element::of_signed(id<KaxReferenceBlock>(), before - ticks));
  }
  if (block.frames.size() > 1 && frame.duration && group.find(id<KaxBlockDuration>())) {
    group.set(id<KaxBlockDuration>(),
              in_ticks(frame.pts + *frame.duration, document_->tick) - ticks);
  }
  note_additions(group);
  return group.close();
}

void BlockWriter::replace_additions(Master& group, const std::vector<Bytes>& messages) {
  const VideoTrack& track = document_->track;
  Master additions = group.open(id<KaxBlockAdditions>());
  std::erase_if(additions.children, [&](const Element& child) {
    const auto addition = addition_id_of(child);
    return addition && track.holds_t35(*addition);
  });
  // No ID may come twice (RFC 9559, BlockAddID). Players look for HDR10+ under the first alone.
  const auto is_hdr10plus = [](const Bytes& message) {
    const auto kind = metadata::recognise(message);
    return kind && kind->format == metadata::Format::hdr10plus;
  };
  const auto first = std::ranges::find_if(messages, is_hdr10plus);
  std::size_t next = first == messages.end() ? 0 : 1;
  for (auto message = messages.begin(); message != messages.end(); ++message) {
    const std::uint64_t addition = track.t35_id_at(message == first ? 0 : next++);
    facts_.t35_ids.insert(addition);
    Master more(Element{{id<KaxBlockMore>()}});
    more.set(id<KaxBlockAddID>(), addition);
    more.at(id<KaxBlockAdditional>()).data = *message;
    additions.children.push_back(more.close());
  }
  if (additions.find(id<KaxBlockMore>())) {
    group.put(additions.close());
  } else {
    group.erase(id<KaxBlockAdditions>());
  }
}

void BlockWriter::note_additions(const Master& group) {
  for (const Element& child : group.open(id<KaxBlockAdditions>()).children) {
    if (const auto addition = addition_id_of(child)) {
      if (document_->track.holds_t35(*addition)) facts_.t35_ids.insert(*addition);
      facts_.largest_addition_id = std::max(facts_.largest_addition_id, *addition);
    }
  }
}

}  // namespace hdrcast::matroska
