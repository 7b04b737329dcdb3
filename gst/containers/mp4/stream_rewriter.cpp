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
      probe_(std::make_unique<Probe>(make_reader, given, probe_size)) {
  if (given.none()) lookout_.emplace(std::move(make_reader));
}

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
  look_back();
  outlet_.pass(collected_.size());
}

void StreamRewriter::release() {
  holding_ = false;
  const Bytes held(probe_->bytes().begin(), probe_->bytes().end());
  if (probe_->media_comes_first()) {
    // The samples cannot be found before the moov box has come.
    send_brands(held, {.tracks = {{0, {given_}}}, .keep_brands = given_.none()},
                lookout_ && outlet_.can_seek());
  } else {
    const MemorySource source(held);
    const Movie movie = read_movie(source);
    decide(source, movie);
    send_brands(held, found_, found_.keeps_room);
    sign_header(MemorySource(ByteView(held).first(movie.moov.end()).subspan(position_), position_));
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

void StreamRewriter::send_brands(ByteView held, const Signals& signals, bool with_room) {
  const auto ftyp = read_header(held, 0);
  if (!ftyp || ftyp->type != "ftyp"_cc) return;
  Bytes sent = sent_brands_ = signalled_ftyp(held.first(ftyp->size), signals);
  std::uint64_t taken = ftyp->size;
  if (with_room) {
    const Signals all{.tracks = {{0, {metadata::FormatSet().set()}}}};
    room_for_brands_ = signalled_ftyp(sent, all).size() + Box::short_header;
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

void StreamRewriter::decide(const ByteSource& header, const Movie& movie) {
  Probe::Sampled findings = probe_->examine(header, movie);
  const bool more_comes = movie.fragmented || !probe_->media_comes_first();
  probe_.reset();
  if (!findings.signals.keep_brands) lookout_.reset();  // The probe has seen every sample.
  if (lookout_) lookout_->examine(header, movie, {}, findings.signals);
  if (!more_comes) lookout_.reset();
  findings.signals.keeps_room = lookout_ && outlet_.can_seek();
  outlet_.report(findings);
  found_ = std::move(findings.signals);
  rewriter_.set_signals(found_);
}

void StreamRewriter::note_movie(const ByteSource& source, const Box& moov) {
  source.read(moov.offset, moov.size, header_);
  movie_ = read_movie(source, moov);
  fragments_.clear();
}

void StreamRewriter::note_vivid_places(const Box& moov, ByteView output) {
  const MemorySource sent(output, rewriter_.relocation().moved(moov.offset));
  const Movie movie = read_movie(sent, box_at(sent, sent.begin(), sent.end()).value());
  for (const Track* track : movie.video_tracks()) {
    const auto signals = found_.tracks.find(track->id);
    if (signals == found_.tracks.end()) continue;
    const std::size_t size = vivid_box(signals->second).size();
    for (const Box& entry : Children(sent, track->stsd, description_fields)) {
      for (const Box& box : Children(sent, entry, visual_entry_fields)) {
        const bool is_ours = (box.type == "cuvv"_cc || box.type == "free"_cc) && box.size == size;
        if (is_ours) vivid_places_[track->id].insert(box.offset);
      }
    }
  }
}

// A box mostly describes the media behind it. With first-moov-then-finalise, mp4mux writes each
// moof box after its media, and at last a moov box for all of it.
void StreamRewriter::look_back_from(const ByteSource& source, const Box& box) {
  std::vector<TrackFragment> next;
  if (box.type == "moof"_cc) next = read_fragment(source, box, movie_);
  const bool trails = std::ranges::any_of(next, [&](const TrackFragment& fragment) {
    return !fragment.runs.empty() && fragment.runs.front().data < box.offset;
  });
  if (trails) fragments_ = next;
  if (box.type == "moov"_cc && !read_movie(source, box).fragmented) note_movie(source, box);
  look_back();
  fragments_ = std::move(next);
}

// Makes the header true of the media that has passed since it went out.
void StreamRewriter::look_back() {
  if (!lookout_ || !moov_) return;
  const Signals before = found_;
  lookout_->examine(MemorySource(header_, movie_.moov.offset), movie_, fragments_, found_);
  mend_entries(before);
  mend_brands();
}

void StreamRewriter::mend_entries(const Signals& before) {
  for (const auto& [id, track] : found_.tracks) {
    const Bytes box = vivid_box(track);
    if (box == vivid_box(before.tracks.at(id))) continue;
    if (!found_.keeps_room) {
      warn_of_header();
      continue;
    }
    for (const std::uint64_t offset : vivid_places_[id]) mend(offset, box);
    rewriter_.set_signals(found_);
  }
}

void StreamRewriter::mend_brands() {
  const Bytes ftyp = signalled_ftyp(sent_brands_, found_);
  if (std::exchange(sent_brands_, ftyp) == ftyp) return;
  if (room_for_brands_ == 0) {
    warn_of_header();
  } else {
    mend(0, padded(ftyp, room_for_brands_));
  }
}

void StreamRewriter::mend(std::uint64_t offset, ByteView bytes) {
  outlet_.seek(offset);
  outlet_.replace(0, bytes);
  outlet_.seek(rewriter_.relocation().moved(position_ - collected_.size()));
}

void StreamRewriter::warn_of_header() {
  outlet_.warn("The header went out before the video was known to have [" +
               metadata::names_of(found_.formats()) +
               "], and the sink cannot seek back to it. Set formats.");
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
  if (lookout_ && moov_ && box.type != "meta"_cc) look_back_from(source, box);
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
  if (box.type != "moov"_cc || !lookout_) return;
  note_movie(source, box);
  if (found_.keeps_room) note_vivid_places(box, bytes);
}

void StreamRewriter::pass(ByteView& bytes, std::uint64_t size) {
  const std::uint64_t passed = std::min<std::uint64_t>(size, bytes.size());
  if (lookout_ && position_ == reached_) lookout_->add(position_, bytes.first(passed));
  outlet_.pass(passed);
  advance(passed);
  bytes = bytes.subspan(passed);
}

void StreamRewriter::advance(std::uint64_t size) {
  position_ += size;
  reached_ = std::max(reached_, position_);
}

}  // namespace hdrcast::mp4
