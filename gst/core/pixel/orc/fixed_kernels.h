// The orc back end's forms of the plans in fixed_plan.h.
#pragma once

#include "core/pixel/kernel.h"

namespace hdrcast::pixel::orc {

// Null if the plan has no such form.
std::unique_ptr<Kernel> make_fixed_kernel(const plan::Plan& plan);

}  // namespace hdrcast::pixel::orc
