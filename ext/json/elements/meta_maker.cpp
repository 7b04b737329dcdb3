#include "json/elements/meta_maker.h"

#include <algorithm>

namespace hdrcast::json {
namespace {

using metadata::MessagePtr;

// A message in the coded picture goes only by being replaced, or by hiding its whole format.
void replace_carried(const codecs::AccessUnit& unit, Entries& entries) {
  for (const metadata::SeiMessage& carried : unit.sei) {
    const auto entry = std::ranges::find_if(
        entries, [&](const Entry& e) { return e.message->kind == carried.kind(); });
    if (entry != entries.end()) entry->own = true;
  }
}

metadata::FormatSet stale_formats(const codecs::AccessUnit& unit, const metadata::Messages& own) {
  metadata::FormatSet stale;
  for (const metadata::SeiMessage& carried : unit.sei) {
    const auto kind = carried.kind();
    if (kind && std::ranges::none_of(own, [&](const MessagePtr& m) { return m->kind == kind; })) {
      stale.set(index_of(kind->format));
    }
  }
  return stale;
}

}  // namespace

MetaMaker::Draft MetaMaker::draft(const Picture& picture, const Entries* entries) {
  Draft draft;
  Entries wanted;
  if (entries) {
    draft.replaced = formats_;
    wanted = *entries;
    replace_carried(picture.unit, wanted);
  }
  std::ranges::copy(only(entries_of(picture.metadata), ~draft.replaced),
                    std::back_inserter(wanted));

  auto coded = picture.unit.picture.value_or(metadata::CodedPicture{.order = raw_pictures_++});
  draft.placed = placer_.place(wanted, coded);
  // This timeline runs in display order, so each slot is final at once.
  coded.random_access = true;
  coded.reorder_depth = 0;
  draft.slot = timeline_.add(coded, draft.placed.own, picture.duration);

  for (const metadata::Format format : metadata::all_formats) {
    // Upstream may attach a message once, and leave it to sei-insert to make it last.
    const bool spoken_of =
        draft.replaced.test(index_of(format)) ||
        picture.metadata.standing(format).status != metadata::Standing::Status::absent;
    draft.hidden.set(index_of(format), spoken_of && draft.slot->standing(format).in_force());
  }
  draft.hidden &= ~formats_of(wanted);
  return draft;
}

metadata::PictureMetadata MetaMaker::finish(const Picture& picture, Draft draft) {
  placer_.follow_decoding(picture.unit, draft.placed);
  const metadata::PictureMetadata& given = picture.metadata;
  const metadata::Messages& own = draft.placed.own;
  const metadata::FormatSet removed = draft.hidden | (given.removed() & ~draft.replaced) |
                                      (stale_formats(picture.unit, own) & draft.replaced);
  // The file's messages do not count as attached, so sei-insert passes them on as they came.
  metadata::PictureMetadata made(own, std::move(draft.slot));
  made.remove(removed);
  const metadata::FormatSet added = removed | (given.attached() & ~draft.replaced);
  for (const MessagePtr& message : own) {
    if (added.test(index_of(message->kind.format))) made.add(message);
  }
  made.colour = given.colour;
  made.mastering = given.mastering;
  made.light_level = given.light_level;
  made.source = given.source;
  made.programme = given.programme;
  return made;
}

}  // namespace hdrcast::json
