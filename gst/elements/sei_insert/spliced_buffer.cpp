#include "elements/sei_insert/spliced_buffer.h"

namespace hdrcast::elements::sei_insert {
namespace {

// A shorter run is cheaper to copy than to share.
constexpr std::size_t shortest_shared_run = 4096;

}  // namespace

common::Ptr<GstBuffer> spliced(GstBuffer* buffer, ByteView bytes,
                               std::span<const codecs::Splice> splices) {
  auto result = common::own(gst_buffer_new());
  gst_buffer_copy_into(result.get(), buffer, GST_BUFFER_COPY_METADATA, 0, -1);

  // A buffer with too many parts merges them, again and again.
  const bool can_share = 2 * splices.size() < gst_buffer_get_max_memory();
  Bytes gathered;
  const auto flush = [&] {
    if (gathered.empty()) return;
    GstMemory* memory = gst_allocator_alloc(nullptr, gathered.size(), nullptr);
    const gsize offset = gst_buffer_get_size(result.get());
    gst_buffer_append_memory(result.get(), memory);
    gst_buffer_fill(result.get(), offset, gathered.data(), gathered.size());
    gathered.clear();
  };
  const auto keep = [&](std::size_t from, std::size_t to) {
    const ByteView run = bytes.subspan(from, to - from);
    if (!can_share || run.size() < shortest_shared_run) {
      gathered.insert(gathered.end(), run.begin(), run.end());
    } else {
      flush();
      gst_buffer_copy_into(result.get(), buffer, GST_BUFFER_COPY_MEMORY, from, run.size());
    }
  };

  std::size_t done = 0;
  for (const codecs::Splice& splice : splices) {
    keep(done, splice.replaced.offset);
    gathered.insert(gathered.end(), splice.bytes.begin(), splice.bytes.end());
    done = splice.replaced.end();
  }
  keep(done, bytes.size());
  flush();
  return result;
}

}  // namespace hdrcast::elements::sei_insert
