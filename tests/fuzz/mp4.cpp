// MP4 files, for the command and as they pass through hdr-mp4-desc.
#include "containers/mp4/entry_codecs.h"
#include "containers/mp4/stream_rewriter.h"
#include "fuzz/file_jobs.h"

namespace hdrcast::fuzz {
namespace {

class Account final : public mp4::Outlet {
 public:
  explicit Account(bool seekable) : seekable_(seekable) {}
  void pass(std::uint64_t size) override {
    require(size <= owed, "only bytes that came in go out");
    owed -= size;
  }
  void replace(std::uint64_t size, ByteView /*bytes*/) override { pass(size); }
  void seek(std::uint64_t /*offset*/) override {}
  [[nodiscard]] bool can_seek() const override { return seekable_; }
  void report(const mp4::Probe::Sampled& /*findings*/) override {}
  void warn(const std::string& /*text*/) override {}

  std::uint64_t owed = 0;

 private:
  bool seekable_;
};

// A muxer that can seek goes back to the header of the mdat box before it writes what follows.
void stream(ByteView file, bool seekable, metadata::FormatSet given) {
  Account account(seekable);
  mp4::StreamRewriter rewriter(mp4::make_sample_reader, given, file.size() % 3 == 0 ? 64 : 1 << 16,
                               account);
  const auto push = [&](ByteView bytes) {
    while (!bytes.empty()) {
      const ByteView piece = take(bytes, 5 + file.size() % 300);
      account.owed += piece.size();
      rewriter.push(piece);
    }
  };
  const mp4::MemorySource source(file);
  std::uint64_t done = 0;
  while (const auto box = seekable ? mp4::box_at(source, done, file.size()) : std::nullopt) {
    push(file.subspan(done, box->size));
    if (mp4::name_of(box->type) == "mdat") {
      rewriter.seek(done);
      push(file.subspan(done, box->header_size));
      rewriter.seek(box->end());
    }
    done = box->end();
  }
  push(file.subspan(done));
  rewriter.finish();
  require(account.owed == 0, "every byte is passed or replaced");
}

bool run_mp4(ByteView input, unsigned job) {
  if (job < file_job_count) return run_file_job(io::Container::mp4, input, job);
  return accepted<mp4::Error>(
      [&] { stream(input, job == file_job_count, job == job_count - 1 ? 0b1001 : 0); });
}

}  // namespace

const Target mp4_target{"mp4", run_mp4};

}  // namespace hdrcast::fuzz
