// Keeps the last plan, for as long as pictures are treated alike.
#pragma once

#include "api/handles.h"
#include "core/adapt/auto_receiver.h"

namespace hdrcast::api {

// All that a plan depends on, apart from the metadata.
struct PlanSetting {
  colour::Signal input;
  st2094_10::PictureSize size;
  colour::Signal output;
  adapt::automatic::Settings display;

  // Its input and size.
  static PlanSetting of(const HdrcastPicture& picture);

  bool operator==(const PlanSetting&) const = default;
};

class PlanCache {
 public:
  [[nodiscard]] bool holds(const PlanSetting& setting) const {
    return plan_ && setting == setting_;
  }
  void keep(const PlanSetting& setting, vivid::Adaptation made);
  // For a picture with this choice, once the cache holds its plan.
  [[nodiscard]] HdrcastPlan handle_for(const adapt::automatic::Choice& choice) const;

 private:
  PlanSetting setting_;
  std::shared_ptr<const SharedPlan> plan_;
  std::optional<std::string> fault_;
};

}  // namespace hdrcast::api
