#include "containers/ts/relay/annotator.h"

#include "codecs/filler.h"

namespace hdrcast::ts::relay {
namespace {

// In pictures. An older message is more likely to be of another scene.
constexpr std::int64_t longest_hold = 100;

bool has_own(const Unit& unit, metadata::FormatSet formats) {
  return std::ranges::any_of(unit.metadata.own(), [&](const metadata::MessagePtr& message) {
    return formats.test(index_of(message->kind.format));
  });
}

}  // namespace

metadata::FormatSet Annotator::formats_for(const Unit& unit) const {
  metadata::FormatSet formats = can_decode(unit.codec) ? site().plan.formats : 0;
  // Analysis would take the codes of a picture that needs reshaping for what they are not.
  if (unit.metadata.essential()) return {};
  for (const metadata::Format format : metadata::all_formats) {
    if (!analysis::is_made_for(format, unit.transfer) || !can_carry(unit.codec, format))
      formats.reset(index_of(format));
  }
  return formats;
}

void Annotator::translate(const Unit& unit) {
  if (!translator_)
    translator_.emplace(site().plan.from, analysis::Recipe{.formats = site().plan.formats});
  auto [messages, refusal, losses] =
      translator_->translate(unit.metadata, unit.coded.format.bit_depth);
  if (refusal) warn(*refusal + ".");
  for (const std::string& loss : losses) warn(loss + ".");
  messages.remove(~formats_for(unit));
  descriptions_.erase(unit.number);
  if (messages.begin() == messages.end() || !unit.coded.is_frame()) return;
  descriptions_[unit.number] = std::move(messages);
  signal();
}

void Annotator::take(Unit& unit) {
  for (const metadata::Format format : metadata::all_formats) {
    if (site().plan.formats.test(index_of(format)) && unit.coded.entry_point &&
        unit.transfer == colour::Transfer::pq && can_decode(unit.codec) &&
        !can_carry(unit.codec, format)) {
      warn(why_not_carried(unit.codec, format) + ".");
    }
  }
  if (site().plan.from.any()) {
    translate(unit);
    return;
  }
  if (decoded_ != unit.transfer || unit.lacks_start) break_off(false);
  const metadata::FormatSet formats = formats_for(unit);
  if (unit.transfer == colour::Transfer::hlg && unit.coded.entry_point && can_decode(unit.codec) &&
      formats != site().plan.formats) {
    warn("HLG pictures get no " + metadata::names_of(site().plan.formats & ~formats, " or ") +
         ", which is for PQ.");
  }
  if (formats.none() || (!decoded_ && !unit.coded.entry_point)) return;
  decoded_ = unit.transfer;
  signal();
  Job job = job_for(unit, site().delay);
  job.formats = formats;
  worker().add(std::move(job));
  unit.is_given = true;
}

void Annotator::break_off(bool /*unreadable*/) {
  if (std::exchange(decoded_, {})) worker().drain();
}

void Annotator::accept(Result result) {
  if (auto* description = std::get_if<Description>(&result)) {
    descriptions_[description->number] = std::move(description->messages);
  }
}

bool Annotator::has_all_for(const Unit& unit) const {
  return !unit.is_given || !unit.coded.is_frame() || descriptions_.contains(unit.number);
}

void Annotator::supply(const Unit& unit) {
  if (std::exchange(transfer_, unit.transfer) != unit.transfer) transfer_since_ = unit.number;
  // A decoder skips leading pictures whose references it never had.
  const bool is_shown = unit.coded.is_frame() && (!unit.coded.picture || unit.coded.picture->shown);
  if (is_shown && unit.passed == 0 && formats_for(unit).any()) {
    const Tally outcome = describe(unit);
    site().host->count(outcome);
    if (outcome == Tally::described || outcome == Tally::held) return;
  }
  put(unit, edited(unit, unit.stripping));
}

Tally Annotator::describe(const Unit& unit) {
  while (!has_all_for(unit) && collect()) {
  }
  // What persists is known only now, when the pictures that are shown before it have come too.
  if (translator_ && !has_own(unit, site().plan.from)) translate(unit);
  const bool is_own = descriptions_.contains(unit.number);
  // A translation is never late: the source has ended.
  if (!is_own && translator_) return Tally::missed;
  const metadata::Messages* messages = stand_in_for(unit);
  if (!is_own && site().plan.live && held_) {
    warn(
        "some pictures were damaged, or were not decoded in time. They have an earlier picture's "
        "metadata, or none. If the feed was whole and did not stop, raise the latency or give the "
        "relay more CPU.");
  }
  if (!messages) return Tally::missed;

  codecs::SeiChanges changes{.strip = site().plan.strip};
  for (const metadata::MessagePtr& message : *messages) {
    changes.put.push_back({metadata::SeiType::registered_user_data, message->payload});
  }
  std::vector<std::string> faults;
  Bytes bytes = edited(unit, edit_sei(*unit.data, unit.coded.layout, changes, faults).splices);
  if (bytes.size() > unit.data->size()) {
    take_filler(unit.codec, bytes, bytes.size() - unit.data->size());
  }
  // At any other rate, the line inserts what does not fit.
  if (site().line.rate_is_steady() &&
      !site().line.has_room(std::ssize(bytes) - std::ssize(*unit.data))) {
    warn(
        "the multiplex has too few null packets for a message on every picture. Fewer messages are "
        "sent, so that its rate stays.");
    return Tally::crowded_out;
  }
  put(unit, bytes);
  return is_own ? Tally::described : Tally::held;
}

// Its own messages, or else those of the nearest picture before it that has any.
const metadata::Messages* Annotator::stand_in_for(const Unit& unit) {
  const auto later = descriptions_.upper_bound(unit.number);
  if (later != descriptions_.begin()) {
    held_ = {std::move(std::prev(later)->second), std::prev(later)->first};
    descriptions_.erase(descriptions_.begin(), later);
  }
  const bool holds = held_ && held_->number >= transfer_since_ &&
                     std::cmp_less_equal(unit.number - held_->number, longest_hold);
  return holds ? &held_->messages : nullptr;
}

}  // namespace hdrcast::ts::relay
