// What each container supplies. Other code goes through reader.h and rewrite.h.
#pragma once

#include "cli/errors.h"
#include "cli/io/rewrite.h"

namespace hdrcast::io {

struct ContainerKind {
  Container container;
  const char* name;  // For people.
  const char* key;   // For JSON.
  // Looks at the first 64 KiB, or at all of a shorter file.
  bool (*recognises)(ByteView start);
  std::unique_ptr<Reader> (*open)(const Input& input);
  // To the same container. The caller commits the output.
  void (*rewrite)(const Input& input, const Rewrite& rewrite, files::OutputFile& output);
  // Numbers that such a rewrite keeps, which are quick to read. Null if it counts as it goes.
  std::vector<std::uint64_t> (*census)(const Input& input) = nullptr;
};

template <class ItsReader>
std::unique_ptr<Reader> open_as(const Input& input) {
  return std::make_unique<ItsReader>(input);
}

extern const ContainerKind elementary_kind, ivf_kind, transport_stream_kind, mp4_kind,
    matroska_kind;

}  // namespace hdrcast::io
