// Times what a box with a GPU does for each frame: a new payload in, and the shader's tables out.
#include <hdrcast/hdrcast.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <functional>
#include <utility>

#include "support/messages.h"
#include "support/st2094.h"

namespace hdrcast::bench {
namespace {

constexpr double target_milliseconds = 0.5;
constexpr int frames = 400;
constexpr std::size_t lut_size = 33;

constexpr HdrcastSignal sdr{9, 14, 9, 0, 10};
constexpr HdrcastSignal bt709{1, 1, 1, 0, 10};
constexpr HdrcastSignal pq{9, 16, 9, 0, 10};
constexpr HdrcastSignal hlg{9, 18, 9, 0, 10};

struct TableJob {
  const char* name;
  HdrcastSignal input;
  HdrcastDisplay display;
  std::function<Bytes(int)> payload;  // Neighbouring frames differ, so no plan is used twice.
  bool lut = false;
};

Bytes slhdr_payload(int frame) {
  auto info = test::slhdr_info(100 + frame % 50);
  info.parameters.tone_mapping_output_fine_tuning = {{64, 60}, {128, 130}, {192, 200}};
  return slhdr::write(info);
}

Bytes vivid_payload(int frame) {
  auto metadata = test::vivid_with_curve();
  metadata.average_maxrgb_pq += frame % 50;
  return vivid::write(metadata);
}

Bytes hdr10plus_payload(int frame) {
  const hdr10plus::ToneCurve curve{200, 500, {300, 500, 650, 760, 840, 900, 945, 975, 1000}};
  return write(test::hdr10plus_scene(1000 + frame % 50, 400, curve));
}

Bytes st2094_10_payload(int frame) {
  st2094_10::Data data;
  data.blocks = {st2094_10::ContentRange{7, 3079, 1500 + frame % 50}};
  return write(data);
}

void check(HdrcastStatus status) {
  if (status != HDRCAST_OK) throw std::runtime_error(hdrcast_last_error());
}

// Of this thread's processor time, which other programs do not add to.
double milliseconds_now() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) * 1e3 + static_cast<double>(now.tv_nsec) / 1e6;
}

// Sorted.
std::vector<double> time_frames(const TableJob& job) {
  HdrcastReceiver* receiver = nullptr;
  check(hdrcast_receiver_new(&job.display, &receiver));
  std::vector<std::uint16_t> lut(3 * lut_size * lut_size * lut_size);
  std::vector<double> times;
  std::uint64_t last_id = 0;
  for (int frame = 0; frame < frames; ++frame) {
    const Bytes payload = job.payload(frame);
    const double start = milliseconds_now();
    HdrcastMessage* message = nullptr;
    check(hdrcast_message_read(payload.data(), payload.size(), nullptr, &message));
    const HdrcastPicture picture{job.input, 3840, 2160, {}, &message, 1, 20'000'000};
    HdrcastPlan* plan = nullptr;
    check(hdrcast_receiver_next(receiver, &picture, &plan));
    HdrcastTables tables;
    check(job.lut ? hdrcast_plan_get_lut3d(plan, lut_size, lut.data())
                  : hdrcast_plan_get_tables(plan, &tables));
    const std::uint64_t id = hdrcast_plan_get_id(plan);
    hdrcast_plan_free(plan);
    hdrcast_message_free(message);
    times.push_back(milliseconds_now() - start);
    if (std::exchange(last_id, id) == id) throw std::runtime_error("No new tables were built");
  }
  hdrcast_receiver_free(receiver);
  std::ranges::sort(times);
  return times;
}

bool time_tables() {
  const std::vector<TableJob> jobs{
      {"SL-HDR1, as mastered", sdr, {pq, 1000}, slhdr_payload},
      {"SL-HDR1 for 600 cd/m²", sdr, {pq, 600}, slhdr_payload},
      {"HDR Vivid for 600 cd/m²", pq, {pq, 600}, vivid_payload},
      {"HDR Vivid for SDR", pq, {bt709}, vivid_payload},
      {"HDR Vivid on HLG", hlg, {pq, 600}, vivid_payload},
      {"HDR10+ for 600 cd/m²", pq, {pq, 600}, hdr10plus_payload},
      {"HDR Vivid as a 33³ table", pq, {pq, 600}, vivid_payload, true},
      {"ST 2094-10 as a 33³ table", pq, {pq, 600}, st2094_10_payload, true},
  };
  std::puts("| One frame's tables | Median, ms | 99th percentile | Target |\n|---|---|---|---|");
  bool met = true;
  for (const TableJob& job : jobs) {
    const std::vector<double> times = time_frames(job);
    const double median = times[frames / 2];
    const bool missed = !job.lut && median > target_milliseconds;
    std::printf("| %s | %.3f | %.3f | ", job.name, median, times[frames * 99 / 100]);
    if (!job.lut) std::printf("%g%s ", target_milliseconds, missed ? ", missed" : "");
    std::puts("|");
    met = met && !missed;
  }
  return met;
}

}  // namespace
}  // namespace hdrcast::bench

int main() try {
  return hdrcast::bench::time_tables() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
