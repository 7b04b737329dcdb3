// Runs a plan over whole frames.
#pragma once

#include "core/pixel/rows.h"
#include "core/pixel/workers.h"

namespace hdrcast::pixel {

enum class Backend : std::uint8_t { automatic, reference, orc, highway };

// The reference has none of its own.
const RowSteps& row_steps_of(Backend backend);

class Renderer {
 public:
  // Builds the back end's tables: call it only when the plan or the back end changes.
  void prepare(plan::Plan plan, Backend backend);

  // Whether to dither when the output has fewer bits than the input. Off at first.
  void set_dither(bool dither);

  // Such as "AVX2 float". Empty for the reference.
  [[nodiscard]] const std::string& kernel_name() const { return engine_.name; }

  // The frames have one size, do not overlap, and have the depths and models of the plan's signals.
  // The bytes written do not depend on `threads`, where 0 means one for each core.
  void render(const SourceFrame& source, const TargetFrame& target, int threads);

 private:
  [[nodiscard]] bool dithers() const { return dither_ && plan_.output.depth < plan_.input.depth; }
  void make_engine();

  plan::Plan plan_;
  Backend backend_ = Backend::reference;
  bool dither_ = false;
  Engine engine_;
  int wanted_workers_ = 0;
  std::unique_ptr<Workers> workers_;
  std::vector<RowMemory> memory_;  // One for each worker.
};

}  // namespace hdrcast::pixel
