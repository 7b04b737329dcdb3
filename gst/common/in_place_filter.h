// The base of elements whose raw pictures go on in the buffers that they came in.
#pragma once

#include <gst/base/gstbasetransform.h>

#include "common/gobject_type.h"
#include "media/video_caps.h"

namespace hdrcast::common {

class InPlaceFilter : public Element {
 public:
  using Parent = GstBaseTransform;
  using ParentClass = GstBaseTransformClass;
  static GType parent_type() { return GST_TYPE_BASE_TRANSFORM; }

  struct Input {
    Ptr<GstCaps> caps;
    GstVideoInfo info{};
    colour::Signal signal;  // With the matrix of the current picture.

    [[nodiscard]] const GstStructure* fields() const {
      return gst_caps_get_structure(caps.get(), 0);
    }
    // Maps the picture for `use`. False if the buffer does not hold it.
    bool with_frame(GstBuffer* buffer, GstMapFlags access,
                    const std::function<void(const GstVideoFrame&)>& use) const;
  };

 protected:
  static void init_class(GstBaseTransformClass* klass);
  static GstBaseTransformClass* base_class();

  // The first of the transfers is assumed if the caps state none. Any that is not among them is
  // refused, with the advice.
  InPlaceFilter(GstElement* element, std::vector<colour::Transfer> transfers, const char* advice);

  // The rest is for the streaming thread.

  // Empty, with an error on the bus, for a transfer that is not taken.
  std::optional<Input> read_caps(GstCaps* caps);
  // The signal that the caps state, with the picture's own matrix. Likewise empty if refused.
  std::optional<colour::Signal> read_matrix(GstBuffer* buffer, const GstStructure* caps,
                                            const colour::Signal& stated);
  // Sets input(), which the pictures have when process() gets them.
  bool accept_input(GstCaps* caps);
  // Told that input() has changed.
  virtual void follow_input() {}
  // The buffer is writable.
  virtual void process(GstBuffer* buffer) = 0;
  // Earlier pictures no longer count: there was a seek, or a new stream begins.
  virtual void forget_pictures() = 0;

  [[nodiscard]] const Input& input() const { return input_; }
  // From 0.
  [[nodiscard]] std::uint64_t frame_number() const { return pictures_.value(); }
  // Maps the picture for `use`. False, and counted, if the buffer does not hold it.
  bool with_frame(GstBuffer* buffer, GstMapFlags access,
                  const std::function<void(const GstVideoFrame&)>& use);

 private:
  bool accept_matrix(GstBuffer* buffer);

  std::vector<colour::Transfer> transfers_;
  const char* advice_;
  Input input_;
  colour::Signal stated_signal_;  // By the caps.
  Counter pictures_{*this, "pictures"};
  Counter unreadable_{*this, "unreadable"};
};

}  // namespace hdrcast::common
