// One track on its way to a muxer.
#pragma once

#include "cli/io/remux/frames.h"
#include "common/gst_ptr.h"

namespace hdrcast::io::remux {

class Feed {
 public:
  // The times are on the clock of the input's Reader. The buffer's own do not count.
  struct Item {
    common::Ptr<GstBuffer> buffer;
    std::optional<Duration> pts;
    std::optional<Duration> dts;
  };

  struct Description {
    std::string name;  // For people.
    // Null if no muxer can take the track.
    common::Ptr<GstCaps> caps;
    std::string parser;                // An element that must come before the muxer, if any,
    common::Ptr<GstCaps> parsed_caps;  // and what it can give.
    std::string language;
    std::optional<Duration> start;  // The earliest time at which it presents anything.
    Duration delay{};               // Added to all its times, `start` among them.
  };

  Feed() = default;
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;
  virtual ~Feed() = default;

  // In decoding order. Empty at the end.
  virtual std::optional<Item> next() = 0;

  Description description;
};

// A track that has only a name to be refused by, or that holds nothing.
class EmptyFeed final : public Feed {
 public:
  explicit EmptyFeed(std::string name) { description.name = std::move(name); }
  std::optional<Item> next() override { return std::nullopt; }
};

using Feeds = std::vector<std::unique_ptr<Feed>>;

// The frames outlive the feed.
std::unique_ptr<Feed> make_video_feed(Frames& frames, const Target& target,
                                      std::function<void(double)> progress);
// Every track of the input but those that its Reader counts as video.
Feeds open_demuxed_tracks(const Input& input);
// `near` is a time of the video, so that both count the same wraps of the timestamps.
Feeds open_pes_tracks(const Input& input, Duration near);

}  // namespace hdrcast::io::remux
