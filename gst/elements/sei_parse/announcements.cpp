#include "elements/sei_parse/announcements.h"

#include "hdrmeta/content.h"
#include "media/codec_caps.h"
#include "media/video_caps.h"

namespace hdrcast::elements::sei_parse {
namespace {

using common::own;
using common::Ptr;
using media::set_formats;

// Zero is "unknown" in all four parts of a colorimetry. True if a known value was overruled.
template <class Part>
bool overrule(Part& stated, Part found) {
  if (found == Part{} || found == stated) return false;
  return std::exchange(stated, found) != Part{};
}

Ptr<GstStructure> message_about(const char* name, const metadata::OutputPicture& picture,
                                std::uint64_t frame) {
  const GstClockTime pts = picture.timestamp ? picture.timestamp->count() : GST_CLOCK_TIME_NONE;
  auto structure = own(
      gst_structure_new(name, "frame", G_TYPE_UINT64, frame, "pts", G_TYPE_UINT64, pts, nullptr));
  set_formats(structure.get(), "formats", formats_of(picture));
  return structure;
}

// Goes upstream from a sink pad for as long as the caps are of the same codec.
gboolean trace_back(GstPad* sink, gpointer data) {
  auto& earliest = *static_cast<Ptr<GstCaps>*>(data);
  auto caps = own(gst_pad_get_current_caps(sink));
  const Ptr<GstPad> source(gst_pad_get_peer(sink));
  const char* codec = gst_structure_get_name(gst_caps_get_structure(earliest.get(), 0));
  if (!caps || !source || gst_caps_get_size(caps.get()) == 0 ||
      !gst_structure_has_name(gst_caps_get_structure(caps.get(), 0), codec)) {
    return FALSE;
  }
  earliest = std::move(caps);
  gst_pad_forward(source.get(), trace_back, data);
  return TRUE;
}

}  // namespace

metadata::StaticMetadata unless_declared(metadata::StaticMetadata outdated, GstPad* sink) {
  if (outdated == metadata::StaticMetadata{}) return outdated;
  Ptr<GstCaps> earliest = own(gst_pad_get_current_caps(sink));
  if (!earliest) return outdated;
  trace_back(sink, &earliest);
  const GstStructure* declared = gst_caps_get_structure(earliest.get(), 0);
  if (media::mastering_of(declared)) outdated.mastering.reset();
  if (media::light_level_of(declared)) outdated.light_level.reset();
  return outdated;
}

CorrectedCaps correct_caps(const GstCaps* upstream, const CapsAdditions& findings) {
  CorrectedCaps result{own(gst_caps_copy(upstream))};
  GstStructure* structure = gst_caps_get_structure(result.caps.get(), 0);
  media::announce_formats(structure, findings.formats);
  media::describe_scan(structure, findings.woven);
  if (media::mastering_of(structure) == findings.outdated.mastering) {
    gst_structure_remove_field(structure, media::mastering_field);
  }
  if (media::light_level_of(structure) == findings.outdated.light_level) {
    gst_structure_remove_field(structure, media::light_level_field);
  }

  const GstVideoColorimetry stated = media::colorimetry_of(structure);
  const GstVideoColorimetry found = meta::to_colorimetry(findings.colour);
  GstVideoColorimetry merged = stated;
  bool conflict = overrule(merged.range, found.range);
  conflict |= overrule(merged.matrix, found.matrix);
  conflict |= overrule(merged.primaries, found.primaries);
  // BT.601, BT.709 and BT.2020 are one curve. SEI 147 is meant to overrule an SDR transfer.
  if (!gst_video_transfer_function_is_equivalent(stated.transfer, 10, found.transfer, 10)) {
    const bool expected = findings.alternative_transfer &&
                          media::transfer_of(stated.transfer) == colour::Transfer::sdr;
    conflict |= overrule(merged.transfer, found.transfer) && !expected;
  }
  const metadata::ColourCodes known = meta::to_codes(merged);
  if (const auto implied = media::with_implied_pq(known, findings.formats); implied != known) {
    merged = meta::to_colorimetry(implied);
    result.remark = media::implied_pq_notice;
  }
  if (gst_video_colorimetry_is_equal(&merged, &stated)) return result;

  const std::string name = media::to_string(merged);
  gst_structure_set(structure, "colorimetry", G_TYPE_STRING, name.c_str(), nullptr);
  if (conflict) {
    result.remark = "The container says colorimetry " + media::to_string(stated) +
                    ", but the bitstream says " + name + ". Using the bitstream's.";
  }
  return result;
}

metadata::FormatSet formats_of(const metadata::OutputPicture& picture) {
  return metadata::PictureMetadata(picture.own, picture.slot).formats();
}

Ptr<GstStructure> formats_message(const metadata::OutputPicture& picture, std::uint64_t frame) {
  return message_about("hdrcast-formats", picture, frame);
}

Ptr<GstStructure> picture_message(const metadata::OutputPicture& picture, std::uint64_t frame) {
  auto structure = message_about("hdrcast-picture", picture, frame);
  metadata::FormatSet own_formats;
  for (const metadata::Format format : metadata::all_formats) {
    const metadata::Standing standing = picture.slot->standing(format);
    if (!standing.in_force()) continue;
    own_formats.set(index_of(format), standing.status == metadata::Standing::Status::own);
    gst_structure_set(structure.get(), name_of(format), G_TYPE_STRING,
                      to_hex(standing.message->payload).c_str(), nullptr);
  }
  set_formats(structure.get(), "own", own_formats);
  return structure;
}

}  // namespace hdrcast::elements::sei_parse
