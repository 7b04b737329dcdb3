// Times one job's shader on 1080p P010, as ours or as libplacebo's. gl_bench.py runs it.
//
//   bench_gl hdrcast|libplacebo FORMAT|none sdr|pq|hlg sdr|pq FRAMES
//
// It prints the processor's milliseconds for a frame, and for ours those that new metadata costs.
#include <libplacebo/opengl.h>
#include <libplacebo/renderer.h>

#include <cstdio>
#include <ctime>

#include "bench/messages.h"
#include "core/adapt/adapter.h"
#include "support/gpu.h"
#include "support/image.h"

namespace hdrcast::bench {
namespace {

using colour::Transfer;

constexpr int width = 1920;
constexpr int height = 1080;
constexpr double mastering_peak = 4000;
constexpr double display_peak = 600;

struct Job {
  MessageMaker message;
  Transfer from;
  Transfer to;
  int frames;

  [[nodiscard]] int depth() const { return to == Transfer::sdr ? 8 : 10; }
};

// The median over the calls, after one that warms up.
double milliseconds(clockid_t clock, int calls, const auto& work) {
  std::vector<double> times;
  for (int call = 0; call <= calls; ++call) {
    timespec before{};
    timespec after{};
    clock_gettime(clock, &before);
    work(call);
    clock_gettime(clock, &after);
    times.push_back(1e3 * static_cast<double>(after.tv_sec - before.tv_sec) +
                    1e-6 * static_cast<double>(after.tv_nsec - before.tv_nsec));
  }
  std::sort(times.begin() + 1, times.end());
  return times[(calls + 1) / 2];
}

void time_ours(test::Gpu& gpu, const Job& job, const pixel::SourceFrame& frame) {
  const bool sdr = job.to == Transfer::sdr;
  const colour::Signal output{.transfer = job.to,
                              .primaries = sdr ? colour::bt709 : colour::bt2020,
                              .full_range = true,
                              .depth = job.depth(),
                              .model = colour::Model::rgb};
  adapt::Adapter adapter;
  const auto take_metadata = [&](int number) {
    metadata::PictureMetadata picture;
    picture.mastering = metadata::MasteringDisplay::bt2020(mastering_peak, 0.005);
    if (job.message) picture.add(metadata::read_message(job.message(number)));
    adapter.follow(picture, {job.from}, {});
    adapter.aim({{job.from}, output, {display_peak}, {width, height}});
    gpu.renderer().use(glsl::make_shader(adapter.make_plan().plan, frame, {.dither = true}));
  };
  const double update = milliseconds(CLOCK_THREAD_CPUTIME_ID, 200, take_metadata);
  const std::vector<guint> planes = gpu.upload(frame);
  const gl::Renderer::Target target = gpu.new_target(width, height, job.depth());
  const double render = milliseconds(CLOCK_PROCESS_CPUTIME_ID, job.frames, [&](int) {
    gpu.renderer().render(planes, target, {});
    gpu.calls().Finish();
  });
  std::printf("%.1f %.3f\n", render, update);
}

// With its fast settings and its default tone mapping.
void time_libplacebo(test::Gpu& gpu, const Job& job, const pixel::SourceFrame& frame) {
  const pl_opengl_params context{.allow_software = true};
  const pl_log_params errors{.log_cb = pl_log_simple, .log_priv = stderr, .log_level = PL_LOG_ERR};
  pl_log log = pl_log_create(PL_API_VER, &errors);
  pl_opengl opengl = pl_opengl_create(log, &context);
  if (!opengl) throw std::runtime_error("libplacebo does not take the context");
  const auto plane_of = [&](guint texture, int shift, int format, int components, int first) {
    const pl_opengl_wrap_params wrap{.texture = texture,
                                     .width = width >> shift,
                                     .height = height >> shift,
                                     .target = GL_TEXTURE_2D,
                                     .iformat = format};
    return pl_plane{.texture = pl_opengl_wrap(opengl->gpu, &wrap),
                    .components = components,
                    .component_mapping = {first, first + 1, first + 2}};
  };
  const std::vector<guint> planes = gpu.upload(frame);
  const bool hlg = job.from == Transfer::hlg;
  pl_frame source{
      .num_planes = 2,
      .planes = {plane_of(planes[0], 0, GL_R16, 1, 0), plane_of(planes[1], 1, GL_RG16, 2, 1)},
      .repr = {.sys = PL_COLOR_SYSTEM_BT_2020_NC,
               .levels = PL_COLOR_LEVELS_LIMITED,
               .bits = {16, 10, 6}},
      .color = hlg ? pl_color_space_bt2020_hlg : pl_color_space_hdr10};
  if (!hlg) source.color.hdr.max_luma = mastering_peak;
  pl_frame_set_chroma_location(&source, PL_CHROMA_LEFT);
  const bool sdr = job.to == Transfer::sdr;
  // This version cannot write RGB10_A2, and the format hardly changes the time.
  const gl::Renderer::Target written = gpu.new_target(width, height, 8);
  pl_frame target{.num_planes = 1,
                  .planes = {plane_of(written.texture, 0, GL_RGBA8, 3, 0)},
                  .repr = pl_color_repr_rgb,
                  .color = sdr ? pl_color_space_bt709 : pl_color_space_hdr10};
  if (!sdr) target.color.hdr.max_luma = display_peak;
  pl_renderer renderer = pl_renderer_create(log, opengl->gpu);
  const double render = milliseconds(CLOCK_PROCESS_CPUTIME_ID, job.frames, [&](int) {
    if (!pl_render_image(renderer, &source, &target, &pl_render_fast_params)) {
      throw std::runtime_error("libplacebo cannot render");
    }
    pl_gpu_finish(opengl->gpu);
  });
  const std::vector<std::uint32_t> words = gpu.download(written);
  if (std::ranges::min(words) == std::ranges::max(words))
    throw std::runtime_error("libplacebo's picture is blank");
  std::printf("%.1f\n", render);
}

Transfer transfer_named(const std::string& name) {
  if (name == "sdr") return Transfer::sdr;
  return name == "pq" ? Transfer::pq : Transfer::hlg;
}

void run(const std::vector<std::string>& words) {
  const Job job{words.at(2) == "none" ? nullptr : message_maker(words[2]),
                transfer_named(words.at(3)), transfer_named(words.at(4)), std::stoi(words.at(5))};
  test::Random random(1);
  test::Image picture(pixel::Layout::p010, width, height, 0);
  picture.randomise(random);
  test::Gpu gpu(GST_GL_API_OPENGL3);
  gpu.run(
      [&] { (words[1] == "hdrcast" ? time_ours : time_libplacebo)(gpu, job, picture.source()); });
}

}  // namespace
}  // namespace hdrcast::bench

int main(int count, char** words) try {
  hdrcast::bench::run({words, words + count});
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
