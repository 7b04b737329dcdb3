#include "cli/grade/monitors.h"

#include <fmt/core.h>
#include <gst/app/app.h>

#include "cli/console.h"
#include "cli/errors.h"

namespace hdrcast::grade {
namespace {

guint64 pictures_through(GstElement* identity) {
  GstStructure* stats = nullptr;
  g_object_get(identity, "stats", &stats, nullptr);
  return g_value_get_uint64(gst_structure_get_value(common::own(stats).get(), "num-buffers"));
}

}  // namespace

void Monitor::attempt(const auto& step) {
  try {
    step();
  } catch (const std::runtime_error& error) {
    throw cli::SetupError(fmt::format("The {} sink, which gets {}, has failed. {}", name_,
                                      colorimetry_, error.what()));
  }
}

Monitor::Monitor(std::string name, const std::string& sink, std::string colorimetry,
                 codecs::FrameRate rate)
    : name_(std::move(name)), colorimetry_(std::move(colorimetry)) {
  attempt([&] {
    // hdr-convert only finds a format that the sink takes.
    pipeline_
        .emplace(fmt::format(
            "appsrc name=monitor_in format=time max-bytes=0 max-buffers=1 leaky-type=downstream"
            " ! hdr-convert ! imagefreeze is-live=true allow-replace=true"
            " ! video/x-raw,colorimetry={},framerate={}/{} ! identity name=monitor_out ! {}",
            colorimetry_, rate.numerator, rate.denominator, sink))
        .play();
  });
}

void Monitor::show(GstSample* picture) {
  gst_app_src_push_sample(GST_APP_SRC(pipeline_.value().element("monitor_in")), picture);
}

void Monitor::require_start() {
  // A sink that takes longer tells of its failure through fault().
  constexpr int most_waits = 1500;
  const std::scoped_lock lock(mutex_);
  io::Pipeline& pipeline = pipeline_.value();
  // A live pipeline plays before it has negotiated. Only a second picture shows that one was taken.
  bool has_ended = false;
  for (int waits = 0; !has_ended && waits < most_waits; ++waits) {
    if (pictures_through(pipeline.element("monitor_out")) > 1) return;
    attempt([&] { has_ended = pipeline.poll(10 * GST_MSECOND); });
  }
}

std::optional<std::string> Monitor::fault() {
  const std::scoped_lock lock(mutex_);
  try {
    if (!fault_) attempt([&] { pipeline_.value().poll(); });
  } catch (const cli::SetupError& error) {
    cli::warn(error.what());
    fault_ = error.what();
  }
  return fault_;
}

Monitors::Monitors(const Sinks& sinks, const Clip& clip) {
  if (!sinks.source.empty()) {
    source.emplace("source", sinks.source, clip.is_hlg ? "bt2100-hlg" : "bt2100-pq",
                   clip.frame_rate);
  }
  if (!sinks.adapted.empty()) {
    adapted.emplace("adapted", sinks.adapted, "bt2100-pq", clip.frame_rate);
  }
}

void Monitors::require_start() {
  if (source) source->require_start();
  if (adapted) adapted->require_start();
}

std::optional<std::string> Monitors::fault() {
  const auto of_source = source ? source->fault() : std::nullopt;
  const auto of_adapted = adapted ? adapted->fault() : std::nullopt;
  return of_source ? of_source : of_adapted;
}

}  // namespace hdrcast::grade
