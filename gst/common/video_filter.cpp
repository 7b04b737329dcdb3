#include "common/video_filter.h"

#include "common/log_text.h"
#include "common/pixel_properties.h"
#include "common/players.h"
#include "common/video_frame.h"
#include "hdrmeta/content.h"

namespace hdrcast::common {
namespace {

using colour::Transfer;

GstBaseTransformClass* base_class(gpointer object) {
  return GST_BASE_TRANSFORM_CLASS(g_type_class_peek_parent(G_OBJECT_GET_CLASS(object)));
}

// Not impl_of(), which must know the parent type.
GQuark filter_quark() {
  static const GQuark quark = g_quark_from_static_string("hdrcast-video-filter");
  return quark;
}

VideoFilter& filter_of(gpointer object) {
  return *static_cast<VideoFilter*>(g_object_get_qdata(G_OBJECT(object), filter_quark()));
}

// A video meta states its own layout.
bool holds_picture(GstBuffer* buffer, const GstVideoInfo& caps) {
  return gst_buffer_get_video_meta(buffer) || gst_buffer_get_size(buffer) >= caps.size;
}

bool takes_overlays(GstPad* pad) {
  const auto caps = own(gst_pad_get_pad_template_caps(pad));
  return gst_caps_features_contains(
      gst_caps_get_features(caps.get(), gst_caps_get_size(caps.get()) - 1),
      GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION);
}

// SL-HDR's fields also describe the matrix. What comes with ICtCp describes only light.
bool keeps_metadata_true(const plan::Plan& plan) {
  if (plan.input.model != colour::Model::ictcp) {
    return keeps_signals(plan) && plan.input.weights == plan.output.weights;
  }
  plan::Plan of_light = plan;
  of_light.input.model = plan.output.model;
  return keeps_signals(of_light);
}

}  // namespace

void VideoFilter::init_transform(GstBaseTransformClass* klass) {
  klass->sink_event = [](GstBaseTransform* t, GstEvent* event) -> gboolean {
    return guarded(t, false, [&] { return filter_of(t).handle_event(own(event)); });
  };
  klass->query = [](GstBaseTransform* t, GstPadDirection direction, GstQuery* query) -> gboolean {
    // The base class would not answer while the caps are held back.
    if (direction == GST_PAD_SINK && GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION) {
      return GST_BASE_TRANSFORM_GET_CLASS(t)->propose_allocation(t, nullptr, query);
    }
    if (GST_QUERY_TYPE(query) == GST_QUERY_CAPS) {
      answer_caps_query(t, direction, query, filter_of(t).frame_rate_);
      return TRUE;
    }
    return base_class(t)->query(t, direction, query);
  };
  klass->transform_caps = [](GstBaseTransform* t, GstPadDirection from, GstCaps* caps,
                             GstCaps* filter) {
    GstPad* pad = from == GST_PAD_SINK ? t->srcpad : t->sinkpad;
    return caps_across(pad, caps, filter, filter_of(t).frame_rate_).release();
  };
  klass->fixate_caps = [](GstBaseTransform* t, GstPadDirection, GstCaps* input, GstCaps* offers) {
    return guarded<GstCaps*>(t, nullptr,
                             [&] { return filter_of(t).fix_output(input, own(offers)).release(); });
  };
  klass->submit_input_buffer = [](GstBaseTransform* t, gboolean discont, GstBuffer* buffer) {
    return guarded(t, GST_FLOW_ERROR, [&] { return filter_of(t).submit(own(buffer), discont); });
  };
  klass->transform_meta = [](GstBaseTransform* t, GstBuffer*, GstMeta* meta,
                             GstBuffer* input) -> gboolean {
    const bool drawn = meta->info->api == GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE &&
                       takes_overlays(t->sinkpad);
    return !drawn && outlasts_rendering(*meta, input, filter_of(t).input_info());
  };
  klass->transform_ip = nullptr;
}

void VideoFilter::init_class(GstVideoFilterClass* klass, std::vector<Property>& properties,
                             Ptr<GstCaps> input) {
  PropertyTable table(properties, &VideoFilter::settings_);
  add_pixel_properties(table);
  add_pad_template(GST_ELEMENT_CLASS(klass), "sink", GST_PAD_SINK, input);
  add_pad_template(GST_ELEMENT_CLASS(klass), "src", GST_PAD_SRC,
                   own(gst_caps_from_string(raw_video_caps)));

  auto* base = GST_BASE_TRANSFORM_CLASS(klass);
  init_transform(base);
  base->propose_allocation = [](GstBaseTransform* t, GstQuery*, GstQuery* query) -> gboolean {
    if (takes_overlays(t->sinkpad)) {
      gst_query_add_allocation_meta(query, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE, nullptr);
    }
    return answer_allocation_query(query);
  };
  base->decide_allocation = [](GstBaseTransform* t, GstQuery* query) -> gboolean {
    ask_for_extra_chroma_row(query);
    return base_class(t)->decide_allocation(t, query);
  };
  base->generate_output = [](GstBaseTransform* t, GstBuffer** output) {
    return guarded(t, GST_FLOW_ERROR, [&] {
      *output = t->queued_buf ? filter_of(t).pass_through(t->queued_buf).release() : nullptr;
      if (!*output) return base_class(t)->generate_output(t, output);
      gst_clear_buffer(&t->queued_buf);
      return GST_FLOW_OK;
    });
  };
  klass->set_info = [](GstVideoFilter* f, GstCaps*, GstVideoInfo*, GstCaps* caps,
                       GstVideoInfo* info) -> gboolean {
    filter_of(f).accept_output(caps, *info);
    return TRUE;
  };
  klass->transform_frame = [](GstVideoFilter* f, GstVideoFrame* source, GstVideoFrame* target) {
    return guarded(f, GST_FLOW_ERROR, [&] {
      filter_of(f).render(*source, *target);
      return GST_FLOW_OK;
    });
  };
}

VideoFilter::VideoFilter(GstElement* element, Abilities abilities)
    : Element(element), abilities_(std::move(abilities)) {
  g_object_set_qdata(G_OBJECT(element), filter_quark(), this);
}

void VideoFilter::start() {
  Element::start();
  state_ = {};
  frame_rate_ = FrameRate::kept;
  forget_pictures();
}

bool VideoFilter::handle_event(Ptr<GstEvent> event) {
  const GstEventType type = GST_EVENT_TYPE(event.get());
  if (type == GST_EVENT_CAPS) {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event.get(), &caps);
    if (!accept_input(caps)) return false;
  } else if (type == GST_EVENT_SEGMENT) {
    gst_event_copy_segment(event.get(), &state_.segment);
  } else if (type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START) {
    state_.clock = {};
    forget_pictures();
    if (type == GST_EVENT_STREAM_START) begin_programme();
  }
  if (type == GST_EVENT_CAPS) bridge_deinterlacers(GST_BASE_TRANSFORM(element())->sinkpad);
  return state_.held.handle(std::move(event), std::bind_front(&VideoFilter::forward, this));
}

