#include "codecs/avs/editor.h"

#include <algorithm>

#include "codecs/avs/extensions.h"
#include "codecs/avs/units.h"
#include "codecs/splices.h"

namespace hdrcast::codecs::avs {
namespace {

using metadata::Format;

bool holds(const Unit& unit, Extension extension) {
  return unit.code == StartCode::extension && extension_of(unit.body) == extension;
}

class Editor {
 public:
  Editor(ByteView access_unit, std::vector<std::string>& faults)
      : units_(split_head(access_unit)), faults_(&faults) {}

  SeiEdit run(const SeiChanges& changes) && {
    metadata::StaticMetadata statics;
    for (const metadata::SeiMessage& message : changes.put) {
      const auto kind = message.kind();
      if (kind && kind->format == Format::hdr_vivid) {
        attempt(name_of(kind->format), [&] { put_vivid(message); });
      } else if (message.type == metadata::SeiType::mastering_display) {
        statics.mastering = metadata::read_mastering_display(message.payload);
      } else if (message.type == metadata::SeiType::content_light_level) {
        statics.light_level = metadata::read_content_light_level(message.payload);
      } else {
        faults_->push_back("AVS: no extension is written for " +
                           (kind ? name_of(kind->format)
                                 : "SEI type " + std::to_string(static_cast<int>(message.type))));
      }
    }
    if (statics.mastering || statics.light_level) {
      attempt("mastering display", [&] { put_statics(statics); });
    }
    if (changes.strip.test(index_of(Format::hdr_vivid))) {
      for (const Unit& unit : units_) {
        if (holds(unit, Extension::vivid)) remove(unit);
      }
    }
    return std::move(edit_);
  }

 private:
  void attempt(const std::string& subject, const auto& write) {
    try {
      write();
    } catch (const syntax::Error& error) {
      faults_->push_back(subject + ": " + error.what() + ", so it is not written to AVS");
    }
  }

  void put_vivid(const metadata::SeiMessage& message) {
    const auto same_version = [&](const Unit& unit) {
      return holds(unit, Extension::vivid) &&
             metadata::recognise(vivid_prefix(unit.body)) == message.kind();
    };
    put(write_vivid(message.payload), same_version, offset_of_first(&Unit::is_slice));
  }

  // One extension holds both parts, so the one that does not change is kept.
  void put_statics(metadata::StaticMetadata statics) {
    const auto is_static = [](const Unit& unit) { return holds(unit, Extension::mastering); };
    if (const auto held = std::ranges::find_if(units_, is_static); held != units_.end()) {
      const metadata::StaticMetadata old = readable_statics(*held);
      if (!statics.mastering) statics.mastering = old.mastering;
      if (!statics.light_level) statics.light_level = old.light_level;
    }
    const bool has_place = std::ranges::count(units_, StartCode::sequence_header, &Unit::code) > 0;
    put(write_mastering(statics), is_static,
        has_place ? offset_of_first(&Unit::is_picture_header) : std::nullopt);
  }

  static metadata::StaticMetadata readable_statics(const Unit& unit) {
    try {
      return read_mastering(unit.body);
    } catch (const syntax::Error&) {
      return {};  // It was reported when the unit was read.
    }
  }

  // The body takes the place of the units that it displaces, which are then forgotten.
  void put(const Bytes& body, const auto& displaces, std::optional<std::size_t> new_place) {
    Bytes bytes{0, 0, 1, static_cast<std::uint8_t>(StartCode::extension)};
    std::ranges::copy(body, std::back_inserter(bytes));
    bool placed = false;
    for (const Unit& unit : units_) {
      if (!displaces(unit)) continue;
      if (std::exchange(placed, true)) {
        remove(unit);
      } else if (!std::ranges::equal(unit.body, body)) {
        add_splice(edit_, {unit.extent, bytes});
        ++edit_.replaced;
      }
    }
    std::erase_if(units_, displaces);
    if (placed || !new_place) return;
    add_splice(edit_, {{*new_place, 0}, std::move(bytes)});
    ++edit_.inserted;
  }

  void remove(const Unit& unit) {
    add_splice(edit_, {unit.extent});
    ++edit_.removed;
  }

  [[nodiscard]] std::optional<std::size_t> offset_of_first(bool (Unit::*is_wanted)() const) const {
    const auto found = std::ranges::find_if(units_, is_wanted);
    return found == units_.end() ? std::nullopt : std::optional(found->extent.offset);
  }

  std::vector<Unit> units_;
  std::vector<std::string>* faults_;
  SeiEdit edit_;
};

}  // namespace

SeiEdit edit_extensions(ByteView access_unit, const SeiChanges& changes,
                        std::vector<std::string>& faults) {
  if (changes.put.empty() && changes.strip.none()) return {};
  return Editor(access_unit, faults).run(changes);
}

}  // namespace hdrcast::codecs::avs
