// From an SL-HDR1 message to the tables and constants of its reconstruction.
#pragma once

#include "core/formats/slhdr/syntax.h"
#include "core/formats/slhdr/tuning.h"
#include "core/plan/plan.h"

namespace hdrcast::slhdr {

inline constexpr double lowest_hdr_peak = 150;
inline constexpr double assumed_hdr_peak = 1000;  // F.3

// hdrDisplayMaxLuminance, eq. A.9 and A.51: the nearest multiple of 50 cd/m², at most 10 000.
double rounded_peak(double nits);
bool is_hdr(const std::optional<metadata::MasteringDisplay>& display);

// The peak that a picture is rebuilt at. That is `hdr_peak` if `display_peak` is 0 or the message
// has tables, which E.2 cannot adapt; otherwise `display_peak`, kept within the limits of E.5.
double output_peak(const Info& info, double hdr_peak, double display_peak);

// Clause 7.2.3, with E.2 and E.4 if `output_peak` differs from `hdr_peak`, which must be 150 or
// more.
plan::Reconstruction make_reconstruction(const Info& info, double hdr_peak, double output_peak,
                                         const Tuning& tuning = {});

// The same curves in table mode, each as 65 evenly spaced pivots.
Info in_table_mode(Info info, double hdr_peak);

// The message with tables that show its SDR picture as a BT.1886 display of the mastering peak
// would. Parameters cannot say that, since E.2 takes their white up with the display's peak.
Info with_direct_mapping(Info info);

// Annex F: the message to use when the real one is lost.
Info recovery_message(ColourSpace sdr_space, double hdr_peak);

}  // namespace hdrcast::slhdr
