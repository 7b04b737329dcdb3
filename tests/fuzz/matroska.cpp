// Matroska and WebM files, for the command and as hdr-matroska-src seeks in them.
#include "fuzz/file_jobs.h"
#include "matroska/frame_reader.h"

namespace hdrcast::fuzz {
namespace {

void seek_about(const std::string& path) {
  matroska::Document document(files::InputFile(path), 0);
  matroska::start_time(document);
  matroska::FrameReader frames(document);
  for (const int milliseconds : {130, 1'000'000, 0}) {
    frames.seek(std::chrono::milliseconds(milliseconds));
    while (frames.next()) {
    }
  }
}

bool run_matroska(ByteView input, unsigned job) {
  if (job != job_count - 1) return run_file_job(io::Container::matroska, input, job);
  return accepted<files::InputError>([&] { seek_about(scratch_file("input", input)); });
}

}  // namespace

const Target matroska_target{"matroska", run_matroska};

}  // namespace hdrcast::fuzz
