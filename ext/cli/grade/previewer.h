// Pictures for the page and the monitors, made by the elements that a receiver runs. Any thread may
// call.
#pragma once

#include <mutex>

#include "cli/grade/document.h"
#include "cli/grade/frames.h"
#include "cli/grade/monitors.h"

namespace hdrcast::grade {

// R'G'B'A of 8 bits for an sRGB monitor, row after row. Empty if the frame cannot be decoded.
struct Image {
  Size size;
  std::string pixels;
};

class Previewer {
 public:
  Previewer(const Clip& clip, const Analysis& analysis, Monitors& monitors);

  Image source(std::uint64_t frame);
  Image adapted(std::uint64_t frame, director::Target target, const vivid::Metadata& metadata);
  // The same two pictures, at their own size and in HDR.
  void show_on_monitors(std::uint64_t frame, director::Target target,
                        const vivid::Metadata& metadata);
  // It has its own decoder, so it never holds up the others.
  Image thumbnail(std::uint64_t frame);

 private:
  struct Views {
    Views(const std::string& to_source, const std::string& to_hdr, const std::string& to_sdr)
        : source(to_source), hdr(to_hdr), sdr(to_sdr) {}

    io::Filter& adapted(director::Target target) {
      return target == director::Target::hdr ? hdr : sdr;
    }

    io::Filter source;
    io::Filter hdr;
    io::Filter sdr;
  };

  // With `metadata` in place of any that the frame has.
  common::Ptr<GstSample> render(io::Filter& view, const io::Picture& picture, GstSample* pixels,
                                const vivid::Metadata* metadata = nullptr) const;
  Image image_of(io::Filter& view, const Frames::Kept* frame,
                 const vivid::Metadata* metadata = nullptr) const;

  const Analysis* analysis_;
  io::Turn turn_;
  Monitors* monitors_;
  std::mutex mutex_;
  Frames frames_;
  Views page_views_;
  std::unique_ptr<Views> monitor_views_;  // Null without monitors.

  std::mutex thumbnail_mutex_;
  Frames thumbnails_;
  io::Filter thumbnail_view_;
};

}  // namespace hdrcast::grade
