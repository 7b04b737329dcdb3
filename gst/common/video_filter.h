// The base of the pixel elements. It negotiates, keeps the caps steady, and runs plans; a subclass
// only says which plan each picture needs. One that renders elsewhere than on the processor has
// another parent type, and calls init_transform(), prepare() and deliver() itself.
#pragma once

#include <gst/video/gstvideofilter.h>

#include "common/gobject_type.h"
#include "common/held_events.h"
#include "common/negotiation.h"
#include "common/raw_picture.h"
#include "common/video_formats.h"
#include "core/drawing/overlay.h"
#include "core/metadata/picture_metadata.h"
#include "core/pixel/renderer.h"

namespace hdrcast::common {

class VideoFilter : public Element {
 public:
  using Parent = GstVideoFilter;
  using ParentClass = GstVideoFilterClass;
  static GType parent_type() { return GST_TYPE_VIDEO_FILTER; }
  static void init_class(GstVideoFilterClass* klass, std::vector<Property>& properties,
                         Ptr<GstCaps> input = own(gst_caps_from_string(raw_video_caps)));

  void start() override;

 protected:
  // The first input is assumed when the caps state none.
  struct Abilities {
    std::vector<colour::Transfer> inputs;
    Outputs outputs;
    bool forwards_metadata = false;  // The input's, where the plan keeps the picture's colours.
    bool keeps_caps = false;         // But for the rate, while the picture keeps its shape.
    bool keeps_signal = false;       // Its first format, colorimetry and chroma site, for good.
    const char* input_advice;
    const char* output_advice;
  };

  // A picture about to be rendered, and how.
  struct Picture {
    pixel::SourceFrame frame;
    colour::Signal input;
    colour::Signal output;
    pixel::Backend backend;
    int threads;
  };

  // All but the pads, the memory and the pixels.
  static void init_transform(GstBaseTransformClass* klass);

  VideoFilter(GstElement* element, Abilities abilities);

  // Those of downstream's offers that may be chosen from. If none, it has said why.
  virtual Ptr<GstCaps> narrow(const GstCaps*, Ptr<GstCaps> offers) const { return offers; }
  // Sees every picture, also one that QoS then drops.
  virtual void follow(const metadata::PictureMetadata& picture, Duration elapsed) = 0;
  // Sees the pixels of the picture last followed, unless QoS drops it. True if it needs a new plan.
  virtual bool study(const Picture& picture) = 0;
  // These two are for the picture last studied.
  virtual plan::Plan make_plan(const colour::Signal& input, const colour::Signal& output) = 0;
  [[nodiscard]] virtual metadata::MessagePtr output_message() const { return nullptr; }
  // What goes on top of the rendered picture, lowest first.
  virtual std::vector<drawing::Layer> graphics(GstBuffer*, const pixel::SourceFrame&,
                                               const colour::Signal&) {
    return {};
  }
  // It is about to go.
  virtual void finish(GstBuffer*) {}
  // Earlier pictures no longer count: there was a seek, or a new stream begins.
  virtual void forget_pictures() = 0;
  // A stream begins, or a programme within it. A seek is neither.
  virtual void begin_programme() {}

  // Takes each new plan.
  virtual void use_plan(plan::Plan plan, pixel::Backend backend) {
    state_.renderer.prepare(std::move(plan), backend);
  }

  void accept_output(GstCaps* caps, const GstVideoInfo& info);
  // Plans for the picture last followed, and gives its graphics.
  std::vector<drawing::Layer> prepare(GstBuffer* input, const pixel::SourceFrame& frame);
  // That picture has been rendered.
  void deliver(GstBuffer* input, GstBuffer* output);

  // A change chooses the output anew.
  void set_unnamed_output(Unnamed unnamed);
  // Sets the static metadata of PQ output, from this picture on. A change renegotiates.
  void describe_output(const metadata::StaticMetadata& statics);
  // Only for follow().
  [[nodiscard]] GstBuffer* input_buffer() const { return state_.buffer; }
  // Of the picture last followed.
  [[nodiscard]] const colour::Signal& input_signal() const { return state_.input; }
  [[nodiscard]] const colour::Signal& output_signal() const { return state_.output; }
  [[nodiscard]] const GstVideoInfo& input_info() const { return state_.input_info; }
  [[nodiscard]] const GstCaps* input_caps() const { return state_.input_caps.get(); }
  [[nodiscard]] GstClockTime timestamp() const {
    const auto time = state_.clock.timestamp();
    return time ? time->count() : GST_CLOCK_TIME_NONE;
  }

  virtual void set_dither(bool dither) { state_.renderer.set_dither(dither); }

  // The number of the picture last followed, from 0.
  [[nodiscard]] std::uint64_t frame_number() const { return pictures_.value() - 1; }

 private:
  struct PixelSettings {
    pixel::Backend backend = pixel::Backend::automatic;
    pixel::ChromaRate chroma_rate = pixel::ChromaRate::automatic;
    unsigned threads = 0;
  };

  struct State {
    GstBuffer* buffer = nullptr;
    Ptr<GstCaps> input_caps;
    GstVideoInfo input_info{};
    colour::Signal stated_input;  // By the caps.
    colour::Signal input;         // With the matrix of the picture last followed,
    std::string matrix_doubt;     // and a warning if that is a guess.
    colour::Signal output;
    metadata::ColourCodes output_codes;
    metadata::StaticMetadata output_statics;
    Ptr<GstCaps> output_caps;
    bool keeps_output = true;     // False until they have been chosen for a new display.
    bool metadata_holds = false;  // The input's, for the output of the renderer's plan.
    bool keeps_codes = false;     // That plan changes no sample.
    bool gives_ictcp = false;
    bool studied = false;  // The picture last followed.
    GstSegment segment{};
    PictureClock clock;
    std::optional<pixel::Backend> prepared;  // Empty while the renderer's plan is out of date.
    pixel::Renderer renderer;
    HeldEvents held;
  };

  bool handle_event(Ptr<GstEvent> event);
  bool forward(Ptr<GstEvent> event);
  bool accept_input(GstCaps* caps);
  bool accept_matrix(GstBuffer* buffer);
  Ptr<GstCaps> fix_output(GstCaps* input, Ptr<GstCaps> offers);
  GstFlowReturn submit(Ptr<GstBuffer> buffer, bool discont);
  void attach_metadata(GstBuffer* input, GstBuffer* output) const;
  Ptr<GstBuffer> pass_through(GstBuffer* input);
  void render(const GstVideoFrame& source, const GstVideoFrame& target);

  Abilities abilities_;
  Shared<PixelSettings> settings_;
  State state_;
  std::atomic<FrameRate> frame_rate_ = FrameRate::kept;  // Queries come from any thread.
  Counter pictures_{*this, "pictures"};
  Counter rendered_{*this, "rendered"};
  Counter plans_{*this, "plans"};
};

}  // namespace hdrcast::common
