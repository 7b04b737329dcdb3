// What each container supplies. Other code goes through reader.h and rewrite.h.
#pragma once

#include "cli/errors.h"
#include "cli/io/rewrite.h"

namespace hdrcast::io {

struct ContainerKind {
  // Looks at the first 64 KiB, or at all of a shorter file.
  bool (*recognises)(ByteView start);
  std::unique_ptr<Reader> (*open)(const Input& input);
  // To the same container. The caller commits the output.
  void (*rewrite)(const Input& input, const Rewrite& rewrite, files::OutputFile& output);
};

extern const ContainerKind elementary_kind;
extern const ContainerKind transport_stream_kind;
extern const ContainerKind mp4_kind;
extern const ContainerKind matroska_kind;

const ContainerKind& kind_of(Container container);

}  // namespace hdrcast::io
