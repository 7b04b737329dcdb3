// Signals, messages and plans, in words for the debug log.
#pragma once

#include "core/adapt/reception.h"

namespace hdrcast::common {

std::string log_text(const colour::Signal& signal);
// Its format and its bytes. It may be null.
std::string log_text(const metadata::MessagePtr& message);
std::string log_text(const adapt::Choice& choice);
// Its two signals, and the stages between them.
std::string log_text(const plan::Plan& plan);

}  // namespace hdrcast::common