bool VideoFilter::forward(Ptr<GstEvent> event) {
  return base_class(element())->sink_event(GST_BASE_TRANSFORM(element()), event.release());
}

bool VideoFilter::accept_input(GstCaps* caps) {
  state_.input_caps.reset();
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, caps)) return false;
  const auto [signal, remark] =
      media::input_colour(gst_caps_get_structure(caps, 0), abilities_.inputs);
  if (!signal) {
    refuse(remark + " " + abilities_.input_advice);
    return false;
  }
  if (!remark.empty()) notice(remark);
  HDRCAST_LOG(*this, INFO, "takes %" GST_PTR_FORMAT " as %s", caps, log_text(*signal).c_str());
  state_.input_caps = own(gst_caps_ref(caps));
  // The base class gets these caps late, and misses them if the output's stay the same.
  state_.input_info = info;
  if (GST_IS_VIDEO_FILTER(element())) GST_VIDEO_FILTER(element())->in_info = info;
  state_.input = state_.stated_input = *signal;
  state_.prepared.reset();
  return true;
}

bool VideoFilter::accept_matrix(GstBuffer* buffer) {
  auto [signal, remark] = media::with_matrix_of(
      buffer, gst_caps_get_structure(state_.input_caps.get(), 0), state_.stated_input);
  if (!signal) {
    refuse(remark + ".");
    return false;
  }
  state_.matrix_doubt = std::move(remark);
  if (std::exchange(state_.input, *signal) != *signal) state_.prepared.reset();
  return true;
}

