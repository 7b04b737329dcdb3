// The scheme of sites.h in double precision, sample by sample. This defines it.
#pragma once

#include "core/pixel/job.h"

namespace hdrcast::pixel {

// See sites::is_mostly_detail().
bool is_mostly_detail_by_reference(const Job& job);

void render_reference_sites(const Job& job, Band band);

}  // namespace hdrcast::pixel
