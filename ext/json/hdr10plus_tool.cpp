#include "json/hdr10plus_tool.h"

#include <algorithm>

#include "core/formats/hdr10plus/syntax.h"

namespace hdrcast::json {
namespace {

using Type = Value::Type;

// The syntax has the real limits.
int code_of(const Value& value, std::string_view name) {
  return static_cast<int>(value.integer(name, 0, std::numeric_limits<int>::max()));
}

int code_in(const Value& object, std::string_view name) {
  return code_of(object.member(name), name);
}

std::vector<int> codes_in(const Value& object, std::string_view name) {
  std::vector<int> codes;
  for (const Value& item : object.member(name).as(Type::array, name).items) {
    codes.push_back(code_of(item, name));
  }
  return codes;
}

// x265's older form has no lists, but keys such as MaxScl0, MaxScl1 and MaxScl2.
std::vector<int> numbered_codes_in(const Value& object, const std::string& stem, int count) {
  std::vector<int> codes;
  while (std::ssize(codes) < count) {  // A count past the limit meets a missing key.
    codes.push_back(code_in(object, stem + std::to_string(codes.size())));
  }
  return codes;
}

void parse_numbered_luminance(const Value& object, hdr10plus::Window& window) {
  window.average_maxrgb = code_in(object, "AverageRGB");
  std::ranges::copy(numbered_codes_in(object, "MaxScl", 3), window.maxscl.begin());
  const Value& lists = object.member("PercentileLuminance");
  const int count = code_in(lists, "NumberOfPercentiles");
  const std::vector<int> percentages = numbered_codes_in(lists, "PercentilePercentage", count);
  const std::vector<int> values = numbered_codes_in(lists, "PercentileLuminance", count);
  for (int i = 0; i < count; ++i) window.distribution_maxrgb.push_back({percentages[i], values[i]});
}

std::vector<int> anchors_in(const Value& curve) {
  if (curve.find("NumberOfAnchors")) {
    return numbered_codes_in(curve, "Anchor", code_in(curve, "NumberOfAnchors"));
  }
  curve.allow_only("BezierCurveData", {"Anchors", "KneePointX", "KneePointY"});
  return codes_in(curve, "Anchors");
}

void parse_luminance(const Value& object, hdr10plus::Window& window) {
  if (object.find("MaxScl0")) {
    parse_numbered_luminance(object, window);
    return;
  }
  object.allow_only("LuminanceParameters", {"AverageRGB", "LuminanceDistributions", "MaxScl"});
  window.average_maxrgb = code_in(object, "AverageRGB");
  const std::vector<int> maxscl = codes_in(object, "MaxScl");
  if (maxscl.size() != window.maxscl.size()) throw syntax::Error("MaxScl must have 3 items");
  std::ranges::copy(maxscl, window.maxscl.begin());

  const Value& lists = object.member("LuminanceDistributions");
  lists.allow_only("LuminanceDistributions", {"DistributionIndex", "DistributionValues"});
  const std::vector<int> percentages = codes_in(lists, "DistributionIndex");
  const std::vector<int> values = codes_in(lists, "DistributionValues");
  if (percentages.size() != values.size()) {
    throw syntax::Error("DistributionIndex and DistributionValues differ in length");
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    window.distribution_maxrgb.push_back({percentages[i], values[i]});
  }
}

std::string list_text(const auto& list, const auto& number_of) {
  std::string text = "[";
  for (const auto& item : list) {
    text.append(text.size() > 1 ? ", " : "").append(std::to_string(std::invoke(number_of, item)));
  }
  return text + ']';
}

std::string values_text(const hdr10plus::Metadata& metadata) {
  const hdr10plus::Window& window = metadata.windows.front();
  const auto& distribution = window.distribution_maxrgb;
  std::string text;
  if (const auto& curve = window.tone_mapping) {
    text += R"("BezierCurveData": {"Anchors": )" +
            list_text(curve->bezier_curve_anchors, std::identity{});
    text += R"(, "KneePointX": )" + std::to_string(curve->knee_point_x);
    text += R"(, "KneePointY": )" + std::to_string(curve->knee_point_y) + "}, ";
  }
  text += R"("LuminanceParameters": {"AverageRGB": )" + std::to_string(window.average_maxrgb);
  text += R"(, "LuminanceDistributions": {"DistributionIndex": )" +
          list_text(distribution, &hdr10plus::Percentile::percentage);
  text += R"(, "DistributionValues": )" + list_text(distribution, &hdr10plus::Percentile::value);
  text += R"(}, "MaxScl": )" + list_text(window.maxscl, std::identity{});
  return text + R"(}, "NumberOfWindows": 1, "TargetedSystemDisplayMaximumLuminance": )" +
         std::to_string(metadata.targeted_system_display_maximum_luminance);
}

bool fits_the_form(const hdr10plus::Metadata& metadata) {
  const hdr10plus::Window& window = metadata.windows.front();
  return metadata.application_version == 1 && metadata.windows.size() == 1 &&
         !metadata.targeted_system_display_actual_peak_luminance &&
         !metadata.mastering_display_actual_peak_luminance && window.fraction_bright_pixels == 0 &&
         !window.color_saturation_weight;
}

}  // namespace

metadata::MessagePtr parse_scene_item(const Value& item, const Warn& warn) {
  item.allow_only("an item of SceneInfo",
                  {"BezierCurveData", "LuminanceParameters", "NumberOfWindows", "LocalParameters",
                   "TargetedSystemDisplayMaximumLuminance", "SceneFrameIndex", "SceneId",
                   "SequenceFrameIndex"});
  hdr10plus::Metadata metadata;
  metadata.targeted_system_display_maximum_luminance =
      code_in(item, "TargetedSystemDisplayMaximumLuminance");
  hdr10plus::Window& window = metadata.windows.emplace_back();
  parse_luminance(item.member("LuminanceParameters"), window);
  if (const Value* curve = item.find("BezierCurveData")) {
    std::vector<int> anchors = anchors_in(*curve);
    window.tone_mapping = {code_in(*curve, "KneePointX"), code_in(*curve, "KneePointY"),
                           std::move(anchors)};
  }
  if (item.find("NumberOfWindows") && code_in(item, "NumberOfWindows") != 1) {
    warn("NumberOfWindows is not 1, but only the window of the whole picture is read");
  }
  return metadata::read_message(hdr10plus::write(metadata));
}

void Hdr10PlusToolWriter::take(const metadata::MessagePtr& message) {
  if (message_ && message_->payload == message->payload) return;
  message_ = message;
  const auto& metadata = message->get<hdr10plus::Metadata>();
  const auto& curve = metadata.windows.front().tone_mapping;
  const bool has_target = metadata.targeted_system_display_maximum_luminance != 0;
  profile_a_ = profile_a_ && !curve && !has_target;
  profile_b_ = profile_b_ && curve && !curve->bezier_curve_anchors.empty() && has_target;
  loses_fields_ = loses_fields_ || !fits_the_form(metadata);
  // A scene is a run of pictures with the same values.
  const std::string before = std::exchange(values_, values_text(metadata));
  if (values_ != before) scene_starts_.push_back(entries_);
}

void Hdr10PlusToolWriter::add(const Record& record,
                              const std::function<void(std::string_view)>& write) {
  const auto fill_up_to = [&](std::uint64_t count) {
    for (; message_ && entries_ < count; ++entries_) {
      write(entries_ == 0 ? "{\n  \"SceneInfo\": [\n    {" : ",\n    {");
      write(values_);
      write(R"(, "SceneFrameIndex": )" + std::to_string(entries_ - scene_starts_.back()) +
            R"(, "SceneId": )" + std::to_string(scene_starts_.size() - 1) +
            R"(, "SequenceFrameIndex": )" + std::to_string(entries_) + "}");
    }
  };
  fill_up_to(record.frame);
  filled_ += record.frame + 1 - std::exchange(pictures_, record.frame + 1);
  for (const Entry& entry : record.messages) {
    if (entry.message->kind.format != metadata::Format::hdr10plus) continue;
    take(entry.message);
    --filled_;
  }
  fill_up_to(pictures_);
}

std::string Hdr10PlusToolWriter::ending(std::string_view version) const {
  std::vector<std::uint64_t> lengths(scene_starts_.begin() + 1, scene_starts_.end());
  lengths.push_back(entries_);
  std::ranges::transform(lengths, scene_starts_, lengths.begin(), std::minus{});
  const char* profile = profile_a_ ? "A" : "N/A";
  if (profile_b_) profile = "B";
  // JSONInfo comes late, since the profile depends on every picture.
  std::string text = "\n  ],\n  \"SceneInfoSummary\": {\n    \"SceneFirstFrameIndex\": ";
  text += list_text(scene_starts_, std::identity{});
  text += ",\n    \"SceneFrameNumbers\": " + list_text(lengths, std::identity{});
  text.append("\n  },\n  \"JSONInfo\": {\"HDR10plusProfile\": \"").append(profile);
  text.append(
      "\", \"Version\": \"1.0\"},\n  \"ToolInfo\": {\"Tool\": \"hdrcast\", \"Version\": \"");
  return text.append(version).append("\"}\n}\n");
}

std::vector<std::string> Hdr10PlusToolWriter::losses() const {
  std::vector<std::string> losses;
  if (filled_ > 0) {
    losses.push_back(std::to_string(filled_) + " of " + std::to_string(pictures_) +
                     " pictures have no HDR10+. The JSON of hdr10plus_tool cannot say so, and "
                     "gives them their neighbour's");
  }
  if (loses_fields_) {
    losses.emplace_back(
        "The JSON of hdr10plus_tool has no place for further windows, peak luminance grids, "
        "fraction_bright_pixels, color_saturation_weight or application_version, so these are "
        "lost. JSON Lines keeps them");
  }
  return losses;
}

}  // namespace hdrcast::json
