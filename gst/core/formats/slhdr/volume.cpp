#include "core/formats/slhdr/volume.h"

#include <utility>

namespace hdrcast::slhdr {

using metadata::MasteringDisplay;

const std::optional<MasteringDisplay>& OutputVolume::follow(const Choice& choice,
                                                            double display_peak) {
  const bool plain = choice.method == Choice::Method::plain_sdr;
  std::optional<MasteringDisplay> current;
  if (!plain || display_peak > 0) {
    current = choice.mastering.value_or(MasteringDisplay::bt2020(0, 0))
                  .with_peak(plain ? display_peak : choice.output_peak);
  }

  const bool new_display = std::exchange(display_peak_, display_peak) != display_peak;
  if (new_display) last_message_.reset();
  const bool new_master = choice.message && last_message_ && last_message_ != current;
  const bool exceeded = !plain && announced_ && choice.output_peak > announced_->peak_nits() + 0.5;
  if (choice.message) last_message_ = current;
  if (new_display || new_master || exceeded) announced_ = current;
  return announced_;
}

}  // namespace hdrcast::slhdr
