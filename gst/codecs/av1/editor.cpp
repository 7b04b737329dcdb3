#include "codecs/av1/editor.h"

#include <algorithm>

#include "codecs/av1/metadata.h"
#include "codecs/av1/obu.h"
#include "codecs/splices.h"

namespace hdrcast::codecs::av1 {
namespace {

std::optional<metadata::SeiMessage> message_in(ByteView payload) {
  try {
    return read_metadata(payload);
  } catch (const syntax::Error&) {
    return std::nullopt;  // It was reported when the unit was read.
  }
}

struct Wanted {
  Bytes payload;                 // Of the OBU.
  metadata::SeiMessage message;  // As a reader will find it, after rounding.
  bool placed = false;

  [[nodiscard]] bool is_dynamic() const {
    return message.type == metadata::SeiType::registered_user_data;
  }
  [[nodiscard]] bool displaces(const metadata::SeiMessage& other) const {
    return other.type == message.type &&
           (!is_dynamic() || (message.kind() ? other.kind() == message.kind() : other == message));
  }
};

class Editor {
 public:
  Editor(const SeiChanges& changes, std::vector<std::string>& faults) : strip_(changes.strip) {
    for (const metadata::SeiMessage& message : changes.put) {
      if (auto payload = write_metadata(message)) {
        metadata::SeiMessage rounded = read_metadata(*payload).value();
        wanted_.push_back({std::move(*payload), std::move(rounded)});
      } else {
        faults.push_back("AV1: no OBU says what SEI type " +
                         std::to_string(static_cast<int>(message.type)) + " does");
      }
    }
  }

  SeiEdit run(const std::vector<Obu>& obus, std::optional<std::size_t> shown_frame) && {
    // A decoder may forget a message at a sequence header, or give it to a hidden frame.
    std::size_t last_barrier = 0;
    const Obu* shown = nullptr;
    for (const Obu& obu : obus) {
      if (obu.extent.offset == shown_frame) shown = &obu;
      const bool bars = obu.starts_frame() || obu.type == ObuType::sequence_header;
      if (bars && !shown) last_barrier = obu.extent.offset;
    }
    for (const Obu& obu : obus) {
      const std::size_t at = obu.extent.offset;
      if (obu.type == ObuType::metadata) revise(obu, at >= last_barrier && at < shown_frame);
    }
    if (const auto first = std::ranges::find_if(obus, &Obu::starts_frame); first != obus.end()) {
      insert_before(*first, false);
    }
    if (shown) insert_before(*shown, true);
    return std::move(edit_);
  }

 private:
  void revise(const Obu& obu, bool leads_shown_frame) {
    const auto found = message_in(obu.payload);
    if (!found) return;
    const auto wanted =
        std::ranges::find_if(wanted_, [&](const Wanted& one) { return one.displaces(*found); });
    if (wanted == wanted_.end()) {
      if (const auto kind = found->kind(); kind && strip_.test(index_of(kind->format))) remove(obu);
    } else if (!wanted->placed && wanted->message == *found) {
      wanted->placed = true;
    } else if (!wanted->placed && (leads_shown_frame || !wanted->is_dynamic())) {
      wanted->placed = true;
      add_splice(edit_, {obu.extent, write_obu(obu.type, obu.extension, wanted->payload)});
      ++edit_.replaced;
    } else {
      remove(obu);
    }
  }

  void remove(const Obu& obu) {
    add_splice(edit_, {obu.extent});
    ++edit_.removed;
  }

  // A dynamic message takes its frame's layer, so that the two are dropped together.
  void insert_before(const Obu& frame, bool dynamic) {
    for (const Wanted& wanted : wanted_) {
      if (wanted.placed || wanted.is_dynamic() != dynamic) continue;
      const auto layer = dynamic ? frame.extension : std::nullopt;
      add_splice(edit_,
                 {{frame.extent.offset, 0}, write_obu(ObuType::metadata, layer, wanted.payload)});
      ++edit_.inserted;
    }
  }

  metadata::FormatSet strip_;
  std::vector<Wanted> wanted_;
  SeiEdit edit_;
};

}  // namespace

SeiEdit edit_metadata(ByteView temporal_unit, std::optional<std::size_t> shown_frame,
                      const SeiChanges& changes, std::vector<std::string>& faults) {
  if (changes.put.empty() && changes.strip.none()) return {};
  return Editor(changes, faults).run(split_obus(temporal_unit).units, shown_frame);
}

}  // namespace hdrcast::codecs::av1
