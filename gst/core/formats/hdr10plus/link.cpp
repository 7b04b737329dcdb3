// HDR10+ on HDMI. The InfoFrame holds the first window, coarsely, in the layout of public drivers.
#include "core/formats/hdr10plus/syntax.h"
#include "core/formats/registry.h"
#include "core/link/packets.h"

namespace hdrcast::hdr10plus {
namespace {

link::VendorBlock read_block(std::uint8_t byte) {
  constexpr std::array<double, 15> peaks{200,  300,  400,  500,  600,  800,  1000, 1200,
                                         1500, 2000, 2500, 3000, 4000, 6000, 8000};
  link::VendorBlock block{byte & 3};
  if (const int index = byte >> 4; index > 0) block.peak = peaks[index - 1];
  return block;
}

// Each field of the HDR10+ InfoFrame is a field of the message in larger steps.
struct Fields {
  static constexpr std::array percentages{1, 5, 10, 25, 50, 75, 90, 95, 99};
  static constexpr int target_step = 32;
  static constexpr int light_step = 160;
  static constexpr int curve_step = 4;

  int application_version = 0;
  int targeted_maximum = 0;
  int average_maxrgb = 0;
  std::array<int, percentages.size()> distribution{};
  int anchor_count = 0;
  int knee_point_x = 0;
  int knee_point_y = 0;
  std::array<int, 9> anchors{};
  bool graphics_overlay = false;
  bool no_delay = true;

  // In version 1 the third value is a percentage of the pixels.
  [[nodiscard]] int distribution_step(std::size_t index) const {
    return index == 2 && application_version > 0 ? 1 : light_step;
  }

  void walk(syntax::Walker& w) {
    w.u("application_version", application_version, 2);
    w.u("targeted_system_display_maximum_luminance", targeted_maximum, 5);
    w.padding("reserved", 1);
    w.u("average_maxrgb", average_maxrgb, 8);
    w.u_each("distribution_values", distribution, 8);
    w.u("num_bezier_curve_anchors", anchor_count, 4, syntax::usable(0, std::ssize(anchors)));
    w.u("knee_point_x", knee_point_x, 10);
    w.u("knee_point_y", knee_point_y, 10);
    w.u_each("bezier_curve_anchors", anchors, 8);
    w.flag("graphics_overlay_flag", graphics_overlay);
    w.flag("no_delay_flag", no_delay);
  }
};

int in_steps(int value, int step, int bits) {
  return std::min((value + step / 2) / step, (1 << bits) - 1);
}

Bytes write_fields(const metadata::Message& message) {
  const auto& metadata = message.get<Metadata>();
  const Window& window = metadata.windows.front();
  Fields fields{.application_version = std::min(metadata.application_version, 3),
                .targeted_maximum = in_steps(metadata.targeted_system_display_maximum_luminance,
                                             Fields::target_step, 5),
                .average_maxrgb = in_steps(window.average_maxrgb, Fields::light_step, 8)};
  for (const auto [percentage, value] : window.distribution_maxrgb) {
    const std::size_t i =
        std::ranges::find(Fields::percentages, percentage) - Fields::percentages.begin();
    if (i < fields.distribution.size()) {
      fields.distribution[i] = in_steps(value, fields.distribution_step(i), 8);
    }
  }
  if (const auto& curve = window.tone_mapping) {
    fields.knee_point_x = in_steps(curve->knee_point_x, Fields::curve_step, 10);
    fields.knee_point_y = in_steps(curve->knee_point_y, Fields::curve_step, 10);
    fields.anchor_count = std::min(curve->bezier_curve_anchors.size(), fields.anchors.size());
    for (int i = 0; i < fields.anchor_count; ++i) {
      fields.anchors[i] = in_steps(curve->bezier_curve_anchors[i], Fields::curve_step, 8);
    }
  }
  syntax::Writer writer(syntax::Strictness::lenient);
  fields.walk(writer);
  return writer.bits().bytes();
}

Bytes read_payload(ByteView data) {
  Fields fields;
  syntax::Reader reader(data);
  fields.walk(reader);

  Window window{.average_maxrgb = fields.average_maxrgb * Fields::light_step};
  for (std::size_t i = 0; i < fields.distribution.size(); ++i) {
    window.distribution_maxrgb.push_back(
        {Fields::percentages[i], fields.distribution[i] * fields.distribution_step(i)});
  }
  window.maxscl.fill(window.distribution_maxrgb.back().value);  // It is not sent.
  if (fields.anchor_count > 0) {
    auto& curve = window.tone_mapping.emplace();
    curve.knee_point_x = fields.knee_point_x * Fields::curve_step;
    curve.knee_point_y = fields.knee_point_y * Fields::curve_step;
    for (const int anchor : std::span(fields.anchors).first(fields.anchor_count)) {
      curve.bezier_curve_anchors.push_back(anchor * Fields::curve_step);
    }
  }
  return write(
      {fields.application_version, {window}, fields.targeted_maximum * Fields::target_step},
      syntax::Strictness::lenient);
}

}  // namespace

constinit const link::VendorLink vendor_link{0x90848B, link::PacketType::hdr10plus_vsif, read_block,
                                             write_fields, read_payload};

}  // namespace hdrcast::hdr10plus
