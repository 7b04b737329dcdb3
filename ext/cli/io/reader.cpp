#include <algorithm>

#include "cli/io/containers.h"

namespace hdrcast::io {
namespace {

struct Entry {
  const char* name;
  const char* key;
  const ContainerKind* kind;
};

// In the order of Container, which is also from the weakest signature to the strongest.
constexpr std::array<Entry, 4> entries{{{"elementary stream", "elementary", &elementary_kind},
                                        {"transport stream", "ts", &transport_stream_kind},
                                        {"MP4", "mp4", &mp4_kind},
                                        {"Matroska", "matroska", &matroska_kind}}};

const Entry& entry_of(Container container) { return entries[static_cast<std::size_t>(container)]; }

}  // namespace

const char* name_of(Container container) { return entry_of(container).name; }
const char* key_of(Container container) { return entry_of(container).key; }
const ContainerKind& kind_of(Container container) { return *entry_of(container).kind; }

bool Input::is_live() const {
  return std::ranges::any_of(std::array{"udp://", "rtp://", "srt://"},
                             [&](const char* scheme) { return location.starts_with(scheme); });
}

Container container_of(const Input& input) {
  if (input.is_live()) return Container::transport_stream;
  const files::InputFile file(input.location);
  if (file.size() == 0) throw cli::InputError(input.location + " is empty");
  const Bytes start = file.read(0, std::min<std::uint64_t>(file.size(), 1 << 16));
  for (std::size_t index = entries.size(); index-- > 0;) {
    if (entries[index].kind->recognises(start)) return static_cast<Container>(index);
  }
  throw cli::InputError(input.location +
                        " is not an elementary stream, nor a TS, MP4 or Matroska file");
}

std::unique_ptr<Reader> open(const Input& input) {
  return kind_of(container_of(input)).open(input);
}

}  // namespace hdrcast::io
