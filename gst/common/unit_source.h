// The base of elements that take bare bytes, and give access units with caps and times of their
// own.
#pragma once

#include "codecs/codec.h"
#include "common/pad_element.h"

namespace hdrcast::common {

class UnitSource : public PadElement {
 public:
  void start() override;

 protected:
  struct Output {
    Ptr<GstBuffer> buffer;
    codecs::Id codec{};
    codecs::VideoFormat format;  // Zeros leave the caps as they are.
  };

  explicit UnitSource(GstElement* element);

  static void init_class(GstElementClass* klass, const char* sink_caps, bool with_av1);

  // Forget the stream so far: a run starts, or a flush has ended.
  virtual void reset() = 0;
  // These two give false after a refusal.
  virtual bool take(ByteView bytes) = 0;
  virtual bool finish() = 0;

  // Reads the unit's headers, and copies it into a buffer with the right flags but no times.
  Output make_output(codecs::Id codec, ByteView data, codecs::AccessUnit& unit);
  // The next buffer starts a segment. `start` is due at `base`, or else where play has got to.
  void start_segment(Duration start, Duration stream_time, std::optional<Duration> base = {});
  void send(Output output);

  // What the input's caps say, if it has any.
  [[nodiscard]] std::optional<codecs::Id> announced_codec() const { return state_.announced; }
  // The running time of the latest input that had one. A live source stamps it on arrival.
  [[nodiscard]] std::optional<Duration> arrival() const { return state_.arrival; }
  [[nodiscard]] std::uint64_t units_sent() const { return units_.value(); }

 private:
  struct State {
    std::optional<codecs::Id> announced;
    std::unique_ptr<codecs::Codec> codec;
    codecs::Id codec_id{};
    std::optional<std::pair<codecs::Id, codecs::VideoFormat>> described;
    std::optional<GstSegment> segment;
    bool segment_is_due = true;
    GstClockTime played = 0;                  // The running time that the output has reached.
    std::optional<GstSegment> input_segment;  // If it is in time.
    std::optional<Duration> arrival;
    GstFlowReturn flow = GST_FLOW_OK;
  };

  bool answer(GstPad* pad, GstQuery* query) const final;
  GstFlowReturn chain(Ptr<GstBuffer> buffer) final;
  bool handle_event(Ptr<GstEvent> event) final;
  void describe(const Output& output);

  State state_;
  Counter units_{*this, "units"};
};

}  // namespace hdrcast::common
