// The syntax of HLS playlists (RFC 8216).
#pragma once

#include "cli/manifest/document.h"
#include "cli/manifest/prober.h"

namespace hdrcast::manifest {

struct Line {
  std::size_t offset = 0;
  std::string_view text;  // Without white space around it.
  std::size_t end = 0;    // Past its newline.

  [[nodiscard]] bool is_address() const { return !text.starts_with('#'); }
};

bool is_playlist(const Document& document);
// Those that are not blank. Throws InputError if it is no playlist.
std::vector<Line> lines_of(const Document& document);

// A tag with an attribute list (4.2). Its text changes only where a value does.
class Tag {
 public:
  // Throws InputError.
  Tag(const Document& document, const Line& line);

  // Without quotes.
  [[nodiscard]] std::optional<std::string> get(std::string_view name) const;
  void set(std::string_view name, const std::string& value);
  void erase(std::string_view name);
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  struct Attribute {
    std::string name;
    std::size_t offset = 0;  // Of the value, with its quotes.
    std::size_t size = 0;
  };

  // Gives what is wrong, or null.
  const char* split();

  std::string text_;
  std::vector<Attribute> attributes_;
};

struct MediaPlaylist {
  std::vector<Segment> segments;  // The local ones that are not encrypted whole.
  std::string why_none;
  double peak_rate = 0;  // In bits a second.
  double mean_rate = 0;
  bool ended = false;
  bool i_frames_only = false;
};

bool is_media_playlist(const Document& document);
MediaPlaylist read_media_playlist(const Document& document);

}  // namespace hdrcast::manifest
