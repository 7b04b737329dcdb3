#include "codecs/own_units.h"

#include "codecs/splices.h"
#include "core/metadata/syntax.h"

namespace hdrcast::codecs {
namespace {

metadata::MessagePtr readable(ByteView payload) {
  try {
    return metadata::read_message(payload);
  } catch (const syntax::Error&) {
    return nullptr;  // It was reported when it was read.
  }
}

bool needs_layer(const metadata::SeiMessage& message) {
  const metadata::MessagePtr read = readable(message.payload);
  return !read || syntax_of(read->kind.format).needs_layer(*read);
}

class Editor {
 public:
  Editor(ByteView access_unit, const NalLayout& layout, SeiEdit& edit,
         std::vector<std::string>& faults)
      : data_(access_unit), layout_(&layout), edit_(&edit), faults_(&faults) {}

  // With no message, the format goes.
  void set(const metadata::OwnUnit& form, const metadata::SeiMessage* wanted) {
    std::optional<bool> keeps_layer;
    bool placed = !wanted;
    for (const Extent nal : layout_->private_nals) {
      const ByteView bytes = data_.subspan(nal.offset, nal.size);
      if (bytes[0] >> 1 == form.layer_nal_type) {
        if (!keeps_layer) keeps_layer = wanted && needs_layer(*wanted);
        if (!*keeps_layer) remove(nal);
        continue;
      }
      const auto found =
          bytes[0] >> 1 == form.nal_type ? metadata::payload_of_unit(bytes) : std::nullopt;
      if (!found) continue;
      if (std::exchange(placed, true)) {
        remove(nal);
        ++edit_->removed;
      } else if (*found != wanted->payload) {
        const std::size_t from = nal.offset - layout_->length_size.value_or(0);
        edit_->replaced += put({from, nal.end() - from}, {}, form, *wanted);
      }
    }
    if (placed || !layout_->picture_start) return;
    if (!layout_->takes_private_nals) {
      faults_->push_back(std::string(name_of(wanted->kind().value().format)) +
                         ": only H.265 has a NAL unit for it");
      return;
    }
    const std::size_t end =
        layout_->ending ? framing_of(data_, *layout_, *layout_->ending) : data_.size();
    edit_->inserted +=
        put({end, 0}, layout_->length_size ? Bytes{} : Bytes{0, 0, 0, 1}, form, *wanted);
  }

 private:
  void remove(Extent nal) {
    const std::size_t from = framing_of(data_, *layout_, nal.offset);
    add_splice(*edit_, {{from, nal.end() - from}});
  }

  // How many it has put in.
  std::size_t put(Extent place, Bytes bytes, const metadata::OwnUnit& form,
                  const metadata::SeiMessage& message) {
    Bytes body = form.body_of(message.payload);
    while (body.back() == 0) body.pop_back();  // H.265 7.4.2.1
    const Bytes nal = framed_nal(*layout_, Bytes{static_cast<std::uint8_t>(form.nal_type << 1), 1},
                                 body, *faults_);
    if (nal.empty()) return 0;
    bytes.insert(bytes.end(), nal.begin(), nal.end());
    add_splice(*edit_, {place, std::move(bytes)});
    return 1;
  }

  ByteView data_;
  const NalLayout* layout_;
  SeiEdit* edit_;
  std::vector<std::string>* faults_;
};

}  // namespace

bool has_own_unit(const metadata::SeiMessage& message) {
  const auto kind = message.kind();
  return kind && definition_of(kind->format).own_unit;
}

void edit_own_units(ByteView access_unit, const NalLayout& layout, const SeiChanges& changes,
                    SeiEdit& edit, std::vector<std::string>& faults) {
  for (const metadata::Format format : metadata::all_formats) {
    const metadata::OwnUnit* form = definition_of(format).own_unit;
    if (!form) continue;
    const auto wanted =
        std::ranges::find(changes.put, metadata::Kind{format}, &metadata::SeiMessage::kind);
    if (wanted != changes.put.end() || changes.strip.test(index_of(format))) {
      Editor(access_unit, layout, edit, faults)
          .set(*form, wanted == changes.put.end() ? nullptr : &*wanted);
    }
  }
}

metadata::FormatSet essential_in(const AccessUnit& unit, metadata::FormatSet formats) {
  metadata::FormatSet found;
  if (formats.none()) return found;
  for (const metadata::SeiMessage& sent : unit.sei) {
    if (!has_own_unit(sent) || !formats.test(index_of(sent.kind().value().format))) continue;
    const metadata::MessagePtr message = readable(sent.payload);
    if (message && syntax_of(message->kind.format).is_essential(*message))
      found |= only(message->kind.format);
  }
  return found;
}

}  // namespace hdrcast::codecs
