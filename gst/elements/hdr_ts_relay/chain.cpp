#include "elements/hdr_ts_relay/chain.h"

#include <gst/video/video.h>

#include <stdexcept>

#include "common/pads.h"

namespace hdrcast::elements::ts_relay {
namespace {

using common::own;
using common::Ptr;

// For an element with threads of its own that never passes the end on.
constexpr std::chrono::seconds longest_drain{30};

Chain& chain_of(GstPad* pad) { return *static_cast<Chain*>(gst_pad_get_element_private(pad)); }

Ptr<GstPad> make_pad(GstPadDirection direction, Chain* owner) {
  auto pad = own(GST_PAD(gst_object_ref_sink(gst_pad_new(nullptr, direction))));
  gst_pad_set_element_private(pad.get(), owner);
  return pad;
}

}  // namespace

Chain::Chain(const std::string& launch, Outlets outlets)
    : outlets_(std::move(outlets)),
      pipeline_(GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))),
      inlet_(make_pad(GST_PAD_SRC, this)),
      outlet_(make_pad(GST_PAD_SINK, this)) {
  GError* raw = nullptr;
  GstElement* row = gst_parse_bin_from_description_full(launch.c_str(), TRUE, nullptr,
                                                        GST_PARSE_FLAG_FATAL_ERRORS, &raw);
  const auto error = own(raw);
  if (!row) throw std::invalid_argument(error ? error->message : "it has no element");
  gst_bin_add(GST_BIN(pipeline_.get()), row);
  const auto sink = own(gst_element_get_static_pad(row, "sink"));
  const auto source = own(gst_element_get_static_pad(row, "src"));
  if (!sink || !source) throw std::invalid_argument("it needs one input and one output");
  gst_pad_link_full(inlet_.get(), sink.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_link_full(source.get(), outlet_.get(), GST_PAD_LINK_CHECK_NOTHING);

  gst_pad_set_chain_function(
      outlet_.get(), +[](GstPad* pad, GstObject*, GstBuffer* buffer) {
        Chain& chain = chain_of(pad);
        try {
          chain.outlets_.sample(own(buffer), chain.caps_out_.get(), chain.segment_);
        } catch (const std::exception& fault) {
          chain.fail(fault.what());
        }
        return GST_FLOW_OK;
      });
  gst_pad_set_event_function(
      outlet_.get(), +[](GstPad* pad, GstObject*, GstEvent* event) -> gboolean {
        chain_of(pad).follow(own(event).get());
        return TRUE;
      });
  gst_pad_set_query_function(
      outlet_.get(), +[](GstPad* pad, GstObject*, GstQuery* query) -> gboolean {
        return chain_of(pad).answer(query);
      });
  gst_bus_set_sync_handler(
      own(gst_element_get_bus(pipeline_.get())).get(),
      [](GstBus*, GstMessage* message, gpointer chain) {
        static_cast<Chain*>(chain)->read(own(message).get());
        return GST_BUS_DROP;
      },
      this, nullptr);
}

Chain::~Chain() {
  gst_pad_set_active(inlet_.get(), FALSE);
  gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
  gst_pad_set_active(outlet_.get(), FALSE);
}

Ptr<GstCaps> Chain::input_caps() const {
  return own(gst_pad_peer_query_caps(inlet_.get(), nullptr));
}

Ptr<GstCaps> Chain::output_caps() const {
  return own(gst_pad_peer_query_caps(outlet_.get(), nullptr));
}

void Chain::start() {
  gst_pad_set_active(outlet_.get(), TRUE);
  gst_pad_set_active(inlet_.get(), TRUE);
  if (gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE) {
    fail("an element does not start");
  }
  gst_pad_push_event(inlet_.get(), gst_event_new_stream_start("hdr-ts-relay"));
}

void Chain::push(Ptr<GstBuffer> buffer, GstCaps* caps, bool as_key_frame) {
  if (failure()) return;
  const bool is_first = !caps_in_;
  if (is_first) start();
  if (is_first || (caps != caps_in_.get() && !gst_caps_is_equal(caps, caps_in_.get()))) {
    gst_pad_push_event(inlet_.get(), gst_event_new_caps(caps));
  }
  caps_in_ = own(gst_caps_ref(caps));
  if (is_first) {
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    gst_pad_push_event(inlet_.get(), gst_event_new_segment(&segment));
  }
  if (as_key_frame && !is_first) {
    // With no time, an encoder would take it for one with a request that is still under way.
    const GstClockTime time = GST_BUFFER_PTS(buffer.get());
    gst_pad_push_event(inlet_.get(),
                       gst_video_event_new_downstream_force_key_unit(time, time, time, TRUE, 0));
  }
  const GstFlowReturn flow = gst_pad_push(inlet_.get(), buffer.release());
  if (flow == GST_FLOW_NOT_NEGOTIATED) {
    fail("it does not take " + common::take_string(gst_caps_to_string(caps)));
  } else if (flow != GST_FLOW_OK) {
    fail(gst_flow_get_name(flow));
  }
}

void Chain::drain() {
  if (!caps_in_ || failure() || !gst_pad_push_event(inlet_.get(), gst_event_new_eos())) return;
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, longest_drain, [this] { return ended_ || failure_; });
}

std::optional<std::string> Chain::failure() const {
  const std::scoped_lock lock(mutex_);
  return failure_;
}

void Chain::fail(std::string reason) {
  const std::scoped_lock lock(mutex_);
  if (!failure_) failure_ = std::move(reason);
  changed_.notify_all();
}

void Chain::read(GstMessage* message) {
  GError* error = nullptr;
  if (message->type == GST_MESSAGE_ERROR) {
    gst_message_parse_error(message, &error, nullptr);
    std::string text = own(error)->message;
    if (text.ends_with('.')) text.pop_back();
    fail(std::move(text));
  } else if (message->type == GST_MESSAGE_WARNING && outlets_.warning) {
    gst_message_parse_warning(message, &error, nullptr);
    outlets_.warning(own(error)->message);
  }
}

void Chain::follow(GstEvent* event) {
  if (event->type == GST_EVENT_CAPS) caps_out_ = own(gst_caps_ref(common::caps_in(event)));
  if (event->type == GST_EVENT_SEGMENT) gst_event_copy_segment(event, &segment_);
  if (gst_video_event_is_force_key_unit(event) && outlets_.key_frame) outlets_.key_frame();
  if (event->type != GST_EVENT_EOS) return;
  const std::scoped_lock lock(mutex_);
  ended_ = true;
  changed_.notify_all();
}

bool Chain::answer(GstQuery* query) const {
  if (query->type == GST_QUERY_ALLOCATION) {
    // So that a decoder need not copy its pictures to pack them.
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return true;
  }
  if (query->type != GST_QUERY_CAPS && query->type != GST_QUERY_ACCEPT_CAPS) return false;
  auto taken = outlets_.caps ? outlets_.caps() : nullptr;
  if (!taken) taken = own(gst_caps_new_any());
  GstCaps* asked = nullptr;
  if (query->type == GST_QUERY_ACCEPT_CAPS) {
    gst_query_parse_accept_caps(query, &asked);
    gst_query_set_accept_caps_result(query, gst_caps_can_intersect(asked, taken.get()));
    return true;
  }
  gst_query_parse_caps(query, &asked);
  if (asked) taken = own(gst_caps_intersect_full(asked, taken.get(), GST_CAPS_INTERSECT_FIRST));
  gst_query_set_caps_result(query, taken.get());
  return true;
}

}  // namespace hdrcast::elements::ts_relay
