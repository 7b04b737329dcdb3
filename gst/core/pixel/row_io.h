// Moves rows of single components out of and into a frame's layout.
#pragma once

#include "core/pixel/job.h"
#include "core/pixel/row_memory.h"
#include "core/pixel/row_steps.h"

namespace hdrcast::pixel {

// Gives the samples that cover the picture. Rows are counted from the start of the plane.
class RowReader {
 public:
  RowReader(const SourceFrame& frame, const RowSteps& steps, RowAllocator& memory);

  // Codes, with those of 8 bits shifted up to 10. They are in the frame itself if it holds such,
  // and last until another row of that plane is read.
  const std::int16_t* words(int component, int row);
  // (sample - zero) * unit
  void read(int component, int row, float* out, int zero, float unit);

 private:
  void unpack(int plane, int row);

  SourceFrame frame_;
  const RowSteps* steps_;
  bool misaligned_;                     // Its rows are then copied before they are read as words.
  std::array<std::int16_t*, 4> own_{};  // For each component that needs unpacking.
  std::int16_t* mixed_ = nullptr;       // The words of a plane that components share.
  std::array<const std::int16_t*, 4> found_{};
  std::array<int, 3> unpacked_{-1, -1, -1};  // The row, for each plane.
};

// A plane's row is written when its last colour component comes, so they must come in order, after
// any alpha, and stay in place until then. Without alpha, pixels are opaque.
class RowWriter {
 public:
  RowWriter(const TargetFrame& frame, const RowSteps& steps, RowAllocator& memory,
            bool takes_floats);

  // Codes at the frame's depth, in one of our own rows. It may change them.
  void write(int component, int row, std::int16_t* codes);
  void write(int component, int row, const float* values, Coding coding, CodeRange range,
             const Thresholds& thresholds);

 private:
  void pack(int plane, int row);

  TargetFrame frame_;
  const RowSteps* steps_;
  std::array<std::int16_t*, 4> own_{};
  std::int16_t* mixed_ = nullptr;
  std::array<std::int16_t*, 4> given_{};
};

}  // namespace hdrcast::pixel
