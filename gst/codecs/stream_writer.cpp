#include "codecs/stream_writer.h"

#include <algorithm>

#include "codecs/own_units.h"
#include "core/metadata/syntax.h"

namespace hdrcast::codecs {
namespace {

using metadata::Effect;
using metadata::Format;
using metadata::MessagePtr;

// After so many pictures in a row with a message attached, one without is no mere gap.
constexpr int habitual_run = 8;

bool states_persistence(Format format) { return definition_of(format).states_persistence; }

metadata::FormatSet formats_in(std::span<const metadata::SeiMessage> sei) {
  metadata::FormatSet found;
  for (const metadata::SeiMessage& message : sei) {
    if (const auto kind = message.kind()) found.set(index_of(kind->format));
  }
  return found;
}

bool carries(const AccessUnit& unit, const MessagePtr& message) {
  return std::ranges::count(unit.sei, message->as_sent(), &metadata::SeiMessage::payload) > 0;
}

// Whether every picture that is shown before this one has been seen.
bool has_no_leaders(const metadata::CodedPicture& picture) {
  return picture.starts_sequence || picture.reorder_depth == 0;
}

// A picture that came with a wrong label is still better off with a message that it needs.
void require_to_fit(const metadata::Message& message, const AccessUnit& unit,
                    const metadata::ColourCodes& source, const metadata::ColourCodes& colour) {
  const metadata::Syntax& syntax = syntax_of(message.kind.format);
  const char* why = syntax.objection(message, colour, unit.format.bit_depth);
  if (why && !(syntax.is_essential(message) && syntax.objection(message, source, 0) == why)) {
    throw syntax::Error(std::string(name_of(message.kind.format)) + ": " + why);
  }
}

// Adds to the changes those of the chosen messages that the unit lacks. Gives all that it then has.
metadata::Messages put(const metadata::Messages& chosen, const AccessUnit& unit,
                       const metadata::PictureMetadata& meta,
                       const std::optional<metadata::MasteringDisplay>& mastering,
                       metadata::Form form, StreamWriter::Result& result) {
  metadata::Messages written;
  for (const MessagePtr& message : chosen) {
    const bool attached = meta.attached().test(index_of(message->kind.format));
    if (unit.relays(meta) && !attached && carries(unit, message)) {
      written.add(message);
      continue;
    }
    try {
      // What came from a stream is passed on as it came, whatever liberties it takes.
      if (attached) require_legal(*message, mastering);
      require_to_fit(*message, unit, meta.colour, result.colour);
      // No encoder keeps a further layer.
      const bool encoded = meta.source && !unit.relays(meta);
      const MessagePtr ready =
          in_form(encoded ? syntax_of(message->kind.format).single_layer(message) : message, form);
      // In this form we do the persisting, and a cancellation is the end of our repeats.
      const bool repeated =
          form == metadata::Form::single_picture && states_persistence(message->kind.format);
      written.add(repeated ? message : ready);
      if (repeated && message->effect() == Effect::cancels) continue;
      result.changes.put.push_back({metadata::SeiType::registered_user_data, ready->payload});
    } catch (const syntax::Error& error) {
      result.faults.push_back(std::string(error.what()) + ", so the message is not written");
    }
  }
  return written;
}

}  // namespace

// What a picture needs when no message of its own says what applies. Null if nothing.
MessagePtr StreamWriter::carry_over(const AccessUnit& unit, const metadata::PictureMetadata& meta,
                                    Format format, metadata::Form form, Result& result) const {
  const bool relayed = unit.relays(meta);
  const MessagePtr own = meta.own().find(format);
  const metadata::Standing source = meta.standing(format);
  const metadata::Standing before =
      unit.picture ? written_.before(*unit.picture, format) : metadata::Standing{};
  const bool goes_on = before.in_force() && before.message->effect() == Effect::persists;

  if (source.in_force()) {
    // ST 2094-10 can say "as before", which holds wherever the new order keeps it true.
    const bool own_holds = own && !unit.entry_point && before.message == source.message;
    return relayed || own_holds ? nullptr : source.message;
  }
  if (!goes_on || !unit.picture) return nullptr;

  const bool removed = meta.removed().test(index_of(format));
  const bool silent = source.status == metadata::Standing::Status::absent && !removed;
  const bool breaks_habit = !states_persistence(format) && runs_[index_of(format)] == habitual_run;
  if (silent && attached_.test(index_of(format)) && !breaks_habit) {
    // An attached message knows nothing of GOPs. It is renewed only where that is asked for: by
    // SL-HDR's persistence, which can be cancelled, or by an "as before".
    if (states_persistence(format) && form == metadata::Form::single_picture) return before.message;
    const bool renews = unit.entry_point && has_no_leaders(*unit.picture);
    return renews && (states_persistence(format) || own) ? before.message : nullptr;
  }
  // The message ended with a sequence of the source, where the new stream may have no such end.
  if ((relayed && !removed) || unit.idr || unit.follows_end) return nullptr;
  MessagePtr cancellation = syntax_of(format).cancellation(format, form);
  result.outlasting.set(index_of(format), !cancellation && !relayed);
  return cancellation;
}

metadata::Messages StreamWriter::choose(const AccessUnit& unit,
                                        const metadata::PictureMetadata& given,
                                        const Options& options, Result& result) {
  metadata::PictureMetadata meta = given;
  meta.remove(options.strip);
  metadata::Messages chosen = meta.own();
  if (unit.picture && unit.picture->second_field) return chosen;
  const metadata::FormatSet carried = formats_in(unit.sei) & ~options.strip;
  for (const Format format : metadata::all_formats) {
    const std::size_t index = index_of(format);
    const MessagePtr own = meta.own().find(format);
    if (own || meta.standing(format).in_force()) attached_.set(index, meta.attached().test(index));
    const bool is_said = own && own->effect() != Effect::none;
    // With no word from the meta, the encoder's own message is the picture's.
    const bool is_carried = carried.test(index) && !meta.standing(format).in_force();
    if (!is_said && !is_carried) {
      if (auto message = carry_over(unit, meta, format, options.form, result))
        chosen.add(std::move(message));
    }
    runs_[index] = own ? std::min(runs_[index] + 1, habitual_run) : 0;
  }
  return chosen;
}

// H.264 may code a frame's fields as two pictures, and a parser may give the meta to the first
// alone.
void StreamWriter::share_among_fields(const AccessUnit& unit, SeiChanges& changes) {
  const std::vector<metadata::SeiMessage> earlier = std::exchange(first_field_, {});
  if (unit.first_field) {
    std::ranges::copy_if(changes.put, std::back_inserter(first_field_), is_per_field);
  } else if (unit.picture && unit.picture->second_field) {
    const metadata::FormatSet settled = formats_in(changes.put);
    for (const metadata::SeiMessage& message : earlier) {
      if ((formats_in({&message, 1}) & settled).none()) changes.put.push_back(message);
    }
  }
}

// Dynamic metadata belongs before the slices, but a suffix SEI or a second field can bring it
// later. A stream that does so shows it at its random access points.
bool StreamWriter::needs_tail(const AccessUnit& unit, const metadata::PictureMetadata& meta,
                              const Options& options) const {
  if (unit.entry_point || unit.first_field || tails_have_metadata_ || options.strip.any())
    return true;
  const auto in_head = [&](const MessagePtr& message) { return carries(unit, message); };
  return unit.relays(meta) && (meta.removed().any() || !std::ranges::all_of(meta.own(), in_head));
}

StreamWriter::Result StreamWriter::write(const AccessUnit& unit,
                                         const metadata::PictureMetadata& meta, Options options) {
  Result result;
  result.kept = essential_in(unit, options.strip | meta.removed());
  if (const MessagePtr essential = options.strip.any() ? meta.essential() : nullptr) {
    result.kept |= only(essential->kind.format) & options.strip;
  }
  options.strip = (options.strip & ~result.kept) | options.uncarried;
  const bool relayed = unit.relays(meta);
  tails_have_metadata_ |= formats_in(std::span(unit.sei).last(unit.trailing_sei)).any();
  if (!relayed) add_framing_faults(unit, result.faults);
  const bool starts = unit.idr || unit.follows_end || !has_begun_;
  has_begun_ = has_begun_ || unit.fingerprint;
  auto statics = statics_.write(unit, meta, options.stated, starts || relayed || !options.has_idrs,
                                result.faults);
  result.changes = std::move(statics.changes);
  result.statics_wait = statics.is_waiting && unit.is_frame();
  result.colour = statics.colour;
  result.known_as_sdr = statics.known_as_sdr;
  result.meta_ignored = !statics.meta_applies && (meta.formats() & ~options.strip).any();

  // A buffer without a slice is no picture, though parsers copy the meta to it.
  metadata::Messages chosen;
  if (unit.fingerprint) {
    chosen =
        choose(unit, statics.meta_applies ? meta : metadata::PictureMetadata{}, options, result);
  }

  const metadata::Messages written =
      put(chosen, unit, meta, statics.mastering, options.form, result);
  share_among_fields(unit, result.changes);
  if (unit.picture) written_.add(*unit.picture, written, {});

  const metadata::FormatSet unwanted =
      relayed ? options.strip | (meta.removed() & ~result.kept) : options.strip;
  const metadata::FormatSet carried = formats_in(unit.sei);
  // The list lacks messages past its limit, and AVS extensions that could not be read.
  const bool all_listed = unit.sei.size() <= metadata::max_sei_messages &&
                          !unit.layout.sei_nals.empty() && unit.layout.private_nals.empty();
  result.changes.strip = all_listed ? unwanted & carried : unwanted;
  result.formats = (carried & ~unwanted) | formats_in(result.changes.put);
  return result;
}

}  // namespace hdrcast::codecs
