// Runs a Workshop on a thread of its own, so that the stream never waits for it.
#pragma once

#include "elements/hdr_ts_relay/recipe.h"

namespace hdrcast::elements::ts_relay {

std::unique_ptr<ts::relay::Worker> make_threaded_worker(const Recipe& recipe);

}  // namespace hdrcast::elements::ts_relay
