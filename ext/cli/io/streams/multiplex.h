// read_services() for a transport stream.
#pragma once

#include "cli/io/services.h"

namespace hdrcast::io {

void read_multiplex(const Input& input, LiveSource* live, const ServiceOutlets& outlets);

}  // namespace hdrcast::io
