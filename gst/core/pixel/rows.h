// The fast back ends' way through a band: chroma up to 4:4:4, a kernel, and chroma down again.
#pragma once

#include "core/pixel/job.h"
#include "core/pixel/row_memory.h"
#include "core/pixel/row_steps.h"

namespace hdrcast::pixel {

// A plan made ready for a fast back end. It has one of the two kernels.
struct Engine {
  const RowSteps* steps = nullptr;
  Kernel kernel;
  DeepKernel deep_kernel;
  std::string name;
};

// What render_rows() needs reserved. It allocates nothing itself.
std::size_t row_memory_for(const Job& job, const Engine& engine);

void render_rows(const Job& job, const Engine& engine, RowMemory& memory, Band band);

}  // namespace hdrcast::pixel
