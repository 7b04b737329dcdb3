#include "api/descriptions.h"

#include <algorithm>

#include "api/handles.h"
#include "core/metadata/sei.h"

namespace hdrcast::api {
namespace {

using colour::Model;
using colour::SdrLaw;
using colour::Transfer;

// The code points are those of H.273 tables 2 to 4.
constexpr int unspecified = metadata::ColourCodes::unspecified;
constexpr int bt2020_matrix = 9;

Failure unknown_code(const std::string& name, int code, const char* known) {
  return {HDRCAST_UNSUPPORTED, name + " is " + std::to_string(code) + "; it must be " + known};
}

std::pair<Transfer, SdrLaw> transfer_from(int code, const std::string& name) {
  switch (code) {
    case 1:
    case unspecified:
    case 6:
    case 14:
    case 15:
      return {Transfer::sdr, SdrLaw::bt1886};
    case 4:
      return {Transfer::sdr, SdrLaw::gamma_2_2};
    case 13:
      return {Transfer::sdr, SdrLaw::srgb};
    case 8:
      return {Transfer::linear, SdrLaw::bt1886};
    case metadata::ColourCodes::pq:
      return {Transfer::pq, SdrLaw::bt1886};
    case metadata::ColourCodes::hlg:
      return {Transfer::hlg, SdrLaw::bt1886};
    default:
      throw unknown_code(name, code, "1, 2, 4, 6, 8, 13, 14, 15, 16 or 18");
  }
}

colour::Primaries primaries_from(int code, bool wide_by_default, const std::string& name) {
  constexpr colour::Chromaticity d65 = colour::bt709.white;
  switch (code) {
    case 1:
      return colour::bt709;
    case unspecified:
      return wide_by_default ? colour::bt2020 : colour::bt709;
    case 5:
      return {{0.64, 0.33}, {0.29, 0.60}, {0.15, 0.06}, d65};
    case 6:
      return {{0.63, 0.34}, {0.31, 0.595}, {0.155, 0.07}, d65};
    case 9:
      return colour::bt2020;
    case 12:
      return {{0.68, 0.32}, {0.265, 0.69}, {0.15, 0.06}, d65};
    default:
      throw unknown_code(name, code, "1, 2, 5, 6, 9 or 12");
  }
}

std::pair<Model, colour::Vector> matrix_from(int code, bool wide, const std::string& name) {
  const colour::Vector usual = wide ? colour::bt2020_weights : colour::bt709_weights;
  switch (code) {
    case 0:
      return {Model::rgb, usual};
    case 1:
      return {Model::ycbcr, colour::bt709_weights};
    case unspecified:
      return {Model::ycbcr, usual};
    case 5:
    case 6:
      return {Model::ycbcr, {0.299, 0.587, 0.114}};
    case bt2020_matrix:
      return {Model::ycbcr, colour::bt2020_weights};
    case 14:
      return {Model::ictcp, usual};
    default:
      throw unknown_code(name, code, "0, 1, 2, 5, 6, 9 or 14");
  }
}

}  // namespace

colour::Signal signal_from(const HdrcastSignal& signal, const std::string& name) {
  const auto [transfer, law] = transfer_from(signal.transfer, name + ".transfer");
  const colour::Primaries primaries =
      primaries_from(signal.primaries, transfer != Transfer::sdr || signal.matrix == bt2020_matrix,
                     name + ".primaries");
  const bool wide = primaries == colour::bt2020;
  const auto [model, weights] = matrix_from(signal.matrix, wide, name + ".matrix");
  if (model == Model::ictcp && !(wide && (transfer == Transfer::pq || transfer == Transfer::hlg))) {
    throw Failure(HDRCAST_UNSUPPORTED, name + " is ICtCp, which needs PQ or HLG in BT.2020");
  }
  if (std::ranges::count(std::array{8, 10, 12, 16}, signal.depth) == 0) {
    throw unknown_code(name + ".depth", signal.depth, "8, 10, 12 or 16");
  }
  return {transfer, primaries, weights, signal.full_range != 0, signal.depth, model, law};
}

adapt::Settings levels_from(const HdrcastDisplay& display, const std::string& name) {
  const auto take = [&](double& level, double value, double min, double max, const char* member) {
    if (value == 0) return;
    require_range(value, min, max, name + member);
    level = value;
  };
  adapt::Settings levels{.display_peak = adapt::usual_display_peak};
  take(levels.display_peak, display.peak, colour::sdr_peak, colour::pq_peak, ".peak");
  take(levels.display_black, display.black, 0, 10, ".black");
  take(levels.reference_white, display.reference_white, 50, 1000, ".reference_white");
  take(levels.graphics_level, display.graphics_level, 0, colour::pq_peak, ".graphics_level");
  return levels;
}

metadata::StaticMetadata statics_from(const HdrcastStaticMetadata& stated) {
  metadata::StaticMetadata statics;
  if (stated.max_luminance > 0) {
    const auto& [green, blue, red] = stated.primaries;
    statics.mastering = {{{{green[0], green[1]}, {blue[0], blue[1]}, {red[0], red[1]}}},
                         {stated.white_point[0], stated.white_point[1]},
                         stated.max_luminance,
                         stated.min_luminance};
  }
  if (stated.max_cll > 0 || stated.max_fall > 0) {
    statics.light_level = {stated.max_cll, stated.max_fall};
  }
  return statics;
}

HdrcastStaticMetadata statics_for_c(const metadata::StaticMetadata& statics) {
  const auto mastering = statics.mastering.value_or(metadata::MasteringDisplay{});
  const auto level = statics.light_level.value_or(metadata::ContentLightLevel{});
  HdrcastStaticMetadata stated{.max_luminance = mastering.max_display_mastering_luminance,
                               .min_luminance = mastering.min_display_mastering_luminance};
  const auto put = [](metadata::CodedChromaticity point, std::span<std::uint16_t, 2> xy) {
    xy[0] = point.x;
    xy[1] = point.y;
  };
  for (int i = 0; i < 3; ++i) put(mastering.display_primaries[i], stated.primaries[i]);
  put(mastering.white_point, stated.white_point);
  stated.max_cll = level.max_content_light_level;
  stated.max_fall = level.max_pic_average_light_level;
  return stated;
}

adapt::PictureSize size_from(const HdrcastPicture& picture) {
  require_range(picture.width, 1, longest_side, "picture.width");
  require_range(picture.height, 1, longest_side, "picture.height");
  return {picture.width, picture.height};
}

metadata::PictureMetadata metadata_from(const HdrcastPicture& picture) {
  require_range(picture.message_count, 0, metadata::max_sei_messages, "picture.message_count");
  if (picture.message_count > 0) given(picture.messages, "picture.messages");
  metadata::PictureMetadata metadata;
  for (const HdrcastMessage* message : std::span(picture.messages, picture.message_count)) {
    metadata.add(given(message, "one of picture.messages").message);
  }
  const metadata::StaticMetadata statics = statics_from(picture.stated);
  metadata.mastering = statics.mastering;
  metadata.light_level = statics.light_level;
  return metadata;
}

// Timestamps can be wrong, and ages get added up.
Duration elapsed_from(const HdrcastPicture& picture) {
  return std::clamp<Duration>(Duration(picture.elapsed), {}, std::chrono::hours(1));
}

}  // namespace hdrcast::api
