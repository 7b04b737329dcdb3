#include <algorithm>

#include "cli/io/containers.h"

namespace hdrcast::io {
namespace {

// From the strongest signature to the weakest.
constexpr std::array kinds{&matroska_kind, &mp4_kind, &transport_stream_kind, &ivf_kind,
                           &elementary_kind};

const ContainerKind& kind_of(Container container) {
  return **std::ranges::find(kinds, container, &ContainerKind::container);
}

}  // namespace

const char* name_of(Container container) { return kind_of(container).name; }
const char* key_of(Container container) { return kind_of(container).key; }

bool Input::is_live() const {
  return std::ranges::any_of(std::array{"udp://", "rtp://", "srt://"},
                             [&](const char* scheme) { return location.starts_with(scheme); });
}

const files::InputFile& Input::file() const {
  const std::scoped_lock lock(opened->mutex);
  return opened->file ? *opened->file : opened->file.emplace(location);
}

const ContainerKind& Input::kind() const {
  if (is_live()) return transport_stream_kind;
  const std::scoped_lock lock(opened->mutex);
  if (opened->kind) return *opened->kind;
  const Bytes start = file().start();
  if (start.empty()) throw cli::InputError(location + " is empty");
  for (const ContainerKind* kind : kinds) {
    if (kind->recognises(start)) return *(opened->kind = kind);
  }
  throw cli::InputError(location + " is not an elementary stream, nor a TS, MP4 or Matroska file");
}

Container container_of(const Input& input) { return input.kind().container; }

std::unique_ptr<Reader> open(const Input& input) { return input.kind().open(input); }

}  // namespace hdrcast::io
