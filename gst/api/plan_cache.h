// Keeps the last plan, for as long as pictures are treated alike.
#pragma once

#include "api/handles.h"
#include "core/adapt/adapter.h"

namespace hdrcast::api {

class PlanCache {
 public:
  // For the picture that the adapter followed last.
  HdrcastPlan plan_for(adapt::Adapter& adapter, const adapt::Target& target) {
    if (adapter.aim(target)) plan_.reset();
    if (!plan_) {
      adapt::Adaptation made = adapter.make_plan();
      const plan::Place centre{target.size.width / 2, target.size.height / 2};
      plan_ = std::make_shared<const SharedPlan>(std::move(made.plan), centre);
      fault_ = std::move(made.fault);
    }
    return {plan_, adapter.process(), adapter.choice().fault ? adapter.choice().fault : fault_};
  }

 private:
  std::shared_ptr<const SharedPlan> plan_;
  std::optional<std::string> fault_;
};

}  // namespace hdrcast::api
