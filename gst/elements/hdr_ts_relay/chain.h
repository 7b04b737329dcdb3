// A row of stock elements that is fed by calls, in the caller's thread.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>

#include "common/gst_ptr.h"

namespace hdrcast::elements::ts_relay {

class Chain {
 public:
  // Any of its threads may call these. Only `sample` must be set.
  struct Outlets {
    std::function<void(common::Ptr<GstBuffer>, GstCaps*, const GstSegment&)> sample;
    // The caps that are taken. Unset or null for any.
    std::function<common::Ptr<GstCaps>()> caps;
    std::function<void()> key_frame;  // An element asks for one.
    std::function<void(std::string)> warning;
  };

  // Throws std::invalid_argument, with the parser's reason, if the launch line makes no such row.
  Chain(const std::string& launch, Outlets outlets);
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;
  ~Chain();

  // What it takes and what it can give.
  [[nodiscard]] common::Ptr<GstCaps> input_caps() const;
  [[nodiscard]] common::Ptr<GstCaps> output_caps() const;

  // The first starts it. Once it has failed, it takes no more.
  void push(common::Ptr<GstBuffer> buffer, GstCaps* caps, bool as_key_frame = false);
  // Returns when all has come out. It takes no more after that either.
  void drain();
  // Why it has failed, if it has.
  [[nodiscard]] std::optional<std::string> failure() const;

 private:
  void start();
  void fail(std::string reason);
  void read(GstMessage* message);
  void follow(GstEvent* event);
  bool answer(GstQuery* query) const;

  Outlets outlets_;
  common::Ptr<GstElement> pipeline_;
  common::Ptr<GstPad> inlet_;
  common::Ptr<GstPad> outlet_;
  common::Ptr<GstCaps> caps_in_;
  common::Ptr<GstCaps> caps_out_;
  GstSegment segment_{};

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  bool ended_ = false;
  std::optional<std::string> failure_;
};

}  // namespace hdrcast::elements::ts_relay
