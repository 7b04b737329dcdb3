// The other streams of a transport stream. tsdemux would move their times to a clock of its own, so
// they go through the same PES reader as the video, and a stock parser frames them.
#include <algorithm>

#include "cli/errors.h"
#include "cli/io/pipeline.h"
#include "cli/io/remux/feed.h"
#include "cli/io/streams/ts_samples.h"
#include "containers/ts/descriptors.h"
#include "containers/ts/directory.h"
#include "containers/ts/pes.h"

namespace hdrcast::io::remux {
namespace {

using common::own;

struct Audio {
  std::uint8_t type;
  std::uint8_t tag;  // Of the descriptor that tells it, where the type is that of private data.
  const char* caps;
  const char* parser;
  const char* parsed_caps;
};

constexpr std::uint8_t adts_type = 0x0F;
constexpr const char* mpeg = "audio/mpeg,mpegversion=1";
constexpr std::array<Audio, 7> audio_kinds{{
    {0x03, 0, mpeg, "mpegaudioparse", mpeg},
    {0x04, 0, mpeg, "mpegaudioparse", mpeg},
    {adts_type, 0, "audio/mpeg,mpegversion=4,stream-format=adts", "aacparse",
     "audio/mpeg,mpegversion=4"},
    {0x81, 0, "audio/x-ac3", "ac3parse", "audio/x-ac3"},
    {0x06, 0x6A, "audio/x-ac3", "ac3parse", "audio/x-ac3"},
    {0x87, 0, "audio/x-eac3", "ac3parse", "audio/x-eac3"},
    {0x06, 0x7A, "audio/x-eac3", "ac3parse", "audio/x-eac3"},
}};

const Bytes* find_descriptor(const ts::Listing& stream, std::uint8_t tag) {
  const auto found = std::ranges::find(stream.descriptors, ts::Tag{tag}, ts::tag_of);
  return found == stream.descriptors.end() ? nullptr : &*found;
}

// Some broadcasts have it under the stream type of ADTS. Its sync word has 11 bits.
bool is_latm(GstBuffer* buffer) {
  const common::MappedBuffer mapped(buffer);
  return mapped.bytes().size() > 1 && ts::read16(mapped.bytes(), 0) >> 5 == 0x2B7;
}

class PesFeed final : public Feed {
 public:
  PesFeed(const files::InputFile& file, const ts::Listing& stream, const Audio& audio,
          Duration near)
      : packets_(file), pid_(stream.pid), pes_(near) {
    first_ = read();
    description = {.name = describe(stream),
                   .caps = own(gst_caps_from_string(audio.caps)),
                   .parser = audio.parser,
                   .parsed_caps = own(gst_caps_from_string(audio.parsed_caps)),
                   .start = first_ ? first_->pts : std::nullopt};
    if (audio.type == adts_type && first_ && is_latm(first_->buffer.get())) {
      description = {.name = "AAC audio in LATM on PID " + std::to_string(pid_)};
    }
    constexpr std::uint8_t language_tag = 0x0A;
    const Bytes* language = find_descriptor(stream, language_tag);
    if (language && language->size() > 5)
      description.language.assign(&(*language)[2], &(*language)[5]);
    if (!std::ranges::all_of(description.language, [](char c) { return g_ascii_isalpha(c); })) {
      description.language.clear();
    }
  }

  std::optional<Item> next() override { return first_ ? std::exchange(first_, {}) : read(); }

 private:
  // From one timestamp to the next.
  std::optional<Item> read() {
    constexpr std::size_t most_bytes = 1 << 20;
    while (const auto slot = packets_.next()) {
      if (slot->packet.pid() != pid_) continue;
      const ts::PesPiece piece = pes_.read(slot->packet);
      if (piece.kind == ts::PesPiece::Kind::scrambled) {
        throw cli::InputError("The audio on PID " + std::to_string(pid_) +
                              " is scrambled, and cannot leave its transport stream");
      }
      std::optional<Item> item;
      if (piece.stamps || data_.size() > most_bytes) item = take();
      if (piece.stamps) pts_ = piece.stamps->pts;
      ts::append(data_, piece.data);
      if (item) return item;
    }
    return take();
  }

  std::optional<Item> take() {
    if (data_.empty()) return std::nullopt;
    Item item{own(gst_buffer_new_memdup(data_.data(), data_.size())), pts_, pts_};
    data_.clear();
    pts_.reset();
    return item;
  }

  PacketReader packets_;
  ts::Pid pid_;
  ts::PesReader pes_;
  Bytes data_;
  std::optional<Duration> pts_;
  std::optional<Item> first_;
};

// All that any PMT ever lists, and that has data.
std::vector<ts::Listing> list_streams(const files::InputFile& file) {
  PacketReader packets(file);
  ts::Directory directory;
  std::map<ts::Pid, ts::Listing> listed;
  std::bitset<ts::no_pid + 1> has_data;
  while (const auto slot = packets.next()) {
    if (slot->packet.has_payload() && slot->packet.starts_unit()) has_data.set(slot->packet.pid());
    if (!directory.read(slot->packet)) continue;
    for (const ts::Listing& stream : directory.streams()) listed.try_emplace(stream.pid, stream);
  }
  std::vector<ts::Listing> streams;
  for (const auto& [pid, stream] : listed) {
    if (has_data.test(pid)) streams.push_back(stream);
  }
  return streams;
}

}  // namespace

Feeds open_pes_tracks(const Input& input, Duration near) {
  const std::vector<ts::Listing> streams = list_streams(input.file());
  Feeds feeds;
  for (const ts::Listing& stream : streams) {
    // Each has a clock of its own.
    if (stream.programme != streams.front().programme) {
      feeds.clear();
      feeds.push_back(std::make_unique<EmptyFeed>("more than one programme"));
      break;
    }
    if (stream.is_video()) continue;
    const auto* const audio = std::ranges::find_if(audio_kinds, [&](const Audio& kind) {
      return kind.type == stream.type && (kind.tag == 0 || find_descriptor(stream, kind.tag));
    });
    if (audio == audio_kinds.end()) {
      feeds.push_back(std::make_unique<EmptyFeed>(describe(stream)));
    } else {
      start_gstreamer();
      feeds.push_back(std::make_unique<PesFeed>(input.file(), stream, *audio, near));
    }
  }
  return feeds;
}

}  // namespace hdrcast::io::remux
