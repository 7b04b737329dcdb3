#include "cli/io/remux/nal_lister.h"

#include <algorithm>

#include "cli/errors.h"
#include "codecs/framer_roles.h"
#include "codecs/limits.h"
#include "codecs/records.h"
#include "core/base/big_endian.h"

namespace hdrcast::io::remux {
namespace {

using codecs::Id;
using codecs::Role;
using metadata::SeiMessage;
using metadata::SeiType;

bool has(std::span<const ByteView> nals, ByteView nal) {
  return std::ranges::any_of(nals, [&](ByteView other) { return std::ranges::equal(other, nal); });
}

// A muxer may have put the first picture's dynamic metadata into the record too.
bool is_static_metadata(Id codec, ByteView nal) {
  const std::vector<SeiMessage> messages = codecs::prefix_sei_in(codec, nal);
  const auto holds = [&](SeiType type) {
    return std::ranges::count(messages, type, &SeiMessage::type) > 0;
  };
  return !holds(SeiType::registered_user_data) &&
         (holds(SeiType::mastering_display) || holds(SeiType::content_light_level) ||
          holds(SeiType::alternative_transfer));
}

auto first_slice(Id codec, std::span<const ByteView> nals) {
  return std::ranges::find_if(nals,
                              [&](ByteView nal) {
                                const Role role = codecs::read_header(codec, nal).role;
                                return role == Role::picture || role == Role::slice;
                              }) -
         nals.begin();
}

bool is_delimited(Id codec, std::span<const ByteView> nals) {
  return !nals.empty() && codecs::read_header(codec, nals.front()).role == Role::delimiter;
}

// The units past the limit are not listed, and would be lost.
codecs::NalUnits all_of_them(codecs::NalUnits nals, const Sample& sample) {
  if (nals.units.size() <= codecs::max_nal_units) return nals;
  throw cli::InputError("The picture at offset " + std::to_string(sample.offset) +
                        " has more than the limit of " + std::to_string(codecs::max_nal_units) +
                        " NAL units");
}

}  // namespace

codecs::NalUnits NalLister::list(const Track& track, const Sample& sample, bool entry_point) {
  if (track.configuration.empty())
    return all_of_them(codecs::split_byte_stream(sample.data), sample);
  const bool is_new = record_ != track.configuration;
  if (is_new) {
    record_ = track.configuration;
    configuration_ = codecs::read_record(track.codec, record_);
    superseded_ = false;
  }
  codecs::NalUnits nals =
      all_of_them(codecs::split_length_prefixed(sample.data, configuration_.length_size), sample);
  repeat_parameter_sets(track.codec, nals.units, is_new || (entry_point && !superseded_));
  if (is_new || entry_point) repeat_static_metadata(track.codec, nals.units);
  return nals;
}

void NalLister::repeat_parameter_sets(Id codec, std::vector<ByteView>& nals, bool wanted) {
  const auto is_set = [&](ByteView nal) { return codecs::is_parameter_set(codec, nal); };
  const auto type_of = [&](ByteView nal) { return codecs::nal_type_of(codec, nal); };
  superseded_ = superseded_ || std::ranges::any_of(nals, [&](ByteView nal) {
                  return is_set(nal) && !has(configuration_.nals.units, nal);
                });
  if (!wanted) return;
  std::vector<ByteView> sets;
  std::ranges::copy_if(configuration_.nals.units, std::back_inserter(sets), is_set);
  const bool lacks_some = std::ranges::any_of(
      sets, [&](ByteView set) { return std::ranges::count(nals, type_of(set), type_of) == 0; });
  if (!lacks_some) return;
  nals.insert(nals.begin() + (is_delimited(codec, nals) ? 1 : 0), sets.begin(), sets.end());
}

void NalLister::repeat_static_metadata(Id codec, std::vector<ByteView>& nals) const {
  const auto is_static = [&](ByteView nal) { return is_static_metadata(codec, nal); };
  if (std::ranges::any_of(nals, is_static)) return;
  for (const ByteView nal : configuration_.nals.units) {
    if (is_static(nal)) nals.insert(nals.begin() + first_slice(codec, nals), nal);
  }
}

Bytes with_start_codes(Id codec, std::span<const ByteView> nals, bool delimited,
                       bool random_access) {
  Bytes bytes;
  const auto add = [&](ByteView nal) {
    bytes.insert(bytes.end(), {0, 0, 0, 1});
    bytes.insert(bytes.end(), nal.begin(), nal.end());
  };
  const std::size_t slice = first_slice(codec, nals);
  if (delimited && slice < nals.size() && !is_delimited(codec, nals)) {
    add(delimiter_for(codec, nals[slice], random_access));
  }
  std::ranges::for_each(nals, add);
  return bytes;
}

Bytes with_lengths(std::span<const ByteView> nals) {
  Bytes bytes;
  for (const ByteView nal : nals) {
    append_number(bytes, nal.size(), 4);
    append_bytes(bytes, nal);
  }
  return bytes;
}

}  // namespace hdrcast::io::remux
