// Takes the access units of one video stream out of a transport stream, and follows that stream
// through changes of the PMT.
#pragma once

#include "containers/ts/scanner.h"
#include "containers/ts/unit_cutter.h"

namespace hdrcast::ts {

// For the signalling, which looks into the video.
UnitReader make_unit_reader(StreamType type);

class TsVideo {
 public:
  using Unit = UnitCutter::Unit;
  using Outlets = UnitCutter::Outlets;

  // `track` counts the video streams, by programme number and then as in the PMT. With a programme
  // it counts within that, and no other is ever read.
  TsVideo(std::size_t track, Outlets outlets, std::optional<std::uint16_t> programme = {});

  void push(ByteView bytes) { scanner_.push(bytes); }
  // The input has stalled: gives out what is held back. More may follow.
  void hurry();
  void finish();

  // All streams of the multiplex as they stand, and how many are video.
  [[nodiscard]] const std::vector<Listing>& streams() const { return scanner_.streams(); }
  [[nodiscard]] std::size_t video_count() const { return scanner_.video_count(); }
  [[nodiscard]] bool is_scrambled() const { return cutter_.is_scrambled(); }
  // Whether the tables are all in, and have no such track.
  [[nodiscard]] bool lacks_track() const {
    return !cutter_.video() && scanner_.directory().is_complete();
  }
  // What to tell people if no unit has come. It starts in lower case, with "it" for the input.
  [[nodiscard]] std::string why_no_video() const;

 private:
  void choose();

  std::size_t track_;
  std::optional<std::uint16_t> programme_;
  UnitCutter cutter_;
  Scanner scanner_;
};

}  // namespace hdrcast::ts
