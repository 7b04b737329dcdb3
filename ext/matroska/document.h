// A Matroska or WebM file, opened for one of its video tracks.
#pragma once

#include "matroska/file_window.h"
#include "matroska/track.h"

namespace hdrcast::matroska {

// Whether these first bytes of a file are an EBML header.
bool is_matroska(ByteView start);

struct Document {
  // `track_index` counts among the video tracks. Throws InputError.
  Document(files::InputFile file, std::int64_t track_index);
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  // The children of the Segment.
  Children parts() { return {source, segment}; }
  // Throws if another Segment follows the first, which ends here: its pictures would be missed.
  void require_no_sequel(std::uint64_t segment_end);

  FileWindow source;
  Header ebml_header;
  Header segment;
  std::string doc_type;
  Duration tick = std::chrono::milliseconds(1);
  std::optional<Duration> duration;
  std::int64_t video_tracks = 0;
  VideoTrack track;
  std::optional<std::uint64_t> cues_offset;  // As far as the file's start tells. It may be wrong.

 private:
  void read_head();
  void read_info(const Master& info);
  void read_tracks(const Master& tracks, std::int64_t track_index);
  void read_seek_head(const Header& seek_head);
};

}  // namespace hdrcast::matroska
