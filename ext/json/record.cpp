#include "json/record.h"

namespace hdrcast::json {

Entries entries_of(const metadata::PictureMetadata& picture) {
  Entries entries;
  for (const metadata::MessagePtr& message : picture.own()) entries.push_back({message, true});
  for (const metadata::Format format : metadata::all_formats) {
    // Beside the "as before" of ST 2094-10 stands the message that it refers to.
    if (metadata::Standing::set_by(picture.own().find(format))) continue;
    const metadata::Standing standing = picture.standing(format);
    if (standing.in_force()) entries.push_back({standing.message, false});
  }
  return entries;
}

metadata::FormatSet formats_of(const Entries& entries) {
  metadata::FormatSet found;
  for (const Entry& entry : entries) found.set(index_of(entry.message->kind.format));
  return found;
}

Entries only(Entries entries, metadata::FormatSet formats) {
  std::erase_if(entries,
                [&](const Entry& e) { return !formats.test(index_of(e.message->kind.format)); });
  return entries;
}

}  // namespace hdrcast::json
