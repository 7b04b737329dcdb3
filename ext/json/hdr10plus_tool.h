// The JSON of hdr10plus_tool, which x265's dhdr10-info takes too.
#pragma once

#include "json/record_reader.h"
#include "json/scanner.h"
#include "json/value.h"

namespace hdrcast::json {

inline constexpr Wrapping scene_info{
    "the JSON of hdr10plus_tool", "SceneInfo", {"JSONInfo", "SceneInfo", "ToolInfo"}};

// An item of SceneInfo, or of the bare array that x265 took at first. Throws syntax::Error.
metadata::MessagePtr parse_scene_item(const Value& item, const Warn& warn);

// Gives the file's text piece by piece.
class Hdr10PlusToolWriter {
 public:
  // For each picture in display order. The form has no place for a picture without HDR10+, so such
  // a one gets the message before it, or at the start the first that comes.
  void add(const Record& record, const std::function<void(std::string_view)>& write);
  // Requires that some picture had HDR10+. `version` is that of hdrcast.
  [[nodiscard]] std::string ending(std::string_view version) const;

  [[nodiscard]] std::uint64_t entries() const { return entries_; }
  // What the form could not hold, for warnings.
  [[nodiscard]] std::vector<std::string> losses() const;

 private:
  void take(const metadata::MessagePtr& message);

  metadata::MessagePtr message_;
  std::string values_;  // The message's text.
  std::uint64_t pictures_ = 0;
  std::uint64_t entries_ = 0;
  std::uint64_t filled_ = 0;
  std::vector<std::uint64_t> scene_starts_;
  bool profile_a_ = true;
  bool profile_b_ = true;
  bool loses_fields_ = false;
};

}  // namespace hdrcast::json
