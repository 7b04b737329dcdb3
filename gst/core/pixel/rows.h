// The fast back ends' way through a band: by the chroma sites, or else chroma up to 4:4:4, a
// kernel, and chroma down again.
#pragma once

#include "core/pixel/engine.h"
#include "core/pixel/job.h"
#include "core/pixel/row_memory.h"

namespace hdrcast::pixel {

// What render_rows() needs reserved. It allocates nothing itself.
std::size_t row_memory_for(const Job& job, const Engine& engine);

void render_rows(const Job& job, const Engine& engine, RowMemory& memory, Band band);

}  // namespace hdrcast::pixel
