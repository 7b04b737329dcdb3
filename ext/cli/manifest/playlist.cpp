#include "cli/manifest/playlist.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "cli/manifest/address.h"

namespace hdrcast::manifest {
namespace {

constexpr std::string_view blanks = " \t\r";
constexpr auto none = std::string::npos;
constexpr std::size_t max_segments = 250'000;  // Each takes some 500 bytes of memory.

// What follows the tag's colon.
double number_in(const Document& document, const Line& line) {
  const std::string_view text = line.text.substr(line.text.find(':') + 1);
  const std::size_t start = std::min(text.find_first_not_of(blanks), text.size());
  double number = 0;
  const auto [end, error] = std::from_chars(text.data() + start, text.data() + text.size(), number);
  if (error != std::errc{} || !std::isfinite(number) || number < 0) {
    document.fail(line.offset, "a number is due after the colon");
  }
  return number;
}

// The peak and average segment bit rates of 4.1.
class RateMeter {
 public:
  void add(double bytes, double seconds) {
    total_ = {total_.bits + 8 * bytes, total_.seconds + seconds};
    // A short last segment counts together with the one before it.
    const Run before = seconds < last_.seconds / 2 ? last_ : Run{};
    last_ = {8 * bytes + before.bits, seconds + before.seconds};
    peak_ = std::max(peak_, last_.rate());
  }
  [[nodiscard]] double peak() const { return peak_; }
  [[nodiscard]] double mean() const { return total_.rate(); }

 private:
  struct Run {
    double bits = 0;
    double seconds = 0;
    [[nodiscard]] double rate() const { return seconds > 0 ? bits / seconds : 0; }
  };

  Run total_;
  Run last_;
  double peak_ = 0;
};

// The tags that apply to the next segment.
struct Context {
  void follow(const Document& document, const Line& line) {
    if (line.text.starts_with("#EXTINF:")) seconds = number_in(document, line);
    if (line.text.starts_with("#EXT-X-BYTERANGE:")) bytes = number_in(document, line);
    if (line.text.starts_with("#EXT-X-KEY:"))
      method = Tag(document, line).get("METHOD").value_or("");
    if (line.text.starts_with("#EXT-X-MAP:")) {
      const auto address = Tag(document, line).get("URI");
      if (!address) document.fail(line.offset, "EXT-X-MAP has no URI");
      map = method == "AES-128" ? std::nullopt : resolve(document.path(), *address);
    }
  }

  double seconds = 0;
  std::optional<double> bytes;
  std::string method = "NONE";
  Place map = std::filesystem::path();
};

}  // namespace

bool is_playlist(const Document& document) {
  return std::string_view(document.text()).substr(document.start()).starts_with("#EXTM3U");
}

std::vector<Line> lines_of(const Document& document) {
  if (!is_playlist(document)) document.fail(0, "a playlist starts with #EXTM3U");
  const std::string_view text = document.text();
  if (text.find("\r#EXT") != none)
    document.fail(0, "its lines end in CR alone, and HLS needs LF or CR LF");
  std::vector<Line> lines;
  for (std::size_t start = document.start(); start < text.size();) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    const std::string_view line = text.substr(start, end - start);
    if (const std::size_t first = line.find_first_not_of(blanks); first != none) {
      lines.push_back({start + first, line.substr(first, line.find_last_not_of(blanks) + 1 - first),
                       std::min(end + 1, text.size())});
    }
    start = end + 1;
  }
  return lines;
}

Tag::Tag(const Document& document, const Line& line) : text_(line.text) {
  if (const char* fault = split()) document.fail(line.offset, fault);
}

const char* Tag::split() {
  attributes_.clear();
  for (std::size_t at = text_.find(':') + 1; (at = text_.find_first_not_of(", ", at)) != none;) {
    const std::size_t equals = text_.find_first_of("=,", at);
    if (equals == none || text_[equals] != '=') return "an attribute has no value";
    const std::size_t value = equals + 1;
    std::size_t end = std::min(text_.find(',', value), text_.size());
    if (text_[value] == '"') {
      end = text_.find('"', value + 1);
      if (end++ == none) return "a quoted value has no end";
    } else if (std::string_view(text_).substr(value, end - value).find('"') != none) {
      return "a quote stands inside a value";
    }
    attributes_.push_back({text_.substr(at, equals - at), value, end - value});
    at = end;
  }
  return nullptr;
}

std::optional<std::string> Tag::get(std::string_view name) const {
  const auto found = std::ranges::find(attributes_, name, &Attribute::name);
  if (found == attributes_.end()) return std::nullopt;
  const std::size_t quote = text_[found->offset] == '"' ? 1 : 0;
  return text_.substr(found->offset + quote, found->size - 2 * quote);
}

void Tag::set(std::string_view name, const std::string& value) {
  const auto found = std::ranges::find(attributes_, name, &Attribute::name);
  if (found != attributes_.end()) {
    text_.replace(found->offset, found->size, value);
  } else {
    if (!attributes_.empty() && !text_.ends_with(',')) text_ += ',';
    text_.append(name).append("=").append(value);
  }
  split();
}

void Tag::erase(std::string_view name) {
  const auto found = std::ranges::find(attributes_, name, &Attribute::name);
  if (found == attributes_.end()) return;
  std::size_t start = found->offset - name.size() - 1;
  std::size_t end = found->offset + found->size;
  if (found == attributes_.begin()) {
    end = std::min(text_.find_first_not_of(", ", end), text_.size());
  } else {
    start = std::prev(found)->offset + std::prev(found)->size;
  }
  text_.erase(start, end - start);
  split();
}

bool is_media_playlist(const Document& document) {
  return is_playlist(document) && std::ranges::any_of(lines_of(document), [](const Line& line) {
           return line.text.starts_with("#EXTINF:") ||
                  line.text.starts_with("#EXT-X-TARGETDURATION:");
         });
}

MediaPlaylist read_media_playlist(const Document& document) {
  MediaPlaylist playlist{.why_none = "it lists no segment"};
  Context context;
  RateMeter rates;
  std::size_t count = 0;
  for (const Line& line : lines_of(document)) {
    playlist.ended = playlist.ended || line.text == "#EXT-X-ENDLIST";
    playlist.i_frames_only = playlist.i_frames_only || line.text == "#EXT-X-I-FRAMES-ONLY";
    if (!line.is_address()) {
      context.follow(document, line);
      continue;
    }
    if (++count > max_segments)
      document.fail(line.offset,
                    "the segment is past the limit of " + std::to_string(max_segments));
    const Place media = resolve(document.path(), line.text);
    const auto bytes = std::exchange(context.bytes, std::nullopt);
    std::error_code absent;
    const auto size = std::filesystem::file_size(media.value_or(""), absent);
    if (!absent) rates.add(bytes.value_or(size), context.seconds);

    const bool encrypted = context.method != "NONE";
    playlist.why_none =
        encrypted ? "its segments are encrypted" : "its segments are not local files";
    if (!media || !context.map || (encrypted && context.map->empty())) continue;
    // Byte ranges of one file are read as that file, once.
    const Segment segment{*context.map, encrypted ? "" : *media};
    if (playlist.segments.empty() || playlist.segments.back() != segment) {
      playlist.segments.push_back(segment);
    }
  }
  playlist.peak_rate = rates.peak();
  playlist.mean_rate = rates.mean();
  return playlist;
}

}  // namespace hdrcast::manifest
