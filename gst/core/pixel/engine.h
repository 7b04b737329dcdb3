// A plan made ready for a fast back end.
#pragma once

#include "core/pixel/job.h"
#include "core/pixel/kernel.h"
#include "core/pixel/site_steps.h"

namespace hdrcast::pixel {

enum class Backend : std::uint8_t { automatic, reference, orc, highway };

// The reference has none of its own.
const RowSteps& row_steps_of(Backend backend);
const SiteSteps& site_steps_of(Backend backend);

// It has one of the two kernels. For a job by sites that is always `kernel`, which takes luma at
// depth_read(), and gives it in sites::luma_bits.
struct Engine {
  Engine(const Job& job, Backend backend);

  const RowSteps* steps;
  const SiteSteps* site_steps;
  Kernel kernel;
  DeepKernel deep_kernel;
  std::string name;
};

}  // namespace hdrcast::pixel
