#include "matroska/rewrite/headers.h"

#include "matroska/schema.h"

namespace hdrcast::matroska {
namespace {

void correct_video(Master& entry, const Colour& truth) {
  Master video = entry.open(id<KaxTrackVideo>());
  Master colour = video.open(id<KaxVideoColour>());
  correct_colour(colour, truth);
  if (colour.children.empty()) return;
  video.put(colour.close());
  entry.put(video.close());
}

void set_pose(Master& entry, Pose pose) {
  Master video = entry.open(id<KaxTrackVideo>());
  Master projection = video.open(id<KaxVideoProjection>());
  projection.put(Element::of_real(id<KaxVideoProjectionPoseYaw>(), pose.mirrored ? 180 : 0));
  projection.put(Element::of_real(id<KaxVideoProjectionPoseRoll>(), 90 * pose.quarter_turns));
  video.put(projection.close());
  entry.put(video.close());
}

void correct_mappings(Master& entry, const Document& document, const BlockFacts& facts) {
  const VideoTrack& track = document.track;
  const bool has_t35 = !facts.t35_ids.empty();
  if (!has_t35) {
    std::erase_if(entry.children,
                  [](const Element& child) { return t35_id_mapped_by(child).has_value(); });
  }
  for (const std::uint64_t used : facts.t35_ids) {
    // WebM fixes the meaning of ID 4, and has no way of its own to tell that of another.
    if (used == t35_addition && document.doc_type == "webm") continue;
    if (std::ranges::count(entry.children, used, t35_id_mapped_by) > 0) continue;
    Master mapping(Element{{id<KaxBlockAdditionMapping>()}});
    mapping.set(id<KaxBlockAddIDValue>(), used);
    mapping.set(id<KaxBlockAddIDType>(), t35_addition);
    entry.children.push_back(mapping.close());
  }

  const std::uint64_t stated = entry.number(id<KaxMaxBlockAdditionID>()).value_or(0);
  const bool stale = !has_t35 && track.holds_t35(stated);
  if (stale && facts.largest_addition_id == 0) {
    entry.erase(id<KaxMaxBlockAdditionID>());
  } else if (stale || (has_t35 && stated < facts.largest_addition_id)) {
    entry.set(id<KaxMaxBlockAdditionID>(), facts.largest_addition_id);
  }
}

void set_dolby_vision(Master& entry, const codecs::DolbyRecord& record) {
  const bool has_layer = record && record->has_enhancement_layer;
  std::erase_if(entry.children, [&](const Element& child) {
    const std::string box = box_mapped_by(child);
    return dolby_vision::Configuration::is_box_type(box) ||
           (box == dolby_vision::layer_box_type && !has_layer);
  });
  if (!record) return;
  const std::string_view box = record->box_type();
  Master mapping(Element{{id<KaxBlockAdditionMapping>()}});
  mapping.at(id<KaxBlockAddIDType>()).data.assign(box.begin(), box.end());
  mapping.at(id<KaxBlockAddIDExtraData>()).data = record->record();
  entry.children.push_back(mapping.close());
}

}  // namespace

Element corrected_entry(const Element& entry, const Document& document, const Changes& changes,
                        const BlockFacts& facts) {
  Master corrected(entry);
  if (corrected.number(id<KaxTrackNumber>()) != document.track.number) return entry;
  correct_video(corrected, changes.colour);
  if (changes.pose != document.track.pose) set_pose(corrected, changes.pose);
  correct_mappings(corrected, document, facts);
  if (changes.dolby_vision != document.track.dolby_vision) {
    set_dolby_vision(corrected, changes.dolby_vision);
  }
  if (changes.configuration != document.track.configuration) {
    corrected.at(id<KaxCodecPrivate>()).data = changes.configuration;
  }
  // An edited frame need not start as the others do, so all are written whole.
  if (!document.track.stripped_header.empty()) corrected.erase(id<KaxContentEncodings>());
  return corrected.close();
}

Element with_version_4(const Element& ebml_header) {
  Master head(ebml_header);
  if (head.number(id<EDocTypeVersion>()).value_or(1) < 4) head.set(id<EDocTypeVersion>(), 4);
  return head.close();
}

}  // namespace hdrcast::matroska
