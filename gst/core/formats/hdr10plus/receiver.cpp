// HDR10+ on a display.
#include "core/adapt/reception.h"
#include "core/formats/hdr10plus/curve.h"
#include "core/formats/registry.h"

namespace hdrcast::hdr10plus {
namespace {

adapt::Adaptation make_plan(const adapt::Choice& choice, const adapt::Target& target) {
  adapt::Adaptation made = begin_pq_plan(choice, target);
  if (!choice.message) return made;
  const auto& metadata = choice.message->get<Metadata>();
  made.plan.tone = hdr10plus_tone_map(metadata, target.display(), choice.mastering_peak());
  if (metadata.windows.front().tone_mapping &&
      metadata.targeted_system_display_maximum_luminance == 0) {
    made.fault =
        "hdr10plus: targeted_system_display_maximum_luminance is 0, so the curve cannot be used";
  }
  return made;
}

}  // namespace

constexpr adapt::Reception reception{.rank = 20, .make_plan = make_plan};

}  // namespace hdrcast::hdr10plus
