#include "matroska/block.h"

#include <bit>

#include "matroska/lacing.h"
#include "matroska/schema.h"

namespace hdrcast::matroska {
namespace {

constexpr std::size_t timestamp_and_flags = 3;
// Each laced frame gets a copy of these, so they must be small.
constexpr std::size_t max_shared_size = 128 << 10;
constexpr std::size_t addition_overhead = 24;  // So that empty ones count too.

std::vector<Frame> split(Element block, std::size_t head_size) {
  const auto frame_at = [&](std::size_t start, Bytes data) {
    return Frame{.data = std::move(data), .offset = block.header.data_offset + start};
  };
  std::vector<Frame> frames;
  if ((block.data[head_size - 1] & Block::lacing_flags) == 0) {
    block.data.erase(block.data.begin(),
                     block.data.begin() + static_cast<std::ptrdiff_t>(head_size));
    frames.push_back(frame_at(head_size, std::move(block.data)));
    return frames;
  }
  const ByteView laced = ByteView(block.data).subspan(head_size);
  for (const ByteView data : laced_frames(block.header, block.data[head_size - 1], laced)) {
    frames.push_back(frame_at(data.data() - block.data.data(), Bytes(data.begin(), data.end())));
  }
  return frames;
}

std::vector<Bytes> t35_additions(const Master& group, const VideoTrack& track) {
  std::vector<Bytes> messages;
  for (const Element& child : group.open(id<KaxBlockAdditions>()).children) {
    const auto addition = addition_id_of(child);
    if (addition && track.holds_t35(*addition)) {
      messages.push_back(std::move(Master(child).at(id<KaxBlockAdditional>()).data));
    }
  }
  return messages;
}

// Sums of a few such times still fit in nanoseconds.
std::int64_t checked_ticks(const Element& element, Duration tick) {
  const std::uint64_t ticks = element.number();
  if (ticks > (std::uint64_t{1} << 61) / tick.count()) fail(element.header, "is beyond 70 years");
  return static_cast<std::int64_t>(ticks);
}

}  // namespace

std::optional<std::uint64_t> addition_id_of(const Element& child) {
  if (child.header.id != id<KaxBlockMore>()) return std::nullopt;
  return Master(child).number(id<KaxBlockAddID>()).value_or(1);
}

std::optional<BlockReader::Start> BlockReader::peek(const Header& child) {
  FileWindow& source = document_->source;
  std::optional<Header> block;
  if (child.id == id<KaxClusterTimecode>()) {
    cluster_ticks_ = checked_ticks(source.load(child), document_->tick);
  } else if (child.id == id<KaxSimpleBlock>()) {
    block = child;
  } else if (child.id == id<KaxBlockGroup>()) {
    Children members(source, child);
    while ((block = members.next()) && block->id != id<KaxBlock>()) {
    }
    if (!block) fail(child, "has no Block");
  }
  if (!block) return std::nullopt;
  if (!cluster_ticks_) fail(child, "comes before the Timestamp of its Cluster");

  const ByteView head = source.view(block->data_offset, std::min(block->size, Header::longest));
  uint32 width = head.empty() ? 0 : std::countl_zero(head[0]) + 1;
  if (width > 8 || head.size() < width + timestamp_and_flags) fail(*block, "has no valid header");
  uint64 unknown = 0;
  const std::uint64_t track = ReadCodedSizeValue(head.data(), width, unknown);
  const auto relative = static_cast<std::int16_t>(head[width] << 8 | head[width + 1]);
  return Start{*block, track, width, *cluster_ticks_ + relative};
}

std::optional<Duration> BlockReader::time_of(const Header& child) {
  const auto start = peek(child);
  return start ? std::optional(start->ticks * document_->tick) : std::nullopt;
}

std::optional<Block> BlockReader::read(const Header& child) {
  const VideoTrack& track = document_->track;
  const auto start = peek(child);
  if (!start || start->track != track.number) return std::nullopt;

  Block block{.header = start->header, .cluster_ticks = cluster_ticks_.value()};
  Element element = document_->source.load(child);
  if (child.id == id<KaxBlockGroup>()) {
    block.group.emplace(element);
    element = {block.header, std::exchange(block.group->at(id<KaxBlock>()).data, {})};
  }
  const std::size_t head_size = start->track_width + timestamp_and_flags;
  std::copy_n(element.data.begin(), start->track_width, std::back_inserter(block.track_number));
  block.flags = element.data[head_size - 1];
  block.frames = split(std::move(element), head_size);

  Frame common{.pts = start->ticks * document_->tick,
               .duration = track.frame_duration,
               .key = (block.flags & Block::key_flag) != 0};
  std::size_t shared_size = track.stripped_header.size();
  if (block.group) {
    common.additions = t35_additions(*block.group, track);
    for (const Bytes& message : common.additions) shared_size += addition_overhead + message.size();
    common.key = !block.group->find(id<KaxReferenceBlock>());
    if (const Element* duration = block.group->find(id<KaxBlockDuration>())) {
      common.duration =
          checked_ticks(*duration, document_->tick) * document_->tick / std::ssize(block.frames);
    }
  }
  if (shared_size > max_shared_size && block.frames.size() > 1) {
    fail(child, "shares more than " + std::to_string(max_shared_size) + " bytes among its laces");
  }
  for (Frame& frame : block.frames) {
    frame.data.insert(frame.data.begin(), track.stripped_header.begin(),
                      track.stripped_header.end());
    frame = {std::move(frame.data), common.additions, common.pts,
             common.duration,       frame.offset,     common.key};
    common.pts += common.duration.value_or(Duration{});
  }
  return block;
}

}  // namespace hdrcast::matroska
