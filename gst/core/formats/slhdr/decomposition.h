// From an SL-HDR1 message to the decomposition that it undoes: TS 103 433-1 C.1.3.
#pragma once

#include "core/plan/plan.h"

namespace hdrcast::slhdr {

// It inverts the receiver's own tables and matrix, so that whatever the message has rounded
// cancels. The k coefficients must be 0.
plan::Decomposition invert(const plan::Reconstruction& receiver);

}  // namespace hdrcast::slhdr
