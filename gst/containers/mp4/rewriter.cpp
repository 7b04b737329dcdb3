#include "containers/mp4/rewriter.h"

namespace hdrcast::mp4 {
namespace {

// The bytes before the first child of a box whose children may hold offsets.
std::optional<std::size_t> fields_of_container(const ByteSource& source, const Box& box) {
  constexpr std::array plain{"moov"_cc, "trak"_cc, "mdia"_cc, "minf"_cc, "stbl"_cc,
                             "moof"_cc, "traf"_cc, "mfra"_cc, "meco"_cc};
  if (std::ranges::count(plain, box.type) > 0) return 0;
  if (box.type != "meta"_cc || box.body_size() < 4) return std::nullopt;
  // QuickTime's has no version and flags.
  return Fields(source, box).u32() == 0 ? 4 : 0;
}

void write_header(const Sink& sink, const Box& box, FourCc type, std::uint64_t size) {
  const std::size_t header_size = size > UINT32_MAX ? Box::long_header : box.header_size;
  sink(box.open_ended ? make_header(type, 0, Box::short_header)
                      : make_header(type, size, header_size));
}

[[noreturn]] void refuse_subsamples(const Box& subs) {
  subs.fail("divides the video's samples, which therefore cannot change their size");
}

}  // namespace

void copy(const ByteSource& source, std::uint64_t begin, std::uint64_t end, const Sink& sink) {
  constexpr std::uint64_t piece_size = 1 << 20;
  Bytes piece;
  for (; begin < end; begin += piece.size()) {
    source.read(begin, std::min(piece_size, end - begin), piece);
    sink(piece);
  }
}

void Rewriter::resize_samples(std::uint32_t track_id, Shifts shifts) {
  if (shifts.empty()) return;
  for (const Track& track : movie_.tracks) {
    if (track.handler != "hint"_cc) continue;
    track.stsd.fail("describes a hint track, which points into samples that would change");
  }
  edited_track_ = track_id;
  relocation_.samples = std::move(shifts);
}

// A box that grows moves offsets, and so may make another grow.
void Rewriter::plan(const ByteSource& source) {
  constexpr int max_rounds = 32;
  relocation_.boxes.forget_after(source.begin());
  Shifts planned;
  for (int round = 0; round < max_rounds; ++round) {
    Shifts shifts;
    Walk walk{.source = source, .shifts = &shifts};
    std::uint64_t offset = source.begin();
    while (const auto box = box_at(source, offset, source.end())) {
      visit(walk, *box);
      offset = box->end();
    }
    if (shifts == planned) return;
    planned = std::move(shifts);
    relocation_.boxes.forget_after(source.begin());
    relocation_.boxes.append(planned);
  }
  throw Error("The boxes from offset " + std::to_string(source.begin()) +
              " on point into one another, and their sizes do not settle");
}

bool Rewriter::write(const ByteSource& source, const Box& box, const Sink& sink) {
  Walk walk{.source = source, .sink = &sink};
  visit(walk, box);
  return box.type != "mdat"_cc;
}

// NOLINTNEXTLINE(misc-no-recursion): to max_depth.
void Rewriter::visit(Walk& walk, const Box& box) {
  if (walk.parents.empty()) enter(walk.source, box);
  if (walk.parents.empty() && box.type == "mdat"_cc) {
    visit_media(walk, box);
  } else if (const auto fields = fields_of_container(walk.source, box)) {
    visit_children(walk, box, *fields);
  } else if (const auto made = remade(walk, box)) {
    const std::uint64_t size = box.header_size + made->body.size();
    if (walk.shifts) walk.shifts->add(box.end(), box.size, size);
    if (!walk.sink) return;
    write_header(*walk.sink, box, made->type, size);
    (*walk.sink)(made->body);
  } else if (walk.sink) {
    copy(walk.source, box.offset, box.end(), *walk.sink);
  }
}

// NOLINTNEXTLINE(misc-no-recursion): to max_depth.
void Rewriter::visit_children(Walk& walk, const Box& box, std::size_t fields) {
  if (walk.parents.size() == max_depth) {
    box.fail("is nested deeper than the limit of " + std::to_string(max_depth));
  }
  const Children children(walk.source, box, fields);
  std::uint64_t done = box.body() + fields;
  if (walk.sink) {
    const std::uint64_t size = relocation_.resized(box.offset, box.size);
    if (size > UINT32_MAX && box.header_size == Box::short_header) box.fail("outgrows its header");
    write_header(*walk.sink, box, box.type, size);
    copy(walk.source, box.body(), done, *walk.sink);
  }
  walk.parents.push_back(box);
  for (const Box& child : children) {
    visit(walk, child);
    done = child.end();
  }
  walk.parents.pop_back();
  if (walk.sink) copy(walk.source, done, box.end(), *walk.sink);
}

void Rewriter::visit_media(const Walk& walk, const Box& mdat) const {
  const std::uint64_t data_size = relocation_.resized(mdat.body(), mdat.body_size());
  const bool is_long = !mdat.open_ended && mdat.header_size + data_size > UINT32_MAX;
  const std::size_t header_size = is_long ? Box::long_header : mdat.header_size;
  if (walk.shifts) walk.shifts->add(mdat.body(), mdat.header_size, header_size);
  if (walk.sink) write_header(*walk.sink, mdat, mdat.type, header_size + data_size);
}

void Rewriter::enter(const ByteSource& source, const Box& box) {
  if (box.type == "moof"_cc) fragments_ = read_fragment(source, box, movie_);
  if (box.type == "sidx"_cc) last_index_ = box;
  if (box.type != "moov"_cc) return;
  movie_ = read_movie(source, box);
  for (const Track& track : movie_.tracks) {
    if (!track.outside_data) continue;
    track.outside_data->fail("refers to media in another file, which cannot be rewritten");
  }
}

std::optional<NewBox> Rewriter::remade(const Walk& walk, const Box& box) const {
  const OffsetBoxes boxes(walk.source, relocation_);
  const Box parent = walk.parents.empty() ? Box{} : walk.parents.back();
  if (parent.type == "stbl"_cc) {
    const auto track = std::ranges::find(movie_.tracks, parent.offset,
                                         [](const Track& t) { return t.stbl.offset; });
    if (track == movie_.tracks.end()) parent.fail("belongs to no track");
    return remade_in_table(walk.source, box, *track);
  }
  if (parent.type == "traf"_cc) {
    const auto fragment = std::ranges::lower_bound(
        fragments_, parent.offset, {}, [](const TrackFragment& f) { return f.box.offset; });
    if (fragment == fragments_.end() || fragment->box.offset != parent.offset) {
      parent.fail("belongs to no fragment");
    }
    return remade_in_fragment(walk.source, box, *fragment);
  }
  switch (box.type) {
    case "ftyp"_cc:
    case "styp"_cc:
      return NewBox{box.type, signalled_brands(walk.source, box, signals_)};
    case "sidx"_cc:
      return boxes.segment_index(box);
    case "ssix"_cc:
      if (!last_index_) box.fail("has no sidx box before it");
      return boxes.subsegment_index(box, *last_index_);
    case "tfra"_cc:
      return boxes.random_access(box);
    case "mfro"_cc:
      return boxes.random_access_size(box, parent);
    case "iloc"_cc:
      return boxes.item_locations(box);
    default:
      return std::nullopt;
  }
}

std::optional<NewBox> Rewriter::remade_in_table(const ByteSource& source, const Box& box,
                                                const Track& track) const {
  const OffsetBoxes boxes(source, relocation_);
  const bool is_edited = track.id == edited_track_;
  const auto signals = signals_.tracks.find(track.id);
  switch (box.type) {
    case "stsd"_cc:
      if (signals == signals_.tracks.end() || track.handler != "vide"_cc) return std::nullopt;
      return NewBox{box.type, signalled_entries(source, box, signals->second, signals_.keeps_room)};
    case "stsz"_cc:
    case "stz2"_cc:
      if (!is_edited) return std::nullopt;
      if (Children(source, track.stbl).require(box.type).offset != box.offset)
        box.fail("is the second of its stbl box");
      return boxes.sample_sizes(track.stbl);
    case "stco"_cc:
    case "co64"_cc:
      return boxes.chunk_offsets(box);
    case "saio"_cc:
      return boxes.auxiliary_offsets(box, 0);
    default:
      if (box.type == "subs"_cc && is_edited) refuse_subsamples(box);
      return std::nullopt;
  }
}

std::optional<NewBox> Rewriter::remade_in_fragment(const ByteSource& source, const Box& box,
                                                   const TrackFragment& fragment) const {
  const OffsetBoxes boxes(source, relocation_);
  const bool is_edited = fragment.track_id == edited_track_;
  switch (box.type) {
    case "tfhd"_cc:
      return boxes.fragment_header(box, fragment);
    case "trun"_cc:
      return boxes.run(*std::ranges::lower_bound(fragment.runs, box.offset, {},
                                                 [](const Run& run) { return run.box.offset; }),
                       fragment, is_edited);
    case "saio"_cc:
      return boxes.auxiliary_offsets(box, fragment.base);
    default:
      if (box.type == "subs"_cc && is_edited) refuse_subsamples(box);
      return std::nullopt;
  }
}

}  // namespace hdrcast::mp4
