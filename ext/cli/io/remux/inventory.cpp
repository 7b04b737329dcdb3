#include "cli/io/remux/inventory.h"

#include <fmt/core.h>

namespace hdrcast::io::remux {
namespace {

using ffmpeg::tag_in;

constexpr auto flags = std::to_array<std::pair<int, const char*>>({
    {AV_DISPOSITION_FORCED, "forced"},
    {AV_DISPOSITION_ORIGINAL, "original"},
    {AV_DISPOSITION_COMMENT, "commentary"},
    {AV_DISPOSITION_HEARING_IMPAIRED, "hearing impaired"},
    {AV_DISPOSITION_VISUAL_IMPAIRED, "visually impaired"},
});

// These tell of the file, and not of its programme. The time code is listed with its track.
constexpr std::array<std::string_view, 9> own_tags{
    "major_brand", "minor_version", "compatible_brands", "encoder",         "duration",
    "timecode",    "creation_time", "service_name",      "service_provider"};

}  // namespace

void Inventory::add_tags(const AVFormatContext& file) {
  for (std::string key : ffmpeg::keys_of(file.metadata)) {
    std::ranges::transform(key, key.begin(), [](unsigned char c) { return std::tolower(c); });
    // MP4's reader gives a tag once more with its language, as in "location-eng".
    const bool is_twin = key.size() > 4 && key[key.size() - 4] == '-';
    const bool names_service = key == "title" && target_->container == Container::transport_stream;
    if (!is_twin && !names_service && std::ranges::count(own_tags, key) == 0) add("the tag " + key);
  }
}

void Inventory::add_chapters(std::size_t count) {
  if (count > 0) add(fmt::format("the chapters ({})", count));
}

void Inventory::add_attachment(const AVStream& stream) {
  const bool is_cover = stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
  add(is_cover ? "a cover picture" : "the attachment " + tag_in(stream.metadata, "filename"));
}

void Inventory::add_labels(const AVStream& stream, const std::string& track) {
  const std::string language = tag_in(stream.metadata, "language");
  const bool is_video = stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
  if (!is_video && !language.empty() && language != "und") add("the language of " + track);
  if (!tag_in(stream.metadata, "title").empty()) add("the title of " + track);
  if (!tag_in(stream.metadata, "timecode").empty()) add("the time code");
  for (const auto& [flag, name] : flags) {
    if ((stream.disposition & flag) != 0) add(fmt::format("the flag \"{}\" of {}", name, track));
  }
}

void Inventory::add_dolby_vision(const AVStream& stream) {
  if (!ffmpeg::side_data_of(stream, AV_PKT_DATA_DOVI_CONF).empty()) {
    add("the Dolby Vision configuration");
  }
}

void Inventory::add_geometry(const Track& track) {
  if (track.turn != Turn{}) add("the rotation");
}

std::vector<std::string> Inventory::missing_from(const Inventory& other) const {
  std::vector<std::string> left = other.things_;
  std::vector<std::string> missing;
  for (const std::string& thing : things_) {
    if (const auto found = std::ranges::find(left, thing); found != left.end()) {
      left.erase(found);
    } else {
      missing.push_back(thing);
    }
  }
  return missing;
}

}  // namespace hdrcast::io::remux
