#include "core/analysis/stated_light.h"

#include "core/analysis/histogram.h"
#include "core/review/examiner.h"

namespace hdrcast::analysis {

double nits_of_code(int code) { return colour::nits_from_pq(Histogram::level_of(code)); }

Light light_of(const metadata::Message& message,
               const std::optional<metadata::MasteringDisplay>& mastering) {
  if (!message.fields.has_value()) return {};
  return review::examiner_of(message.kind.format).light(message, mastering);
}

}  // namespace hdrcast::analysis
