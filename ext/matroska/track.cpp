#include "matroska/track.h"

#include <gst/video/video.h>

#include <cmath>

#include "codecs/limits.h"
#include "matroska/schema.h"

namespace hdrcast::matroska {
namespace {

// Both cost time for every frame.
constexpr std::size_t max_stripped_size = 1024;
constexpr std::size_t max_mappings = 256;

const Bytes& data_within(const Element& element, std::size_t limit) {
  if (element.data.size() <= limit) return element.data;
  fail(element.header, "is larger than the limit of " + std::to_string(limit) + " bytes");
}

codecs::Id codec_of(const Master& entry) {
  const Element* element = entry.find(id<KaxCodecID>());
  if (!element) fail(entry.header(), "has no CodecID");
  const auto* found =
      std::ranges::find(codecs::all_names, element->text(), &codecs::Names::matroska_id);
  if (found == codecs::all_names.end()) {
    fail(entry.header(), "has the codec " + element->text() +
                             ", which is not H.264, H.265, H.266, AV1, AVS2, AVS3 or VP9");
  }
  return found->id;
}

// Header stripping is the only ContentEncoding that leaves the frames readable.
Bytes stripped_header_of(const Master& entry) {
  constexpr std::array compressions{"zlib", "bzlib", "lzo1x"};
  constexpr std::uint64_t header_stripping = 3;
  constexpr std::uint64_t frames_only = 1;
  std::optional<Bytes> stripped;
  for (const Element& child : entry.open(id<KaxContentEncodings>()).children) {
    if (child.header.id != id<KaxContentEncoding>()) continue;
    const Master encoding(child);
    if (encoding.number(id<KaxContentEncodingType>()).value_or(0) != 0) {
      fail(entry.header(), "is encrypted (ContentEncryption). Decrypt the video first");
    }
    Master compression = encoding.open(id<KaxContentCompression>());
    const std::uint64_t method = compression.number(id<KaxContentCompAlgo>()).value_or(0);
    const auto scope = encoding.number(id<KaxContentEncodingScope>()).value_or(frames_only);
    if (method != header_stripping || scope != frames_only || stripped) {
      fail(entry.header(),
           std::string("is compressed with ") +
               (method < compressions.size() ? compressions[method] : "an unsupported method") +
               ". Copy the file with mkvmerge --compression -1:none first");
    }
    stripped = data_within(compression.at(id<KaxContentCompSettings>()), max_stripped_size);
  }
  return stripped.value_or(Bytes{});
}

void read_mappings(const Master& entry, VideoTrack& track) {
  std::uint64_t free_id = t35_addition;
  std::vector<std::uint64_t>& taken = track.other_ids;
  std::size_t count = 0;
  for (const Element& child : entry.children) {
    if (child.header.id != id<KaxBlockAdditionMapping>()) continue;
    if (++count > max_mappings)
      fail(child.header, "is past the limit of " + std::to_string(max_mappings) + " for a track");
    const Master mapping(child);
    if (const auto mapped = t35_id_mapped_by(child)) {
      track.t35_ids.push_back(*mapped);
    } else if (mapping.number(id<KaxBlockAddIDType>()).value_or(0) != 0) {
      taken.push_back(mapping.number(id<KaxBlockAddIDValue>()).value_or(0));
    }
    const Element* record = mapping.find(id<KaxBlockAddIDExtraData>());
    if (record && dolby_vision::Configuration::is_box_type(box_mapped_by(child))) {
      track.dolby_vision = dolby_vision::Configuration::read(record->data);
    }
  }
  track.maps_t35 = !track.t35_ids.empty();
  // WebM files use ID 4 without a mapping.
  std::ranges::sort(taken);
  while (std::ranges::binary_search(taken, free_id)) ++free_id;
  if (!track.maps_t35 || free_id == t35_addition) track.t35_ids.push_back(free_id);
}

void read_rate(const Master& entry, VideoTrack& track) {
  constexpr Duration longest = std::chrono::hours(1);
  const std::uint64_t duration = entry.number(id<KaxTrackDefaultDuration>()).value_or(0);
  if (duration == 0 || std::cmp_greater(duration, longest.count())) return;
  track.frame_duration = Duration(duration);
  codecs::FrameRate rate;
  gst_video_guess_framerate(duration, &rate.numerator, &rate.denominator);
  if (rate.numerator > 0 && rate.denominator > 0) track.frame_rate = rate;
}

Pose pose_of(const Master& projection) {
  if (projection.number(id<KaxVideoProjectionType>()).value_or(0) != 0) return {};
  const auto quarters = [&](Id angle) {
    const Element* element = projection.find(angle);
    const double degrees = element ? element->real() : 0;
    return std::abs(degrees) <= 180 ? static_cast<int>(std::lround(degrees / 90)) : 0;
  };
  const int roll = quarters(id<KaxVideoProjectionPoseRoll>());
  return {std::abs(quarters(id<KaxVideoProjectionPoseYaw>())) == 2, roll == -2 ? 2 : roll};
}

}  // namespace

std::uint64_t VideoTrack::t35_id_at(std::size_t place) const {
  std::vector<std::uint64_t> ids;
  for (const std::uint64_t known : t35_ids) {
    if (std::ranges::count(ids, known) == 0) ids.push_back(known);
  }
  for (std::uint64_t next = t35_addition; ids.size() <= place; ++next) {
    if (!holds_t35(next) && !std::ranges::binary_search(other_ids, next)) ids.push_back(next);
  }
  return ids[place];
}

bool is_video(const Master& entry) { return entry.number(id<KaxTrackType>()) == 1; }

std::string box_mapped_by(const Element& child) {
  if (child.header.id != id<KaxBlockAdditionMapping>()) return {};
  const std::uint64_t type = Master(child).number(id<KaxBlockAddIDType>()).value_or(0);
  std::string letters;
  for (auto rest = type; rest != 0; rest >>= 8) letters.insert(0, 1, static_cast<char>(rest));
  return letters;
}

std::optional<std::uint64_t> t35_id_mapped_by(const Element& child) {
  if (child.header.id != id<KaxBlockAdditionMapping>()) return std::nullopt;
  const Master mapping(child);
  if (mapping.number(id<KaxBlockAddIDType>()) != t35_addition) return std::nullopt;
  return mapping.number(id<KaxBlockAddIDValue>()).value_or(t35_addition);
}

VideoTrack read_video_track(const Master& entry) {
  VideoTrack track{.number = entry.number(id<KaxTrackNumber>()).value_or(0),
                   .codec = codec_of(entry),
                   .stripped_header = stripped_header_of(entry)};
  if (track.number == 0) fail(entry.header(), "has no TrackNumber");
  const Element* record = entry.find(id<KaxCodecPrivate>());
  if (record && (has_nal_units(track.codec) || track.codec == codecs::Id::av1)) {
    track.configuration = data_within(*record, codecs::max_configuration_size);
  }

  const Master video = entry.open(id<KaxTrackVideo>());
  const auto extent = [&](Id child, int otherwise) {
    const std::uint64_t value = video.number(child).value_or(0);
    return value == 0 || value > INT32_MAX ? otherwise : static_cast<int>(value);
  };
  track.width = extent(id<KaxVideoPixelWidth>(), 0);
  track.height = extent(id<KaxVideoPixelHeight>(), 0);
  track.display_width = extent(id<KaxVideoDisplayWidth>(), track.width);
  track.display_height = extent(id<KaxVideoDisplayHeight>(), track.height);
  track.colour = read_colour(video.open(id<KaxVideoColour>()));
  track.pose = pose_of(video.open(id<KaxVideoProjection>()));
  read_rate(entry, track);
  read_mappings(entry, track);
  return track;
}

}  // namespace hdrcast::matroska
