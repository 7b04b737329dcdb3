#include "cli/survey/view.h"

namespace hdrcast::survey {

std::vector<Detail> details_of(const io::Picture& picture) {
  using Status = metadata::Standing::Status;
  const metadata::PictureMetadata& metadata = picture.metadata;
  std::vector<Detail> details;
  for (const metadata::SeiMessage& sent : picture.unit.sei) {
    const auto kind = sent.kind();
    if (!kind) continue;
    const metadata::MessagePtr read = metadata.own().find(kind->format);
    const bool is_read = read && read->as_sent() == sent.payload;
    details.push_back({*kind, Status::own, sent.payload,
                       list_fields(sent.payload, metadata.mastering),
                       is_read ? light_of(*read, metadata.mastering) : Light{}});
  }
  for (const metadata::Format format : metadata::all_formats) {
    const metadata::Standing standing = metadata.standing(format);
    if (standing.status != Status::persisting) continue;
    const metadata::Message& message = *standing.message;
    details.push_back({message.kind, standing.status, message.payload,
                       list_fields(message.payload, metadata.mastering),
                       light_of(metadata, format)});
  }
  return details;
}

}  // namespace hdrcast::survey
