#include "cli/editing/plan.h"

#include <bit>

namespace hdrcast::editing {
namespace {

// Only this process reads the file, so values go in as they lie in memory.
template <class Plain>
using Image = std::array<std::uint8_t, sizeof(Plain)>;

template <class Plain>
void write(files::OutputFile& file, const Plain& value) {
  file.write(std::bit_cast<Image<Plain>>(value));
}

}  // namespace

Plan::Plan() : file_(std::filesystem::temp_directory_path() / "hdrcast-plan") {}

void Plan::append(const codecs::SeiChanges& changes) {
  write(file_, changes.strip);
  write(file_, changes.put.size());
  for (const metadata::SeiMessage& message : changes.put) {
    write(file_, message.payload.size());
    file_.write(message.payload);
  }
}

Plan::Cursor Plan::start() {
  file_.flush();
  return Cursor(file_.working_path());
}

template <class Plain>
Plain Plan::Cursor::read() {
  Image<Plain> image{};
  file_.read(std::exchange(offset_, offset_ + image.size()), image);
  return std::bit_cast<Plain>(image);
}

codecs::SeiChanges Plan::Cursor::next() {
  if (offset_ == file_.size()) throw cli::InputError("The input changed while it was being read");
  codecs::SeiChanges changes{.strip = read<metadata::FormatSet>()};
  for (auto left = read<std::size_t>(); left > 0; --left) {
    const auto size = read<std::size_t>();
    changes.put.push_back({metadata::SeiType::registered_user_data, file_.read(offset_, size)});
    offset_ += size;
  }
  return changes;
}

}  // namespace hdrcast::editing