Ptr<GstCaps> VideoFilter::fix_output(GstCaps* input, Ptr<GstCaps> offers) {
  GstPad* source = GST_BASE_TRANSFORM(element())->srcpad;
  offers = narrow(input, with_player_sink_first(source, std::move(offers)));
  if (gst_caps_is_empty(offers.get())) return offers;
  if (abilities_.keeps_caps && std::exchange(state_.keeps_output, true) && state_.output_caps &&
      has_same_shape(input, state_.output_caps.get())) {
    auto steady = with_static_metadata(state_.output_caps.get(), state_.output_statics);
    auto timed = with_frame_rate_of(input, steady.get());
    if (gst_pad_peer_query_accept_caps(source, timed.get())) {
      HDRCAST_LOG(*this, INFO, "keeps its output signal, as the picture keeps its shape");
      return timed;
    }
    if (gst_pad_peer_query_accept_caps(source, steady.get())) {
      notice(
          "Downstream refuses the input's new frame rate, so the caps keep the old one. Every "
          "picture goes on with its own timestamp. For one steady rate, add videorate.");
      return steady;
    }
  }
  if (abilities_.keeps_signal && state_.output_caps) {
    if (auto caps = with_signal_of(state_.output_caps.get(), offers.get())) {
      HDRCAST_LOG(*this, INFO, "keeps its output signal, whatever the input has become");
      media::announce_formats(gst_caps_get_structure(caps.get(), 0), abilities_.outputs.formats);
      return caps;
    }
  }
  auto preferred =
      with_preferred_colorimetry(offers.get(), own(gst_pad_peer_query_caps(source, nullptr)).get());
  if (abilities_.outputs.unnamed == Unnamed::best_if_deep) {
    preferred = with_deep_offers_first(std::move(preferred));
  }
  HDRCAST_LOG(*this, INFO, "chooses the first that it can give of downstream's %" GST_PTR_FORMAT,
              preferred.get());
  for (const GstCaps* choices : {preferred.get(), offers.get()}) {
    if (auto caps = choose_output(input, choices, abilities_.outputs, state_.output_statics))
      return caps;
  }
  const GValue* wanted =
      gst_structure_get_value(gst_caps_get_structure(offers.get(), 0), "colorimetry");
  refuse("Downstream asks for colorimetry " + take_string(gst_value_serialize(wanted)) + ". " +
         abilities_.output_advice);
  return own(gst_caps_new_empty());
}

void VideoFilter::accept_output(GstCaps* caps, const GstVideoInfo& info) {
  const GstVideoColorimetry colorimetry = media::colorimetry_of(gst_caps_get_structure(caps, 0));
  state_.output =
      media::signal_of(colorimetry, media::transfer_of(colorimetry.transfer).value_or(Transfer::pq),
                       GST_VIDEO_INFO_FORMAT(&info));
  HDRCAST_LOG(*this, INFO, "gives %s: %" GST_PTR_FORMAT, log_text(state_.output).c_str(), caps);
  state_.output_caps = own(gst_caps_ref(caps));
  if (abilities_.keeps_caps) frame_rate_ = FrameRate::free;
  state_.output_codes = meta::to_codes(colorimetry);
  state_.prepared.reset();
}

void VideoFilter::set_unnamed_output(Unnamed unnamed) {
  if (std::exchange(abilities_.outputs.unnamed, unnamed) == unnamed) return;
  state_.keeps_output = false;
  gst_base_transform_reconfigure_src(GST_BASE_TRANSFORM(element()));
}

void VideoFilter::describe_output(const metadata::StaticMetadata& statics) {
  if (std::exchange(state_.output_statics, statics) == statics) return;
  HDRCAST_LOG(*this, DEBUG, "the static metadata of the output changes");
  gst_base_transform_reconfigure_src(GST_BASE_TRANSFORM(element()));
}

