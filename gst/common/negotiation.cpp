#include "common/negotiation.h"

#include <hdrcast/meta.h>

#include <algorithm>

#include "common/video_frame.h"
#include "hdrmeta/stock_meta.h"

namespace hdrcast::common {
namespace {

using colour::Transfer;

constexpr const char* chroma_site_field = "chroma-site";
constexpr const char* overlay_feature = GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION;

GstVideoFormat format_of(const GstStructure* caps) {
  return gst_video_format_from_string(gst_structure_get_string(caps, "format"));
}

bool is_rgb(GstVideoFormat format) {
  return GST_VIDEO_FORMAT_INFO_IS_RGB(gst_video_format_get_info(format));
}

std::vector<std::string> formats_in(const GstStructure* offer) {
  return strings_in(gst_structure_get_value(offer, "format"));
}

// The best of the offer's formats. One of the wanted kind, RGB or not, comes first.
GstVideoFormat best_format(const GstStructure* offer, const GstStructure* input,
                           std::optional<bool> rgb = {}) {
  const std::vector<std::string> offered = formats_in(offer);
  std::optional<GstVideoFormat> other_kind;
  for (const GstVideoFormat format : formats_by_preference(format_of(input))) {
    if (std::ranges::count(offered, gst_video_format_to_string(format)) == 0) continue;
    if (!rgb || is_rgb(format) == *rgb) return format;
    if (!other_kind) other_kind = format;
  }
  return other_kind.value_or(GST_VIDEO_FORMAT_UNKNOWN);
}

bool can_give(const GstVideoColorimetry& colorimetry, GstVideoFormat format, Transfer transfer,
              const Outputs& outputs) {
  if (format == GST_VIDEO_FORMAT_UNKNOWN || media::transfer_of(colorimetry.transfer) != transfer)
    return false;
  if (colorimetry.matrix == GST_VIDEO_COLOR_MATRIX_RGB && !is_rgb(format)) return false;
  const colour::Primaries primaries = media::signal_of(colorimetry, transfer, format).primaries;
  if (transfer != Transfer::sdr) return outputs.hdr_in_any_primaries || primaries == colour::bt2020;
  return outputs.primaries.empty() || std::ranges::count(outputs.primaries, primaries) > 0;
}

bool is_deep(GstVideoFormat format) {
  return format != GST_VIDEO_FORMAT_UNKNOWN && depth_of(layout_of(format)) >= 10;
}

// A sender's SDR keeps the primaries of HDR input. With SDR input it has BT.2020's, since HDR may
// follow.
const char* usual_colorimetry(Transfer transfer, const GstStructure* input) {
  if (transfer != Transfer::sdr) return GST_VIDEO_COLORIMETRY_BT2100_PQ;
  const GstVideoColorimetry stated = media::colorimetry_of(input);
  return stated.primaries == GST_VIDEO_COLOR_PRIMARIES_BT709 &&
                 media::transfer_of(stated.transfer) != Transfer::sdr
             ? GST_VIDEO_COLORIMETRY_BT709
             : GST_VIDEO_COLORIMETRY_BT2020_10;
}

// RGB has the full range.
void name_colorimetry(GstStructure* offer, const GstStructure* input, const Outputs& outputs) {
  GstVideoFormat format = best_format(offer, input);
  const bool sdr = outputs.unnamed == Unnamed::sdr ||
                   (outputs.unnamed == Unnamed::best_if_deep && !is_deep(format));
  // An ordinary channel then passes through.
  const char* own_format = gst_structure_get_string(input, "format");
  if (sdr && std::ranges::count(formats_in(offer), own_format) > 0) {
    format = format_of(input);
    gst_structure_set(offer, "format", G_TYPE_STRING, own_format, nullptr);
  }
  GstVideoColorimetry colorimetry{};
  gst_video_colorimetry_from_string(
      &colorimetry,
      sdr ? GST_VIDEO_COLORIMETRY_BT709 : usual_colorimetry(outputs.transfers.front(), input));
  if (is_rgb(format)) {
    colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
    colorimetry.matrix = GST_VIDEO_COLOR_MATRIX_RGB;
  }
  gst_structure_set(offer, "colorimetry", G_TYPE_STRING, media::to_string(colorimetry).c_str(),
                    nullptr);
}

std::optional<Transfer> fix_colour(GstStructure* offer, const GstStructure* input,
                                   const Outputs& outputs) {
  if (!gst_structure_has_field(offer, "colorimetry")) name_colorimetry(offer, input, outputs);
  const std::vector<std::string> names = strings_in(gst_structure_get_value(offer, "colorimetry"));
  std::vector<Transfer> transfers = outputs.transfers;
  // HDR in 8 bits shows bands, so it is given only if nothing else is taken.
  if (outputs.unnamed != Unnamed::best && !is_deep(best_format(offer, input))) {
    transfers.insert(transfers.begin(), Transfer::sdr);
  }
  for (const Transfer transfer : transfers) {
    for (const std::string& name : names) {
      gst_structure_set(offer, "colorimetry", G_TYPE_STRING, name.c_str(), nullptr);
      const GstVideoColorimetry colorimetry = media::colorimetry_of(offer);
      const GstVideoFormat format =
          best_format(offer, input, colorimetry.matrix == GST_VIDEO_COLOR_MATRIX_RGB);
      if (!can_give(colorimetry, format, transfer, outputs)) continue;
      gst_structure_set(offer, "format", G_TYPE_STRING, gst_video_format_to_string(format),
                        nullptr);
      return transfer;
    }
  }
  return std::nullopt;
}

void set_unless_asked(GstStructure* offer, const char* field, const std::string& value) {
  if (!gst_structure_has_field(offer, field)) {
    gst_structure_set(offer, field, G_TYPE_STRING, value.c_str(), nullptr);
  }
}

// Chroma stays where it is if downstream allows, so that it need not be moved. What we assume is
// stated too: for small pictures, newer encoders would guess and signal another siting.
void fix_chroma_site(GstStructure* offer, const GstStructure* input) {
  const gchar* stated = gst_structure_get_string(input, chroma_site_field);
  const gchar* site = stated ? stated : "mpeg2";
  const GstVideoFormatInfo* format = gst_video_format_get_info(format_of(offer));
  if (GST_VIDEO_FORMAT_INFO_W_SUB(format, 1) == 0) return;
  set_unless_asked(offer, chroma_site_field, site);
  gst_structure_fixate_field_string(offer, chroma_site_field, site);
}

void fix_frame_rate(GstStructure* offer, const GstStructure* input) {
  int frames = 0;
  int seconds = 1;
  if (gst_structure_get_fraction(input, "framerate", &frames, &seconds) &&
      gst_structure_has_field(offer, "framerate")) {
    gst_structure_fixate_field_nearest_fraction(offer, "framerate", frames, seconds);
  }
}

}  // namespace

std::vector<std::string> strings_in(const GValue* value) {
  if (G_VALUE_HOLDS_STRING(value) && g_value_get_string(value)) return {g_value_get_string(value)};
  std::vector<std::string> strings;
  for (guint i = 0; GST_VALUE_HOLDS_LIST(value) && i < gst_value_list_get_size(value); ++i) {
    const GValue* item = gst_value_list_get_value(value, i);
    if (G_VALUE_HOLDS_STRING(item)) strings.emplace_back(g_value_get_string(item));
  }
  return strings;
}

Ptr<GstCaps> with_overlays(Ptr<GstCaps> caps) {
  for (guint i = 0, plain = gst_caps_get_size(caps.get()); i < plain; ++i) {
    if (gst_caps_features_is_any(gst_caps_get_features(caps.get(), i))) continue;
    GstCaps* copy = gst_caps_copy_nth(caps.get(), i);
    gst_caps_features_add(gst_caps_get_features(copy, 0), overlay_feature);
    gst_caps_append(caps.get(), copy);
  }
  return caps;
}

Ptr<GstCaps> caps_across(GstPad* pad, const GstCaps* caps, GstCaps* filter, FrameRate rate) {
  auto open = own(gst_caps_copy(caps));
  for (guint i = 0; i < gst_caps_get_size(open.get()); ++i) {
    GstStructure* structure = gst_caps_get_structure(open.get(), i);
    gst_structure_remove_fields(structure, "format", "colorimetry", chroma_site_field,
                                media::mastering_field, media::light_level_field,
                                media::dynamic_hdr_field, meta::stock_format_field, nullptr);
    if (rate == FrameRate::free) gst_structure_remove_field(structure, "framerate");
    gst_caps_features_remove(gst_caps_get_features(open.get(), i), overlay_feature);
  }
  open = with_overlays(std::move(open));
  const auto ours = own(gst_pad_get_pad_template_caps(pad));
  auto result = own(gst_caps_intersect_full(open.get(), ours.get(), GST_CAPS_INTERSECT_FIRST));
  return filter ? own(gst_caps_intersect_full(filter, result.get(), GST_CAPS_INTERSECT_FIRST))
                : std::move(result);
}

void answer_caps_query(GstBaseTransform* element, GstPadDirection direction, GstQuery* query,
                       FrameRate rate) {
  GstPad* pad = element->sinkpad;
  GstPad* other = element->srcpad;
  if (direction == GST_PAD_SRC) std::swap(pad, other);
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  const auto peer = own(gst_pad_peer_query_caps(other, nullptr));
  gst_query_set_caps_result(query, caps_across(pad, peer.get(), filter, rate).get());
}

Ptr<GstCaps> with_deep_offers_first(Ptr<GstCaps> offers) {
  const auto has_deep_format = [](const GstStructure* offer) {
    return std::ranges::any_of(formats_in(offer), [](const std::string& name) {
      return is_deep(gst_video_format_from_string(name.c_str()));
    });
  };
  const GstStructure* first = gst_caps_get_structure(offers.get(), 0);
  if (gst_structure_has_field(first, "colorimetry") || has_deep_format(first)) return offers;
  const std::string wanted = formats_in(first).at(0);
  auto deep = own(gst_caps_new_empty());
  for (guint i = 1; i < gst_caps_get_size(offers.get()); ++i) {
    const GstStructure* offer = gst_caps_get_structure(offers.get(), i);
    if (!has_deep_format(offer)) continue;
    if (std::ranges::count(formats_in(offer), wanted) > 0) break;
    gst_caps_append(deep.get(), gst_caps_copy_nth(offers.get(), i));
  }
  gst_caps_append(deep.get(), offers.release());
  return deep;
}

Ptr<GstCaps> with_preferred_colorimetry(const GstCaps* offers, const GstCaps* downstream) {
  auto caps = own(gst_caps_copy(offers));
  const GValue* preferred =
      gst_caps_get_size(downstream) == 0
          ? nullptr
          : gst_structure_get_value(gst_caps_get_structure(downstream, 0), "colorimetry");
  for (guint i = 0; preferred && i < gst_caps_get_size(caps.get()); ++i) {
    GstStructure* offer = gst_caps_get_structure(caps.get(), i);
    if (!gst_structure_has_field(offer, "colorimetry"))
      gst_structure_set_value(offer, "colorimetry", preferred);
  }
  return caps;
}

Ptr<GstCaps> choose_output(const GstCaps* input, const GstCaps* offers, const Outputs& outputs,
                           const metadata::StaticMetadata& for_pq) {
  Ptr<GstCaps> last_resort;
  for (guint i = 0; i < gst_caps_get_size(offers); ++i) {
    auto caps = own(gst_caps_copy_nth(offers, i));
    GstStructure* offer = gst_caps_get_structure(caps.get(), 0);
    const auto transfer = fix_colour(offer, gst_caps_get_structure(input, 0), outputs);
    if (!transfer) continue;
    fix_chroma_site(offer, gst_caps_get_structure(input, 0));
    fix_frame_rate(offer, gst_caps_get_structure(input, 0));
    if (transfer == Transfer::pq) add_static_metadata(offer, for_pq);
    if (outputs.formats.any()) media::announce_formats(offer, outputs.formats);
    // RGB under a Y'CbCr colorimetry has the narrow range, which few elements expect.
    const bool mislabelled = is_rgb(format_of(offer)) &&
                             media::colorimetry_of(offer).matrix != GST_VIDEO_COLOR_MATRIX_RGB;
    caps = own(gst_caps_fixate(caps.release()));
    if (!mislabelled) return caps;
    if (!last_resort) last_resort = std::move(caps);
  }
  return last_resort;
}

void add_static_metadata(GstStructure* offer, const metadata::StaticMetadata& statics) {
  if (statics.mastering)
    set_unless_asked(offer, media::mastering_field, media::to_string(*statics.mastering));
  if (statics.light_level)
    set_unless_asked(offer, media::light_level_field, media::to_string(*statics.light_level));
}

Ptr<GstCaps> with_signal_of(const GstCaps* model, GstCaps* offers) {
  const auto signal = own(gst_caps_new_empty_simple("video/x-raw"));
  gst_caps_set_features_simple(signal.get(), gst_caps_features_new_any());
  for (const char* field : {"format", "colorimetry", chroma_site_field}) {
    const GValue* value = gst_structure_get_value(gst_caps_get_structure(model, 0), field);
    if (value) gst_caps_set_value(signal.get(), field, value);
  }
  auto caps = own(gst_caps_intersect_full(offers, signal.get(), GST_CAPS_INTERSECT_FIRST));
  if (gst_caps_is_empty(caps.get())) return nullptr;
  return own(gst_caps_make_writable(gst_caps_fixate(caps.release())));
}

Ptr<GstCaps> with_static_metadata(const GstCaps* caps, const metadata::StaticMetadata& for_pq) {
  auto copy = own(gst_caps_copy(caps));
  GstStructure* fields = gst_caps_get_structure(copy.get(), 0);
  if (media::transfer_of(media::colorimetry_of(fields).transfer) == Transfer::pq) {
    gst_structure_remove_fields(fields, media::mastering_field, media::light_level_field, nullptr);
    add_static_metadata(fields, for_pq);
  }
  return copy;
}

Ptr<GstCaps> with_frame_rate_of(const GstCaps* input, const GstCaps* caps) {
  auto copy = own(gst_caps_copy(caps));
  const GValue* rate = gst_structure_get_value(gst_caps_get_structure(input, 0), "framerate");
  if (rate) gst_caps_set_value(copy.get(), "framerate", rate);
  return copy;
}

bool has_same_shape(const GstCaps* input, const GstCaps* output) {
  GstVideoInfo a;
  GstVideoInfo b;
  return gst_video_info_from_caps(&a, input) && gst_video_info_from_caps(&b, output) &&
         a.width == b.width && a.height == b.height && a.interlace_mode == b.interlace_mode &&
         GST_VIDEO_INFO_FIELD_ORDER(&a) == GST_VIDEO_INFO_FIELD_ORDER(&b) &&
         gst_util_fraction_compare(a.par_n, a.par_d, b.par_n, b.par_d) == 0;
}

bool answer_allocation_query(GstQuery* query) {
  GstCaps* caps = nullptr;
  gboolean needs_pool = FALSE;
  gst_query_parse_allocation(query, &caps, &needs_pool);
  GstVideoInfo info;
  if (!caps || !gst_video_info_from_caps(&info, caps)) return false;

  const auto size = static_cast<guint>(info.size);
  const auto pool = own(needs_pool ? gst_video_buffer_pool_new() : nullptr);
  if (pool) {
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, caps, size, 0, 0);
    if (!gst_buffer_pool_set_config(pool.get(), config)) return false;
  }
  gst_query_add_allocation_pool(query, pool.get(), size, 0, 0);
  for (const GType api :
       {GST_VIDEO_META_API_TYPE, GST_VIDEO_CROP_META_API_TYPE, HDRCAST_META_API_TYPE}) {
    gst_query_add_allocation_meta(query, api, nullptr);
  }
  return true;
}

}  // namespace hdrcast::common
