#include "containers/mp4/stream_rewriter.h"

#include <utility>

namespace hdrcast::mp4 {
namespace {

using std::to_string;

// mp4mux sends its moov box before it has told where the mdat box ends.
bool starts_movie(ByteView bytes) {
  const auto box = read_header(bytes, 0);
  if (!box || box->type != "moov"_cc) return false;
  const auto child = read_header(bytes.subspan(box->header_size), 0);
  return child && child->type == "mvhd"_cc;
}

Bytes signalled_ftyp(ByteView ftyp, const Signals& signals) {
  const MemorySource source(ftyp);
  const auto box = box_at(source, 0, ftyp.size());
  return box ? make_box(box->type, signalled_brands(source, *box, signals)) : Bytes{};
}

Bytes padded(Bytes box, std::uint64_t size) {
  append_bytes(box, make_box("free"_cc, Bytes(size - box.size() - Box::short_header)));
  return box;
}

}  // namespace

StreamRewriter::StreamRewriter(MakeSampleReader make_reader, metadata::FormatSet given,
                               std::size_t probe_size, Outlet& outlet)
    : outlet_(outlet),
      given_(given),
      probe_(std::make_unique<Probe>(std::move(make_reader), given, probe_size)) {}

void StreamRewriter::push(ByteView bytes) {
  if (holding_) {
    if (probe_->add(bytes)) release();
  } else if (position_ < reached_) {
    overwrite(bytes);
  } else {
    if (probe_) probe_->add(bytes);
    follow(bytes);
  }
}

void StreamRewriter::seek(std::uint64_t offset) {
  if (offset == (holding_ ? probe_->bytes().size() : position_)) return;
  if (offset > (holding_ ? probe_->bytes().size() : reached_)) {
    throw Error("The muxer skips ahead to offset " + to_string(offset) +
                " to reserve room, as with reserved-max-duration. Use fragment-duration instead, "
                "or run hdrcast signal on the finished file");
  }
  if (holding_) release();
  if (!collected_.empty()) {
    throw Error("The muxer leaves a box unfinished at offset " + to_string(position_));
  }
  // It comes back from writing the size of the mdat box.
  if (offset == reached_ && last_box_.open_ended) {
    last_box_.open_ended = false;
    next_box_ = reached_;
  }
  position_ = offset;
  outlet_.seek(rewriter_.relocation().moved(offset));
}

void StreamRewriter::finish() {
  if (holding_) {
    if (probe_->bytes().empty()) return;
    probe_->note_end();
    release();
  }
  const bool box_is_whole = last_box_.open_ended || reached_ >= next_box_;
  if (!box_is_whole) last_box_.fail("is cut at offset " + to_string(reached_));
  if (const auto box = read_header(collected_, position_ - collected_.size())) {
    box->fail("is cut at offset " + to_string(position_));
  }
  if (!moov_) throw Error("There is no moov box before the end at offset " + to_string(reached_));
  outlet_.pass(collected_.size());
}

void StreamRewriter::release() {
  holding_ = false;
  const Bytes held(probe_->bytes().begin(), probe_->bytes().end());
  if (probe_->media_comes_first()) {
    sign_brands_ahead();
  } else {
    const MemorySource source(held);
    const Movie movie = read_movie(source);
    decide(source, movie);
    sign_header(MemorySource(ByteView(held).first(movie.moov.end())));
  }
  next_box_ = position_;
  follow(ByteView(held).subspan(position_));
}

void StreamRewriter::sign_header(const ByteSource& source) {
  rewriter_.plan(source);
  while (const auto box = box_at(source, position_, source.end())) {
    send(source, *box);
    advance(box->size);
  }
}

// The samples cannot be found before the moov box has come, so room is kept for any brand.
void StreamRewriter::sign_brands_ahead() {
  const ByteView held = probe_->bytes();
  const auto ftyp = read_header(held, 0);
  if (!ftyp || ftyp->type != "ftyp"_cc) return;
  const auto with = [&](metadata::FormatSet formats) {
    return signalled_ftyp(held.first(ftyp->size),
                          {.tracks = {{0, {formats}}}, .keep_brands = formats.none()});
  };
  Bytes sent = early_brands_ = with(given_);
  std::uint64_t taken = ftyp->size;
  if (given_.none() && outlet_.can_seek()) {
    room_for_brands_ = with(~given_).size() + Box::short_header;
    const auto next = read_header(held.subspan(taken), taken);
    // An empty free box before the mdat box is the muxer's, for a 64-bit size.
    if (next && next->type == "free"_cc && next->body_size() > 0 &&
        next->end() >= room_for_brands_) {
      taken = room_for_brands_ = next->end();
    }
    sent = padded(sent, room_for_brands_);
  }
  outlet_.replace(taken, sent);
  rewriter_.note_resized(taken, taken, sent.size());
  advance(taken);
  brands_end_ = taken;
}

void StreamRewriter::mend_brands() {
  const Bytes ftyp = signalled_ftyp(early_brands_, rewriter_.signals());
  if (ftyp == early_brands_) return;
  if (room_for_brands_ == 0) {
    outlet_.warn(
        "The SL-HDR brands are not right: the moov box came last, and the sink cannot seek. Set "
        "formats, or use faststart or fragments.");
    return;
  }
  outlet_.seek(0);
  outlet_.replace(0, padded(ftyp, room_for_brands_));
  outlet_.seek(rewriter_.relocation().moved(position_ - collected_.size()));
}

void StreamRewriter::decide(const ByteSource& header, const Movie& movie) {
  const Probe::Sampled findings = probe_->examine(header, movie);
  probe_.reset();
  outlet_.report(findings);
  rewriter_.set_signals(findings.signals);
}

void StreamRewriter::follow(ByteView bytes) {
  if (last_box_.open_ended && starts_movie(bytes)) {
    last_box_.open_ended = false;
    next_box_ = position_;
  }
  while (!bytes.empty()) {
    if (last_box_.open_ended) {
      pass(bytes, bytes.size());
    } else if (position_ < next_box_) {
      pass(bytes, next_box_ - position_);
    } else {
      collect(bytes);
    }
  }
}

void StreamRewriter::overwrite(ByteView bytes) {
  if (moov_ && position_ - collected_.size() == moov_->offset) {
    const std::uint64_t next_box = next_box_;
    const std::uint64_t moov_end = moov_->end();
    while (!bytes.empty() && position_ < moov_end) collect(bytes);
    next_box_ = next_box;
    if (bytes.empty()) return;
  }
  // It may rename a moov box that a later one replaces.
  const bool is_in_moov =
      moov_ && position_ < moov_->end() && position_ + bytes.size() > moov_->body();
  if (position_ < brands_end_ || is_in_moov) {
    throw Error("The muxer changes a part of its header at offset " + to_string(position_) +
                ", which cannot be followed");
  }
  if (const auto header = mended_media_header(bytes)) {
    outlet_.replace(bytes.size(), *header);
    advance(bytes.size());
  } else {
    pass(bytes, bytes.size());
  }
}

// mp4mux keeps 16 bytes for a long header, or for a free box and a short one. The mdat box may
// have come to enclose boxes that were rewritten.
std::optional<Bytes> StreamRewriter::mended_media_header(ByteView bytes) const {
  if (bytes.size() != Box::long_header) return std::nullopt;
  auto mdat = read_header(bytes, position_);
  if (mdat && mdat->type == "free"_cc && mdat->size == Box::short_header) {
    mdat = read_header(bytes.subspan(Box::short_header), mdat->end());
  }
  if (!mdat || mdat->type != "mdat"_cc || mdat->size < mdat->header_size) return std::nullopt;
  const std::uint64_t size = rewriter_.relocation().resized(mdat->body(), mdat->body_size());
  if (size == mdat->body_size()) return std::nullopt;
  return make_header(mdat->type, Box::long_header + size, Box::long_header);
}

void StreamRewriter::collect(ByteView& bytes) {
  constexpr std::array rewritten{"moov"_cc, "moof"_cc, "mfra"_cc, "meta"_cc};
  const std::uint64_t offset = position_ - collected_.size();
  auto box = read_header(collected_, offset);
  const std::size_t header_size =
      collected_.size() < Box::short_header ? Box::short_header : Box::long_header;
  const std::uint64_t wanted = box ? box->size : header_size;
  const ByteView taken =
      bytes.first(std::min<std::uint64_t>(bytes.size(), wanted - collected_.size()));
  append_bytes(collected_, taken);
  bytes = bytes.subspan(taken.size());
  advance(taken.size());

  box = read_header(collected_, offset);
  if (!box) return;
  const bool is_rewritten = std::ranges::count(rewritten, box->type) > 0;
  if (box->size < box->header_size && (is_rewritten || !box->open_ended)) {
    box->fail("is shorter than its header");
  }
  if (is_rewritten) box->require_at_most(box->size);
  if (is_rewritten && collected_.size() < box->size) return;
  if (is_rewritten) {
    rewrite_collected(*box);
  } else {
    outlet_.pass(collected_.size());
  }
  collected_.clear();
  last_box_ = *box;
  next_box_ = offset + std::min(box->size, UINT64_MAX - offset);
}

void StreamRewriter::rewrite_collected(const Box& box) {
  const MemorySource source(collected_, box.offset);
  if (box.type == "moov"_cc && probe_) {
    decide(source, read_movie(source, box));
    mend_brands();
  }
  const auto end_of = [&](const Box& any) { return rewriter_.relocation().moved(any.end()); };
  const bool is_again = moov_ && moov_->offset == box.offset;
  const std::uint64_t earlier_end = is_again ? end_of(*moov_) : 0;
  rewriter_.plan(source);
  if (is_again && end_of(box) != earlier_end) box.fail("is written again with another size");
  send(source, box);
}

void StreamRewriter::send(const ByteSource& source, const Box& box) {
  if (box.type == "moov"_cc) moov_ = box;
  if (box.type == "ftyp"_cc) brands_end_ = box.end();
  Bytes bytes;
  rewriter_.write(source, box, [&](ByteView piece) { append_bytes(bytes, piece); });
  outlet_.replace(box.size, bytes);
}

void StreamRewriter::pass(ByteView& bytes, std::uint64_t size) {
  const std::uint64_t passed = std::min<std::uint64_t>(size, bytes.size());
  outlet_.pass(passed);
  advance(passed);
  bytes = bytes.subspan(passed);
}

void StreamRewriter::advance(std::uint64_t size) {
  position_ += size;
  reached_ = std::max(reached_, position_);
}

}  // namespace hdrcast::mp4
