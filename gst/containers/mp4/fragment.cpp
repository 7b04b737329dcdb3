#include "containers/mp4/fragment.h"

#include <bit>

namespace hdrcast::mp4 {
namespace {

constexpr std::uint32_t all_columns =
    Run::has_durations | Run::has_sizes | Run::has_flags | Run::has_composition_offsets;

enum HeaderFlag : std::uint32_t {
  has_base = 0x01,
  has_description = 0x02,
  has_duration = 0x08,
  has_size = 0x10,
  base_is_moof = 0x20000,
};

// `data_end` is where the samples of the track fragment before this one end.
TrackFragment read_track_header(Fields fields, const Box& moof, std::uint64_t data_end,
                                const Movie& movie) {
  const auto has = [&](HeaderFlag flag) { return (fields.flags & flag) != 0; };
  TrackFragment fragment{.track_id = fields.u32(), .states_base = has(has_base)};
  const Track* track = movie.track_with(fragment.track_id);
  if (!track) {
    fields.box().fail("names track " + std::to_string(fragment.track_id) +
                      ", which the moov box lacks");
  }
  fragment.defaults = track->defaults;
  fragment.base = has(base_is_moof) ? moof.offset : data_end;
  if (has(has_base)) fragment.base = fields.number(8);
  if (has(has_description)) fragment.defaults.description = fields.u32();
  if (has(has_duration)) fragment.defaults.duration = fields.u32();
  if (has(has_size)) fragment.defaults.size = fields.u32();
  return fragment;
}

// Moves `data_end` behind the run's samples.
Run read_run(Fields fields, const TrackFragment& fragment, std::uint64_t& data_end) {
  const std::size_t columns = std::popcount(fields.flags & all_columns);
  Run run{.box = fields.box(), .flags = fields.flags, .count = fields.count(32 * columns)};
  run.data = run.has(Run::has_data_offset) ? fragment.base + static_cast<std::int32_t>(fields.u32())
                                           : data_end;
  if (run.has(Run::has_first_flags)) fields.skip(4);
  run.table.resize(run.count * columns);
  for (std::uint32_t& value : run.table) value = fields.u32();

  data_end = run.data;
  if (run.has(Run::has_sizes)) {
    for (std::uint32_t i = 0; i < run.count; ++i) data_end += run.value(Run::has_sizes, i, 0);
  } else {
    data_end += std::uint64_t{run.count} * fragment.defaults.size;
  }
  return run;
}

}  // namespace

std::uint32_t Run::value(Flag column, std::uint32_t sample, std::uint32_t otherwise) const {
  if (!has(column)) return otherwise;
  const std::uint32_t columns = flags & all_columns;
  const std::size_t row = std::size_t{sample} * std::popcount(columns);
  return table[row + std::popcount(columns & (column - 1U))];
}

std::vector<TrackFragment> read_fragment(const ByteSource& source, const Box& moof,
                                         const Movie& movie) {
  moof.require_at_most(moof.size);
  std::vector<TrackFragment> fragments;
  std::uint64_t data_end = moof.offset;
  for (const Box& traf : Children(source, moof)) {
    if (traf.type != "traf"_cc) continue;
    const Children boxes(source, traf);
    const Box header = boxes.require("tfhd"_cc);
    TrackFragment& fragment = fragments.emplace_back(
        read_track_header(Fields::of_full_box(source, header), moof, data_end, movie));
    fragment.box = traf;
    data_end = fragment.base;
    for (const Box& box : boxes) {
      if (box.type == "tfdt"_cc) {
        fragment.decode_time = Fields::of_full_box(source, box).versioned();
      } else if (box.type == "trun"_cc) {
        fragment.runs.push_back(read_run(Fields::of_full_box(source, box), fragment, data_end));
      } else if (box.type == "tfhd"_cc && box.offset != header.offset) {
        box.fail("is the second of its traf box");
      }
    }
  }
  return fragments;
}

}  // namespace hdrcast::mp4
