#include "common/players.h"

#include <cstring>
#include <deque>
#include <mutex>
#include <string_view>

#include "common/element.h"
#include "common/pads.h"
#include "hdrmeta/content.h"

namespace hdrcast::common {
namespace {

void rank_above(const char* ours, const char* stock) {
  const auto parser = own(gst_element_factory_find(ours));
  const auto rival = own(gst_element_factory_find(stock));
  const char* ranks = g_getenv("GST_PLUGIN_FEATURE_RANK");
  if (!parser || !rival || (ranks && std::strstr(ranks, ours))) return;
  auto* feature = GST_PLUGIN_FEATURE(parser.get());
  if (gst_plugin_feature_get_rank(feature) != GST_RANK_NONE) return;
  // Parsers come before decoders, whatever their rank.
  gst_plugin_feature_set_rank(
      feature, std::max<guint>(gst_plugin_feature_get_rank(GST_PLUGIN_FEATURE(rival.get())),
                               GST_RANK_PRIMARY) +
                   1);
}

// The metadata of the last pictures that went into a deinterlacer. Both of its probes run on its
// streaming thread.
class Bridge {
 public:
  void enter(GstBuffer* buffer) {
    const GstClockTime time = GST_BUFFER_PTS(buffer);
    if (pictures_.size() == most_held) pictures_.pop_front();
    pictures_.push_back(
        {time, meta::find(buffer) ? std::optional(meta::content_of(buffer)) : std::nullopt});
  }

  void leave(GstPadProbeInfo* info) const {
    GstBuffer* buffer = gst_pad_probe_info_get_buffer(info);
    if (meta::find(buffer) || pictures_.empty()) return;
    // A field belongs to the last picture that starts no later. Without times, to the newest.
    const Picture* source = &pictures_.back();
    GstClockTime nearest = GST_CLOCK_TIME_NONE;
    for (const Picture& picture : pictures_) {
      const GstClockTime age = GST_BUFFER_PTS(buffer) + rounding - picture.time;
      if (GST_BUFFER_PTS_IS_VALID(buffer) && age <= nearest) {
        nearest = age;
        source = &picture;
      }
    }
    if (!source->metadata) return;
    info->data = buffer = gst_buffer_make_writable(buffer);
    meta::edit(buffer) = *source->metadata;
  }

 private:
  struct Picture {
    GstClockTime time;
    std::optional<metadata::PictureMetadata> metadata;
  };

  static constexpr std::size_t most_held = 8;
  static constexpr GstClockTime rounding = GST_MSECOND;

  std::deque<Picture> pictures_;
};

void bridge(GstElement* element) {
  constexpr const char* key = "hdrcast-bridge";
  const auto sink = own(gst_element_get_static_pad(element, "sink"));
  const auto source = own(gst_element_get_static_pad(element, "src"));
  if (!sink || !source || g_object_get_data(G_OBJECT(element), key)) return;
  g_object_set_data_full(
      G_OBJECT(element), key, std::make_unique<Bridge>().release(),
      [](gpointer held) { std::default_delete<Bridge>()(static_cast<Bridge*>(held)); });
  const GstPadProbeCallback pass = [](GstPad* pad, GstPadProbeInfo* info, gpointer held) {
    return guarded(GST_PAD_PARENT(pad), GST_PAD_PROBE_OK, [&] {
      auto& ends = *static_cast<Bridge*>(held);
      if (GST_PAD_IS_SINK(pad)) {
        ends.enter(gst_pad_probe_info_get_buffer(info));
      } else {
        ends.leave(info);
      }
      return GST_PAD_PROBE_OK;
    });
  };
  for (GstPad* pad : {sink.get(), source.get()}) {
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, pass,
                      g_object_get_data(G_OBJECT(element), key), nullptr);
  }
}

// Without the offers that a later one includes.
Ptr<GstCaps> widest_of(const GstCaps* offers) {
  auto widest = own(gst_caps_new_empty());
  for (guint i = gst_caps_get_size(offers); i-- > 0;) {
    auto offer = own(gst_caps_copy_nth(offers, i));
    if (gst_caps_is_subset(offer.get(), widest.get())) continue;
    gst_caps_append(offer.get(), widest.release());
    widest = std::move(offer);
  }
  return widest;
}

}  // namespace

void rank_parsers() {
  static std::once_flag once;
  std::call_once(once, [] {
    for (const std::string codec : {"h264", "h265", "h266", "av1", "vp9"}) {
      rank_above(("hdr-" + codec + "-parse").c_str(), (codec + "parse").c_str());
    }
  });
}

void bridge_deinterlacers(GstPad* pad) {
  leads_to(pad, [](GstPad* next) {
    const auto element = own(gst_pad_get_parent_element(next));
    if (!element || GST_IS_BIN(element.get())) return false;
    const char* kind = gst_element_get_metadata(element.get(), GST_ELEMENT_METADATA_KLASS);
    if (kind && std::strstr(kind, "Deinterlace")) bridge(element.get());
    return kind && std::strstr(kind, "Decoder");
  });
}

Ptr<GstCaps> with_player_sink_first(GstPad* pad, Ptr<GstCaps> offers) {
  Ptr<GstPad> to_sink;
  leads_to(pad, [&](GstPad* next) {
    const auto element = own(gst_pad_get_parent_element(next));
    if (!element || !GST_PAD_IS_SINK(next)) return false;
    if (std::string_view(G_OBJECT_TYPE_NAME(element.get())) == "GstPlaySinkVideoConvert") {
      to_sink = own(gst_element_get_static_pad(element.get(), "src"));
      return true;
    }
    const char* kind = gst_element_get_metadata(element.get(), GST_ELEMENT_METADATA_KLASS);
    return kind && std::strstr(kind, "Converter");
  });
  if (!to_sink) return offers;
  const auto taken = own(gst_pad_peer_query_caps(to_sink.get(), nullptr));
  GstCaps* first =
      gst_caps_intersect_full(taken.get(), widest_of(offers.get()).get(), GST_CAPS_INTERSECT_FIRST);
  return own(gst_caps_merge(first, offers.release()));
}

}  // namespace hdrcast::common
