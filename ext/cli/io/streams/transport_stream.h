// Transport streams, from files and from the network.
#pragma once

#include "cli/io/containers.h"

namespace hdrcast::io {

// Small enough to stay in the cache on its way through.
inline constexpr std::size_t ts_chunk_size = 1 << 16;

void rewrite_transport_stream(const Input& input, const Rewrite& rewrite,
                              files::OutputFile& output);

}  // namespace hdrcast::io
