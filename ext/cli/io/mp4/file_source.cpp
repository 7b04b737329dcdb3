#include "cli/io/mp4/file_source.h"

#include <algorithm>

namespace hdrcast::io::mp4_file {

void FileSource::fetch(std::uint64_t offset, std::span<std::uint8_t> into) const {
  constexpr std::uint64_t block_size = 8192;
  if (into.size() > block_size / 2) {
    file_.read(offset, into);
    return;
  }
  if (offset < block_at_ || offset + into.size() > block_at_ + block_.size()) {
    block_ = file_.read(offset, std::min(block_size, end() - offset));
    block_at_ = offset;
  }
  std::ranges::copy(ByteView(block_).subspan(offset - block_at_, into.size()), into.begin());
}

}  // namespace hdrcast::io::mp4_file
