#include "cli/io/streams/elementary.h"

#include <fmt/core.h>

#include "cli/io/streams/ivf.h"
#include "codecs/framer.h"
#include "codecs/pacer.h"

namespace hdrcast::io {
namespace {

// Small enough to stay in the cache between the read, the search and the copy.
constexpr std::size_t chunk_size = 1 << 16;

Bytes start_of(const files::InputFile& file) {
  return file.read(0, std::min<std::uint64_t>(file.size(), chunk_size));
}

codecs::Id codec_of(const files::InputFile& file) {
  const auto codec = codecs::recognise_stream(start_of(file));
  if (!codec) throw cli::InputError(file.path() + " is not an elementary stream");
  return *codec;
}

class ElementaryReader final : public Reader {
 public:
  explicit ElementaryReader(const Input& input)
      : file_(input.location),
        track_{.codec = codec_of(file_), .frame_rate = given_frame_rate(input)},
        framer_(track_.codec) {
    require_first_track(input);
  }

  [[nodiscard]] const Track& track() const override { return track_; }
  [[nodiscard]] double progress() const override {
    return static_cast<double>(framer_.offset()) / static_cast<double>(file_.size());
  }

  bool next(Sample& sample) override {
    auto unit = framer_.next();
    while (!unit) {
      if (ended_) return false;
      const std::size_t count = file_.read_some(read_, chunk_);
      read_ += count;
      framer_.add(ByteView(chunk_).first(count));
      ended_ = count == 0;
      if (ended_) framer_.flush();
      unit = framer_.next();
    }
    if (unit->fault) {
      throw cli::InputError(
          fmt::format("{}: {}, in the unit at offset {}", file_.path(), unit->fault, unit->offset));
    }
    clear(sample);
    sample.data.assign(unit->data.begin(), unit->data.end());
    sample.offset = unit->offset;
    return true;
  }

 private:
  files::InputFile file_;
  Track track_;
  codecs::Framer framer_;
  Bytes chunk_ = Bytes(chunk_size);
  std::uint64_t read_ = 0;
  bool ended_ = false;
};

bool recognises(ByteView start) { return is_ivf(start) || codecs::recognise_stream(start); }

std::unique_ptr<Reader> open_elementary(const Input& input) {
  return holds_ivf(input) ? open_ivf(input) : std::make_unique<ElementaryReader>(input);
}

void rewrite_elementary(const Input& input, const Rewrite& rewrite, files::OutputFile& output) {
  if (holds_ivf(input)) {
    rewrite_ivf(input, rewrite, output);
    return;
  }
  ElementaryReader reader(input);
  for_each_edited(reader, rewrite, [&](const Sample& sample) { output.write(sample.data); });
}

}  // namespace

const ContainerKind elementary_kind{recognises, open_elementary, rewrite_elementary};

void clear(Sample& sample) {
  sample = {.data = std::move(sample.data)};
  sample.data.clear();
}

std::optional<codecs::FrameRate> given_frame_rate(const Input& input) {
  if (!input.frame_rate) return std::nullopt;
  const auto rate = codecs::to_fraction(*input.frame_rate);
  if (!rate) throw cli::UsageError("The frame rate must lie between 0.001 and 1000");
  return rate;
}

void require_first_track(const Input& input) {
  if (input.track == 0) return;
  throw cli::UsageError(
      fmt::format("{} has one video track, so there is no track {}", input.location, input.track));
}

void require_no_additions(const Track& track, const Sample& sample) {
  if (sample.additions.empty()) return;
  throw cli::UsageError(
      fmt::format("This {} track has metadata beside its pictures, and only Matroska and WebM can "
                  "hold that: name the output .mkv or .webm",
                  codecs::name_of(track.codec)));
}

void for_each_edited(Reader& reader, const Rewrite& rewrite,
                     const std::function<void(Sample&)>& take) {
  const SampleEdit edit = rewrite.start_pass ? rewrite.start_pass() : nullptr;
  for (Sample sample; reader.next(sample);) {
    if (edit) edit(reader.track(), sample);
    require_no_additions(reader.track(), sample);
    take(sample);
    rewrite.progress(reader.progress());
  }
}

}  // namespace hdrcast::io
