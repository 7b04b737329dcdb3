// Times hdr-tsmux-desc on one thread, and watches its memory over gigabytes.
//
// Rates are per second of CPU time. Exits with 1 if a target is missed.
#include <malloc.h>

#include <algorithm>
#include <ctime>
#include <iomanip>
#include <iostream>

#include "support/messages.h"
#include "support/transport.h"

namespace hdrcast::bench {
namespace {

using namespace test;

constexpr double target_gbps = 2;
constexpr double most_growth_mib = 8;
constexpr std::size_t bytes_per_round = 400'000'000;
constexpr int rounds = 5;

struct Job {
  const char* name;
  int programmes;
  std::size_t picture_size;
  std::size_t packets_per_buffer;
};

// With HDR Vivid on every picture, and an SDT and an EIT to rewrite.
Bytes make_stream(const Job& job) {
  constexpr int frames = 96;
  CodedClip clip({.frames = frames, .open_gop = false, .colorimetry = "bt2100-pq"});
  Random random(1);
  for (int frame = 0; frame < frames; ++frame) {
    clip.add_t35(frame, vivid::write(vivid_with_curve()));
    // Slice data is as good as random.
    Bytes& bytes = clip.pictures[frame].bytes;
    while (bytes.size() < job.picture_size) bytes.push_back(pick(random, 1, 255));
  }
  Schedule schedule{.packets_per_picture = job.programmes * (job.picture_size / 170 + 10)};
  schedule.tables[pat_pid] = {pat(job.programmes)};
  std::map<int, Bytes> services;
  for (int n = 1; n <= job.programmes; ++n) {
    schedule.tables[pmt_pid(n)] = {pmt(n)};
    schedule.tables[eit_pid].push_back(eit(n, filler(300), {}));
    services[n] = filler(30);
  }
  schedule.tables[sdt_pid] = {sdt(services)};
  return multiplex(std::vector(job.programmes, clip), schedule).bytes();
}

// What the allocator has handed out and not got back.
double heap_mib() {
  const auto heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd) / (1 << 20);
}

// In Gb/s. The stream is looped, and the making of its buffers counts too.
double time_round(const Harness& harness, ByteView stream, std::size_t buffer_size) {
  std::size_t pushed = 0;
  const std::clock_t start = std::clock();
  for (; pushed < bytes_per_round; pushed += stream.size()) {
    for (std::size_t at = 0; at < stream.size(); at += buffer_size) {
      const std::size_t size = std::min(buffer_size, stream.size() - at);
      if (gst_harness_push(harness.get(), gst_buffer_new_memdup(&stream[at], size)) !=
          GST_FLOW_OK) {
        throw std::runtime_error("the element refused a buffer");
      }
    }
  }
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  return 8e-9 * static_cast<double>(pushed) / seconds;
}

// Prints a row, and says whether it meets the targets.
bool run(const Job& job) {
  const Bytes stream = make_stream(job);
  const Harness harness("hdr-tsmux-desc", transport_caps);
  // What GStreamer itself costs with buffers of this size.
  const Harness identity("identity", transport_caps);
  for (const Harness* each : {&harness, &identity}) {
    gst_harness_set_live(each->get(), FALSE);
    gst_harness_set_drop_buffers(each->get(), TRUE);
  }
  const double before = heap_mib();
  double growth = 0;
  double best = 0;
  double ceiling = 0;
  for (int round = 0; round < rounds; ++round) {
    best = std::max(best, time_round(harness, stream, job.packets_per_buffer * packet_size));
    ceiling = std::max(ceiling, time_round(identity, stream, job.packets_per_buffer * packet_size));
    growth = std::max(growth, heap_mib() - before);
  }
  if (stat(harness.element(), "sections-rewritten") == 0)
    throw std::runtime_error("no table was rewritten");
  const bool met = best >= target_gbps && growth <= most_growth_mib;
  std::cout << "| " << job.name << " | " << job.packets_per_buffer * packet_size << " | " << best
            << " | " << ceiling << " | " << growth << " | " << (met ? "met" : "MISSED") << " |\n";
  return met;
}

}  // namespace
}  // namespace hdrcast::bench

int main() try {
  using hdrcast::bench::Job;
  std::cout << "| Stream | Buffer, bytes | Gb/s | identity, Gb/s | Heap after 2 GB, MiB | 2 Gb/s, "
               "8 MiB |\n|---|--:|--:|--:|--:|---|\n"
            << std::fixed << std::setprecision(1);
  bool met = true;
  for (const Job& job : {Job{"One programme of 20 Mb/s", 1, 100'000, 1},
                         Job{"One programme of 20 Mb/s", 1, 100'000, 7},
                         Job{"One programme of 20 Mb/s", 1, 100'000, 348},
                         Job{"Ten programmes of 3 Mb/s", 10, 15'000, 7}}) {
    met = hdrcast::bench::run(job) && met;
  }
  return met ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "bench: " << error.what() << "\n";
  return 2;
}
