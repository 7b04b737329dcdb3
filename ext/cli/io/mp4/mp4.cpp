#include "cli/io/containers.h"
#include "cli/io/mp4/file_rewriter.h"
#include "cli/io/mp4/track_reader.h"
#include "containers/mp4/movie.h"

namespace hdrcast::io {
namespace {

bool recognises(ByteView start) {
  const auto box = mp4::read_header(start, 0);
  return box && mp4::may_start_file(box->type);
}

std::unique_ptr<Reader> open_file(const Input& input) {
  auto reader = std::make_unique<mp4_file::TrackReader>(mp4_file::Part{input.location},
                                                        std::nullopt, input.track);
  reader->refuse_encrypted_samples();
  return reader;
}

}  // namespace

const ContainerKind mp4_kind{recognises, open_file, mp4_file::rewrite_file};

}  // namespace hdrcast::io
