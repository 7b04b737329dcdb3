// Compiles the Highway kernels for every vector target, and picks the processor's best at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/pixel/highway/dispatch.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

#include <algorithm>

#include "core/pixel/passes.h"
#include "core/pixel/row_steps.h"

#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
#include "core/pixel/highway/fixed-inl.h"
#include "core/pixel/highway/fused-inl.h"
#include "core/pixel/highway/passes-inl.h"
#include "core/pixel/highway/row_steps-inl.h"
#endif

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

std::unique_ptr<Kernel> make_kernel(const plan::Plan& plan) { return make_orc_kernel(plan); }
std::unique_ptr<DeepKernel> make_deep(const plan::Plan& plan) { return make_orc_deep_kernel(plan); }
const Passes& passes() { return orc_passes(); }
const RowSteps& row_steps() { return orc_row_steps(); }

#else

const Passes& passes() {
  static const HighwayPasses instance;
  return instance;
}

// Legal but absurd metadata can make a tone curve nearly vertical. Where its argument comes through
// our approximations, only Orc's finer tables stay within a code.
bool magnifies_errors(const plan::Plan& plan) {
  const auto leaps = [](plan::ToneMap::Node a, plan::ToneMap::Node b) {
    return std::abs(a.level - b.level) > 0.02F * std::max(a.level, b.level) + 1.5e-4F;
  };
  return plan.tone && !measures_input_directly(plan) &&
         std::ranges::adjacent_find(plan.tone->nodes, leaps) != plan.tone->nodes.end();
}

std::unique_ptr<Kernel> make_kernel(const plan::Plan& plan) {
  if (auto fixed = fixed::Reconstruction::from(plan)) {
    return std::make_unique<FixedReconstruction>(std::move(*fixed));
  }
  if (auto fixed = fixed::ToneMap::from(plan)) {
    return std::make_unique<FixedToneMap>(std::move(*fixed));
  }
  if (auto fused = make_fused_kernel(plan)) return fused;
  if (magnifies_errors(plan)) return make_orc_kernel(plan);
  return make_float_kernel(plan, passes());
}

std::unique_ptr<DeepKernel> make_deep(const plan::Plan& plan) {
  return magnifies_errors(plan) ? make_orc_deep_kernel(plan) : make_deep_kernel(plan, passes());
}

const RowSteps& row_steps() { return vector_row_steps; }

#endif

}  // namespace
}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hdrcast::pixel {

HWY_EXPORT(make_kernel);
HWY_EXPORT(make_deep);
HWY_EXPORT(passes);
HWY_EXPORT(row_steps);

const Passes& highway_passes() { return HWY_DYNAMIC_DISPATCH(passes)(); }

const RowSteps& highway_row_steps() { return HWY_DYNAMIC_DISPATCH(row_steps)(); }

std::unique_ptr<Kernel> make_highway_kernel(const plan::Plan& plan) {
  return HWY_DYNAMIC_DISPATCH(make_kernel)(plan);
}

std::unique_ptr<DeepKernel> make_highway_deep_kernel(const plan::Plan& plan) {
  return HWY_DYNAMIC_DISPATCH(make_deep)(plan);
}

}  // namespace hdrcast::pixel
#endif
