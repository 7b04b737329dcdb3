#include "cli/io/streams/elementary.h"

#include <fmt/core.h>

#include "codecs/framer.h"
#include "codecs/pacer.h"

namespace hdrcast::io {
namespace {

class ElementaryReader final : public Reader {
 public:
  explicit ElementaryReader(const Input& input)
      : file_(input.file()),
        track_{.codec = codecs::recognise_stream(file_.start()).value(),
               .frame_rate = given_frame_rate(input)},
        framer_(track_.codec) {
    require_first_track(input);
  }

  [[nodiscard]] const Track& track() const override { return track_; }
  [[nodiscard]] double progress() const override { return file_.share(framer_.offset()); }

  bool next(Sample& sample) override {
    auto unit = framer_.next();
    while (!unit) {
      if (ended_) return false;
      const ByteView chunk = chunks_.next();
      framer_.add(chunk);
      ended_ = chunk.empty();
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
  files::Chunks chunks_{file_};
  bool ended_ = false;
};

bool recognises(ByteView start) { return codecs::recognise_stream(start).has_value(); }

void rewrite_elementary(const Input& input, const Rewrite& rewrite, files::OutputFile& output) {
  ElementaryReader reader(input);
  for_each_edited(reader, rewrite, [&](const Sample& sample) { output.write(sample.data); });
}

}  // namespace

const ContainerKind elementary_kind{
    Container::elementary,     "elementary stream", "elementary", recognises,
    open_as<ElementaryReader>, rewrite_elementary};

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
