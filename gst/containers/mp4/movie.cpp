#include "containers/mp4/movie.h"

#include <algorithm>
#include <array>

namespace hdrcast::mp4 {
namespace {

constexpr std::size_t max_tracks = 1024;
constexpr std::size_t max_brands = 1024;

// The track_ID of tkhd, or the timescale of mvhd and mdhd.
std::uint32_t field_after_dates(const ByteSource& source, const Box& box) {
  Fields fields = Fields::of_full_box(source, box);
  fields.versioned();
  fields.versioned();
  return fields.u32();
}

void read_edits(const ByteSource& source, const Box& edts, Track& track) {
  const auto elst = Children(source, edts).find("elst"_cc);
  if (!elst) return;
  elst->require_at_most(elst->size);
  Fields fields = Fields::of_full_box(source, *elst);
  for (std::uint32_t left = fields.count(fields.version == 0 ? 96 : 160); left > 0; --left) {
    const std::uint64_t duration = fields.versioned();
    const std::int64_t start = fields.version == 0 ? static_cast<std::int32_t>(fields.u32())
                                                   : static_cast<std::int64_t>(fields.number(8));
    fields.skip(4);
    track.edits.push_back({duration, start});
  }
}

std::optional<Box> find_outside_data(const ByteSource& source, const Box& dinf) {
  constexpr std::uint32_t self_contained = 1;
  const auto dref = Children(source, dinf).find("dref"_cc);
  if (!dref) return std::nullopt;
  for (const Box& entry : Children(source, *dref, 8)) {
    if (entry.body_size() <= 4) continue;
    if ((Fields::of_full_box(source, entry).flags & self_contained) == 0) return entry;
  }
  return std::nullopt;
}

Track read_track(const ByteSource& source, const Box& trak) {
  const Children boxes(source, trak);
  const Children media(source, boxes.require("mdia"_cc));
  const Children information(source, media.require("minf"_cc));
  Fields handler = Fields::of_full_box(source, media.require("hdlr"_cc));
  handler.skip(4);
  Track track{.id = field_after_dates(source, boxes.require("tkhd"_cc)),
              .handler = handler.code(),
              .timescale = field_after_dates(source, media.require("mdhd"_cc)),
              .trak = trak,
              .stbl = information.require("stbl"_cc)};
  track.stsd = Children(source, track.stbl).require("stsd"_cc);
  if (track.handler == "vide"_cc && track.timescale == 0) {
    media.require("mdhd"_cc).fail("has a timescale of 0");
  }
  if (const auto edts = boxes.find("edts"_cc)) read_edits(source, *edts, track);
  if (const auto dinf = information.find("dinf"_cc)) {
    track.outside_data = find_outside_data(source, *dinf);
  }
  return track;
}

void read_defaults(const ByteSource& source, const Box& mvex, std::vector<Track>& tracks) {
  for (const Box& box : Children(source, mvex)) {
    if (box.type != "trex"_cc) continue;
    Fields fields = Fields::of_full_box(source, box);
    const auto track = std::ranges::find(tracks, fields.u32(), &Track::id);
    if (track != tracks.end()) track->defaults = {fields.u32(), fields.u32(), fields.u32()};
  }
}

}  // namespace

const Track* Movie::track_with(std::uint32_t id) const {
  const auto found = std::ranges::find(tracks, id, &Track::id);
  return found == tracks.end() ? nullptr : &*found;
}

std::vector<const Track*> Movie::video_tracks() const {
  std::vector<const Track*> found;
  for (const Track& track : tracks) {
    if (track.handler == "vide"_cc) found.push_back(&track);
  }
  return found;
}

// QuickTime files and media segments need not start with ftyp.
bool may_start_file(FourCc type) {
  constexpr std::array types{"ftyp"_cc, "styp"_cc, "moov"_cc, "moof"_cc, "sidx"_cc, "mdat"_cc,
                             "free"_cc, "skip"_cc, "wide"_cc, "emsg"_cc, "prft"_cc};
  return std::ranges::count(types, type) > 0;
}

Movie read_movie(const ByteSource& source) {
  std::vector<FourCc> brands;
  std::uint64_t offset = source.begin();
  while (const auto box = box_at(source, offset, source.end())) {
    if (box->type == "ftyp"_cc) brands = read_brands(source, *box);
    if (box->type == "moof"_cc) {
      box->fail("has no moov box before it: a media segment needs its initialisation segment");
    }
    if (box->type == "moov"_cc) {
      Movie movie = read_movie(source, *box);
      movie.brands = std::move(brands);
      return movie;
    }
    offset = box->end();
  }
  if (std::ranges::count(brands, "mif1"_cc) > 0) {
    throw Error("It is a still image, such as AVIF or HEIF, and has no video track");
  }
  throw Error("There is no moov box before the end at offset " + std::to_string(source.end()) +
              ": the file is cut, or was never finished");
}

Movie read_movie(const ByteSource& source, const Box& moov) {
  const Children boxes(source, moov);
  if (const auto cmov = boxes.find("cmov"_cc)) cmov->fail("is compressed, which is not supported");
  Movie movie{.moov = moov,
              .timescale = std::max(1U, field_after_dates(source, boxes.require("mvhd"_cc)))};
  for (const Box& box : boxes) {
    if (box.type != "trak"_cc) continue;
    if (movie.tracks.size() == max_tracks) {
      moov.fail("has more than the limit of " + std::to_string(max_tracks) + " tracks");
    }
    const Track track = read_track(source, box);
    if (movie.track_with(track.id)) box.fail("repeats the track ID " + std::to_string(track.id));
    movie.tracks.push_back(track);
  }
  if (const auto mvex = boxes.find("mvex"_cc)) {
    movie.fragmented = true;
    read_defaults(source, *mvex, movie.tracks);
  }
  return movie;
}

std::vector<FourCc> read_brands(const ByteSource& source, const Box& box) {
  Fields fields(source, box);
  fields.skip(8);
  if (fields.left() / 4 > max_brands) {
    box.fail("has more than the limit of " + std::to_string(max_brands) + " brands");
  }
  std::vector<FourCc> brands;
  while (fields.left() >= 4) brands.push_back(fields.code());
  return brands;
}

}  // namespace hdrcast::mp4
