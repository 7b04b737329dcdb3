// ST 2094-10 on a display.
#include "core/dm/looks.h"
#include "core/formats/registry.h"
#include "core/formats/st2094_10/syntax.h"

namespace hdrcast::st2094_10 {
namespace {

adapt::Adaptation make_plan(const adapt::Choice& choice, const adapt::Target& target) {
  adapt::Adaptation made = begin_pq_plan(choice, target);
  if (!choice.message) return made;
  auto [grade, fault] = make_grade(choice.message->get<Data>().blocks, target.display(),
                                   choice.mastering_peak(), target.size);
  if (fault) made.fault = "st2094-10: " + *fault;
  made.plan.grade = std::move(grade);
  return made;
}

}  // namespace

constexpr adapt::Reception reception{.rank = 30, .make_plan = make_plan};

}  // namespace hdrcast::st2094_10
