#include "cli/editing/plan.h"

namespace hdrcast::editing {

static_assert(metadata::max_payload_size < 0xFFFF, "Sizes are kept in two bytes");
static_assert(metadata::all_formats.size() <= 8, "The formats to strip are kept in one byte");

Plan::Plan() : file_(std::filesystem::temp_directory_path() / "hdrcast-plan") {}

void Plan::write_number(std::size_t number) {
  file_.write(
      std::array{static_cast<std::uint8_t>(number >> 8), static_cast<std::uint8_t>(number)});
}

void Plan::append(const codecs::SeiChanges& changes) {
  write_number(changes.strip.to_ulong() << 8 | changes.put.size());
  for (const metadata::SeiMessage& message : changes.put) {
    write_number(message.payload.size());
    file_.write(message.payload);
  }
}

Plan::Cursor Plan::start() {
  file_.flush();
  return Cursor(file_.working_path());
}

std::size_t Plan::Cursor::read_number() {
  std::array<std::uint8_t, 2> bytes{};
  file_.read(offset_, bytes);
  offset_ += bytes.size();
  return std::size_t{bytes[0]} << 8 | bytes[1];
}

codecs::SeiChanges Plan::Cursor::next() {
  if (offset_ == file_.size()) throw cli::InputError("The input grew while it was being read");
  const std::size_t head = read_number();
  codecs::SeiChanges changes{.strip = head >> 8};
  for (std::size_t left = head & 0xFF; left > 0; --left) {
    const std::size_t size = read_number();
    changes.put.push_back({metadata::SeiType::registered_user_data, file_.read(offset_, size)});
    offset_ += size;
  }
  return changes;
}

}  // namespace hdrcast::editing
