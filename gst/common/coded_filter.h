// The base of elements that take coded video and give it out again, one access unit for one.
#pragma once

#include "codecs/codec.h"
#include "common/format_counters.h"
#include "common/late_caps_filter.h"

namespace hdrcast::common {

class CodedFilter : public LateCapsFilter {
 public:
  void start() override;

 protected:
  using LateCapsFilter::LateCapsFilter;

  static void init_class(GstElementClass* klass);

  // Whether a source that has the choice must give start codes, before a sink for files or sockets.
  [[nodiscard]] virtual bool may_feed_a_file() const { return false; }

  // The rest is for the streaming thread.

  // Told of new input caps, before their first picture.
  virtual void read_caps(const GstStructure* /*caps*/) {}

  // These are for process().
  [[nodiscard]] codecs::Codec& codec() const { return *codec_; }
  [[nodiscard]] codecs::Id codec_id() const { return codec_id_; }
  void count(metadata::Format format) { messages_.count(format); }

 private:
  bool answer(GstPad* pad, GstQuery* query) const final;
  bool handle_event(Ptr<GstEvent> event) final;
  bool accept_caps(GstCaps* caps) final;

  std::unique_ptr<codecs::Codec> codec_;  // Null without accepted caps.
  codecs::Id codec_id_{};
  FormatCounters messages_{*this};
};

}  // namespace hdrcast::common
