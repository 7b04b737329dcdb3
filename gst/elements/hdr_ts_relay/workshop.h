// Takes one service's pictures through a decoder, the maker of their metadata, and an encoder if
// the recipe has one. Whatever fails is made anew at the next entry point.
#pragma once

#include <atomic>

#include "containers/ts/relay/encoder_schedule.h"
#include "elements/hdr_ts_relay/chain.h"
#include "elements/hdr_ts_relay/recipe.h"

namespace hdrcast::elements::ts_relay {

// The steady clock, by which live packets arrive and are due.
inline ts::Time steady_now() { return std::chrono::steady_clock::now().time_since_epoch(); }

class Workshop {
 public:
  // Any thread may call `give`.
  Workshop(Recipe recipe, std::function<void(ts::relay::Result)> give);

  // These two are for one thread.
  void work(const ts::relay::Job& job);
  void drain();
  // For any.
  void ask_for_entry_point() { owes_key_frame_ = true; }

 private:
  struct Picture {
    ts::relay::Source source;
    metadata::FormatSet formats;
  };

  void take_decoded(common::Ptr<GstBuffer> frame, GstCaps* caps);
  bool schedule(GstBuffer* frame, const ts::relay::Source& source, codecs::FrameRate rate);
  void take_described(common::Ptr<GstBuffer> frame, GstCaps* caps);
  void take_encoded(common::Ptr<GstBuffer> unit, const GstSegment& segment);
  void remark(std::string text);
  void look_for_failure();

  Recipe recipe_;
  std::function<void(ts::relay::Result)> give_;
  std::map<std::uint64_t, Picture> decoding_;  // By number.
  codecs::FrameRate rate_;
  common::Ptr<GstCaps> coded_caps_;
  std::uint64_t number_ = 0;  // Of the picture in the maker, which holds none back.
  std::int64_t bit_rate_ = 0;
  std::atomic<bool> owes_key_frame_ = false;
  std::atomic<bool> has_encoded_ = false;
  bool has_given_up_ = false;
  std::mutex schedule_mutex_;  // An encoder may have a thread of its own.
  ts::relay::EncoderSchedule schedule_;
  // Each feeds the one before it.
  std::optional<Chain> encoder_;
  std::optional<Chain> maker_;
  std::optional<Chain> decoder_;
};

}  // namespace hdrcast::elements::ts_relay
