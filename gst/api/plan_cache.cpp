#include "api/plan_cache.h"

#include "api/descriptions.h"

namespace hdrcast::api {

PlanSetting PlanSetting::of(const HdrcastPicture& picture) {
  require_range(picture.width, 1, longest_side, "picture.width");
  require_range(picture.height, 1, longest_side, "picture.height");
  return {signal_from(picture.signal, "picture.signal"), {picture.width, picture.height}};
}

void PlanCache::keep(const PlanSetting& setting, vivid::Adaptation made) {
  const plan::Place centre{setting.size.width / 2, setting.size.height / 2};
  plan_ = std::make_shared<const SharedPlan>(std::move(made.plan), centre);
  fault_ = std::move(made.fault);
  setting_ = setting;
}

HdrcastPlan PlanCache::handle_for(const adapt::automatic::Choice& choice) const {
  constexpr std::array plain{"sdr", "pq", "hlg", "linear"};
  const char* process = choice.format ? name_of(*choice.format)
                                      : plain.at(static_cast<std::size_t>(setting_.input.transfer));
  return {plan_, process, choice.fault ? choice.fault : fault_};
}

}  // namespace hdrcast::api
