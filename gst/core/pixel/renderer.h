// Runs a plan over whole frames.
#pragma once

#include "core/pixel/rows.h"
#include "core/pixel/sites.h"
#include "core/pixel/workers.h"

namespace hdrcast::pixel {

class Renderer {
 public:
  // The next frame builds the back end's tables: call it only when the plan or the back end
  // changes.
  void prepare(plan::Plan plan, Backend backend);

  // Whether to dither when the output has fewer bits than the input. Off at first.
  void set_dither(bool dither);

  // By the pixel at first.
  void set_chroma_rate(ChromaRate rate) { rate_ = rate; }

  // Of the last frame. The name is such as "AVX2 float", and empty for the reference.
  [[nodiscard]] bool went_by_sites() const { return by_sites_; }
  [[nodiscard]] std::string kernel_name() const { return engine_ ? engine_->name : ""; }

  // The frames have one size, do not overlap, and have the depths and models of the plan's signals.
  // The bytes written do not depend on `threads`, where 0 means one for each core.
  void render(const SourceFrame& source, const TargetFrame& target, int threads);

 private:
  [[nodiscard]] bool dithers() const { return dither_ && plan_.output.depth < plan_.input.depth; }
  const DetailWeights& weights_for(const Job& job);

  plan::Plan plan_;
  Backend backend_ = Backend::reference;
  bool dither_ = false;
  ChromaRate rate_ = ChromaRate::pixel;
  bool by_sites_ = false;
  std::optional<std::pair<plan::Place, DetailWeights>> weights_;  // Of the plan, at that place.
  std::optional<Engine> engine_;
  int wanted_workers_ = 0;
  std::unique_ptr<Workers> workers_;
  std::vector<RowMemory> memory_{1};  // One for each worker.
};

}  // namespace hdrcast::pixel
