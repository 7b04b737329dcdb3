// All that one buffer knows about its picture's dynamic metadata: the content of the GstMeta.
#pragma once

#include "core/metadata/timeline.h"

namespace hdrcast::metadata {

// Code points of ITU-T H.273.
struct ColourCodes {
  static constexpr int bt709 = 1;
  static constexpr int unspecified = 2;
  static constexpr int bt2020 = 9;
  static constexpr int pq = 16;
  static constexpr int hlg = 18;

  int primaries = unspecified;
  int transfer = unspecified;
  int matrix = unspecified;
  std::optional<bool> full_range;

  bool operator==(const ColourCodes&) const = default;
};

class PictureMetadata {
 public:
  PictureMetadata() = default;
  // `slot` is null if the picture has no known place in a coded stream.
  PictureMetadata(Messages own, std::shared_ptr<const SharedStandings> slot)
      : own_(std::move(own)), slot_(std::move(slot)) {}

  // Final once the picture is decoded. Before that, only Status::own is certain.
  [[nodiscard]] Standing standing(Format format) const;
  // Those in force, and those that are carried in a version that we do not read.
  [[nodiscard]] FormatSet formats() const;
  // The message in force without which the picture has the wrong colours, or null.
  [[nodiscard]] MessagePtr essential() const;
  // Cancellations included.
  [[nodiscard]] const Messages& own() const { return own_; }

  // Tells which of the timeline's settled pictures this is.
  [[nodiscard]] const SharedStandings* slot() const { return slot_.get(); }

  // The formats that add() has given a message, as against those read from a stream.
  [[nodiscard]] FormatSet attached() const { return attached_; }
  [[nodiscard]] FormatSet removed() const { return removed_; }

  void add(MessagePtr message);
  // Also hides what persists from earlier pictures.
  void remove(FormatSet formats);
  // For a decoded picture that has been scaled: moves the places that its messages name.
  void scale(const Scaling& scaling);

  // The signal that the messages describe. They do not apply to a picture converted from it.
  ColourCodes colour;
  // From the stream's SEI or the raw caps: exact to the picture, where later caps may lag.
  std::optional<MasteringDisplay> mastering;
  std::optional<ContentLightLevel> light_level;
  // AccessUnit::fingerprint of the coded picture that all this was read from, if there was one.
  std::optional<std::size_t> source;
  // Changes where a programme starts, and so where all that was learnt from earlier pictures ends.
  std::uint32_t programme = 0;

 private:
  Messages own_;
  std::shared_ptr<const SharedStandings> slot_;
  Messages scaled_;  // They stand in for the slot's.
  FormatSet attached_;
  FormatSet removed_;
};

}  // namespace hdrcast::metadata