GstFlowReturn VideoFilter::submit(Ptr<GstBuffer> buffer, bool discont) {
  if (!state_.input_caps || !accept_matrix(buffer.get())) return GST_FLOW_NOT_NEGOTIATED;
  ++pictures_;
  state_.studied = false;
  if (!holds_picture(buffer.get(), input_info())) {
    report_fault(
        "input: the buffer is smaller than the picture that the caps describe, and is dropped",
        frame_number());
    return GST_BASE_TRANSFORM_FLOW_DROPPED;
  }
  follow_controllers(state_.segment, buffer.get());
  const GstStructure* caps = gst_caps_get_structure(state_.input_caps.get(), 0);
  const ValidMetadata valid = valid_metadata(buffer.get(), caps);
  if (!valid.mismatch.empty()) {
    notice(valid.mismatch + ", so it is ignored. Put this element before any colour conversion.");
  }
  state_.buffer = buffer.get();
  follow(valid.picture, state_.clock.advance(buffer.get(), caps));

  auto* transform = GST_BASE_TRANSFORM(element());
  // If the caps fail only because of a flush, the base class tries them again with a later buffer.
  if (!state_.held.release(std::bind_front(&VideoFilter::forward, this))) {
    gst_base_transform_reconfigure_src(transform);
    return GST_PAD_IS_FLUSHING(transform->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  }
  return base_class(element())->submit_input_buffer(transform, discont, buffer.release());
}

void VideoFilter::attach_metadata(GstBuffer* input, GstBuffer* output) const {
  const metadata::PictureMetadata& before = meta::content_of(input);
  metadata::ColourCodes codes = state_.output_codes;
  if (state_.gives_ictcp) codes.matrix = media::ictcp_matrix;
  const bool forwards = abilities_.forwards_metadata && state_.metadata_holds &&
                        meta::find(input) &&
                        media::describes(meta::to_colorimetry(before.colour),
                                         meta::to_colorimetry(state_.output_codes));
  metadata::MessagePtr message = output_message();
  // Only the meta can say so.
  if (state_.gives_ictcp) meta::edit(output).colour = codes;
  if (!forwards && !message) return;
  HDRCAST_LOG(*this, LOG, "frame %" G_GUINT64_FORMAT ": leaves with %s", frame_number(),
              message ? log_text(message).c_str() : "the metadata that it came with");
  metadata::PictureMetadata& content = meta::edit(output);
  if (forwards) content = before;
  if (message) content.add(std::move(message));
  content.colour = codes;
}

std::vector<drawing::Layer> VideoFilter::prepare(GstBuffer* input,
                                                 const pixel::SourceFrame& frame) {
  const PixelSettings settings = settings_.copy();
  const Picture picture{frame, state_.input, state_.output, settings.backend,
                        static_cast<int>(settings.threads)};
  state_.renderer.set_chroma_rate(settings.chroma_rate);
  const bool changed = !std::exchange(state_.studied, true) && study(picture);
  if (changed || state_.prepared != settings.backend) {
    plan::Plan plan = make_plan(state_.input, state_.output);
    HDRCAST_LOG(*this, DEBUG, "frame %" G_GUINT64_FORMAT ": a new plan, for new %s: %s",
                frame_number(), state_.prepared ? "metadata or settings" : "caps",
                log_text(plan).c_str());
    if (plan.input.model != colour::Model::ictcp && !state_.matrix_doubt.empty())
      notice(state_.matrix_doubt);
    state_.gives_ictcp = plan.output.model == colour::Model::ictcp;
    state_.metadata_holds = keeps_metadata_true(plan);
    state_.keeps_codes = state_.metadata_holds && plan.input.model == plan.output.model &&
                         plan.input.full_range == plan.output.full_range;
    use_plan(std::move(plan), settings.backend);
    state_.prepared = settings.backend;
    ++plans_;
  }
  colour::Signal shown = state_.output;
  if (state_.gives_ictcp) shown.model = colour::Model::ictcp;
  return graphics(input, frame, shown);
}

void VideoFilter::deliver(GstBuffer* input, GstBuffer* output) {
  attach_metadata(input, output);
  finish(output);
  ++rendered_;
}

// Null if the picture must be rendered. Otherwise a new buffer, which shares the input's memory.
Ptr<GstBuffer> VideoFilter::pass_through(GstBuffer* input) {
  const GstVideoFilter* filter = GST_VIDEO_FILTER(element());
  if (!filter->negotiated || state_.input.transfer != state_.output.transfer ||
      !can_stand_in(input, filter->in_info, filter->out_info)) {
    return nullptr;
  }
  GstVideoFrame source;
  if (!gst_video_frame_map(&source, &filter->in_info, input, GST_MAP_READ)) return nullptr;
  const std::unique_ptr<GstVideoFrame, decltype(&gst_video_frame_unmap)> mapped(
      &source, gst_video_frame_unmap);
  const pixel::SourceFrame frame = source_frame(source, input_info(), input_caps());
  if (!prepare(input, frame).empty() || !state_.keeps_codes ||
      frame.siting != siting_of(filter->out_info, state_.output_caps.get())) {
    return nullptr;
  }

  auto output = own(gst_buffer_new());
  gst_buffer_append_memory(output.get(), gst_buffer_get_memory(input, 0));
  // The input goes back to its pool only when the memory is free again.
  gst_buffer_add_parent_buffer_meta(output.get(), input);
  base_class(element())->copy_metadata(GST_BASE_TRANSFORM(element()), input, output.get());
  deliver(input, output.get());
  return output;
}

void VideoFilter::render(const GstVideoFrame& source, const GstVideoFrame& target) {
  const pixel::SourceFrame from = source_frame(source, input_info(), input_caps());
  const std::vector<drawing::Layer> layers = prepare(source.buffer, from);
  const pixel::TargetFrame to = target_frame(target, input_info(), state_.output_caps.get());
  state_.renderer.render(from, to, static_cast<int>(settings_.copy().threads));
  for (const auto& [overlay, left, top] : layers) overlay->blend_onto(to, left, top);
  deliver(source.buffer, target.buffer);
}

}  // namespace hdrcast::common
