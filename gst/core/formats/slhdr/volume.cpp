#include "core/formats/slhdr/volume.h"

#include <utility>

#include "core/formats/slhdr/tables.h"

namespace hdrcast::slhdr {

using metadata::MasteringDisplay;

const std::optional<MasteringDisplay>& OutputVolume::follow(const adapt::Choice& choice,
                                                            double display_peak) {
  const bool plain = choice.method == adapt::Choice::Method::plain;
  const double peak = plain ? display_peak : peaks_of(choice, display_peak).output;
  std::optional<MasteringDisplay> current;
  if (peak > 0) {
    const bool known = !plain && is_hdr(choice.stated.mastering);
    current =
        (known ? choice.stated.mastering.value() : MasteringDisplay::bt2020(0, 0)).with_peak(peak);
  }

  const bool new_display = std::exchange(display_peak_, display_peak) != display_peak;
  if (new_display) last_message_.reset();
  const bool new_master = choice.message && last_message_ && last_message_ != current;
  const bool exceeded = !plain && announced_ && peak > announced_->peak_nits() + 0.5;
  if (choice.message) last_message_ = current;
  if (new_display || new_master || exceeded) announced_ = current;
  return announced_;
}

}  // namespace hdrcast::slhdr
