// T.35 payloads from our writers, for the seeds of several targets.
#pragma once

#include "core/metadata/message.h"

namespace hdrcast::fuzz {

// Plain and random ones, of every format and form.
std::vector<Bytes> sample_payloads();

// Null if the payload is refused, or is no dynamic metadata.
metadata::MessagePtr message_in(ByteView payload,
                                const std::optional<metadata::MasteringDisplay>& mastering = {});

}  // namespace hdrcast::fuzz
