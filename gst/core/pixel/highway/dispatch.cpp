// Compiles the Highway kernels for every vector target, and picks the processor's best at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/pixel/highway/dispatch.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

#include "core/pixel/passes.h"
#include "core/pixel/row_steps.h"
#include "core/pixel/site_steps.h"

#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
#include "core/pixel/highway/passes-inl.h"
#include "core/pixel/highway/row_steps-inl.h"
#include "core/pixel/highway/site_steps-inl.h"
#endif

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

const Passes& passes() { return orc_passes(); }
const RowSteps& row_steps() { return orc_row_steps(); }
const SiteSteps& site_steps() { return orc_site_steps(); }

#else

const Passes& passes() {
  static const HighwayPasses instance;
  return instance;
}

const RowSteps& row_steps() { return vector_row_steps; }
const SiteSteps& site_steps() { return site::steps; }

#endif

}  // namespace
}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hdrcast::pixel {

HWY_EXPORT(passes);
HWY_EXPORT(row_steps);
HWY_EXPORT(site_steps);

const Passes& highway_passes() { return HWY_DYNAMIC_DISPATCH(passes)(); }

const RowSteps& highway_row_steps() { return HWY_DYNAMIC_DISPATCH(row_steps)(); }

const SiteSteps& highway_site_steps() { return HWY_DYNAMIC_DISPATCH(site_steps)(); }

}  // namespace hdrcast::pixel
#endif
