// The coded pictures of one video track, whatever holds them.
#pragma once

#include <memory>
#include <mutex>

#include "cli/io/turn.h"
#include "codecs/pixel_shape.h"
#include "codecs/track_content.h"
#include "files/input_file.h"

namespace hdrcast::io {

enum class Container : std::uint8_t { elementary, transport_stream, mp4, matroska };

// For people, and for JSON.
const char* name_of(Container container);
const char* key_of(Container container);

struct ContainerKind;

struct Input {
  std::string location;                // A path, or a udp://, rtp:// or srt:// address.
  std::int64_t track = 0;              // Among the video tracks.
  std::optional<double> frame_rate;    // For an elementary stream.
  std::optional<Duration> listen_for;  // A live input ends then, or when cli::stop_requested().

  // The services of a transport stream to read, by id. `track` then counts within the service.
  std::vector<std::int64_t> programmes;
  // Nobody has chosen `track`: a job takes all tracks, or else says which it leaves out.
  bool is_unchosen = false;

  // Copies share it, so that the file is opened once, and recognised once.
  struct Opened {
    std::recursive_mutex mutex;
    std::optional<files::InputFile> file;
    const ContainerKind* kind = nullptr;
    bool told_of_others = false;
    std::string early_end;  // How the file stops in the middle, once a reader has come to that.
  };
  std::shared_ptr<Opened> opened = std::make_shared<Opened>();

  [[nodiscard]] bool is_live() const;
  // For a job on one video. Throws UsageError if several are named.
  [[nodiscard]] std::optional<std::uint16_t> programme() const;
  // These two throw InputError. The kind goes by the file's content.
  [[nodiscard]] const files::InputFile& file() const;
  [[nodiscard]] const ContainerKind& kind() const;
  [[nodiscard]] std::string early_end() const;
};

// What the container says about the video. It may be wrong.
struct Signalling {
  // For a container that has a place for the record.
  void add_dolby_vision(codecs::Id codec, const codecs::DolbyRecord& record);

  std::optional<metadata::ColourCodes> colour;
  metadata::StaticMetadata statics;
  metadata::FormatSet formats;       // Those that it announces.
  metadata::FormatSet expressible;   // Those that it has a way to announce.
  std::uint16_t vivid_versions = 0;  // Bit 0 stands for version 1.
  std::optional<int> hdr_wcg_idc;    // Of a transport stream's video descriptor.
  codecs::DolbyRecord dolby_vision;
  std::vector<std::string> details;  // For people: a few words for each box or descriptor.
};

struct Track {
  Container container = Container::elementary;
  codecs::Id codec = codecs::Id::h265;
  // The avcC, hvcC, vvcC, av1C or vpcC without its box header. Empty for a byte stream.
  Bytes configuration;
  std::string sample_entry;  // In MP4: "hvc1" and the like.
  int width = 0;             // Zero if the container does not say.
  int height = 0;
  std::optional<codecs::FrameRate> frame_rate;
  Signalling signalling;
  std::int64_t video_tracks = 1;   // How many the input has.
  codecs::PixelShape pixel_shape;  // The container's.
  Turn turn;
  bool has_cuts = false;  // An edit list leaves out parts of its middle.
};

// One access unit, or in AV1 one temporal unit.
struct Sample {
  Bytes data;
  std::vector<Bytes> additions;  // T.35 messages that Matroska carries beside the picture.
  std::optional<Duration> pts;   // An elementary stream has none.
  std::optional<Duration> dts;
  std::optional<Duration> duration;
  std::uint64_t offset = 0;         // Of its first byte in the input.
  bool hidden = false;              // By an edit list: it is decoded, but not shown.
  bool discontinuity = false;       // Data was lost before it, or the track has changed.
  bool new_time_base = false;       // The container says that its times start anew here.
  std::vector<std::string> faults;  // Damage that the container shows here.
};

class Reader {
 public:
  Reader() = default;
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  virtual ~Reader() = default;

  // As it stands at the last sample, or before any at the first.
  [[nodiscard]] virtual const Track& track() const = 0;
  // In decoding order. It sets every member, reusing the memory, or gives false at the end. Throws
  // InputError, with the offset, where the container cannot be followed.
  virtual bool next(Sample& sample) = 0;
  // From 0 to 1.
  [[nodiscard]] virtual double progress() const = 0;
  // Before the first sample: whether any will be hidden.
  [[nodiscard]] virtual bool hides_samples() const { return false; }
};

Container container_of(const Input& input);
// Throws UsageError if services are named, and it is no transport stream.
void require_choice_to_fit(const Input& input);
// One track. If the input has more and none was chosen, it warns, once.
std::unique_ptr<Reader> open(const Input& input);
// For a reader that finds the recording to stop in the middle. It warns, once.
void note_early_end(const Input& input, const std::string& how);
// For a reader that learns of more tracks as it goes.
void tell_of_other_tracks(const Input& input, const Track& track);

}  // namespace hdrcast::io
