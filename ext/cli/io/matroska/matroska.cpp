// Matroska and WebM as a container of the command.
#include "cli/io/containers.h"
#include "containers/mp4/configuration.h"
#include "matroska/frame_reader.h"
#include "matroska/rewrite/rewriter.h"
#include "matroska/schema.h"

namespace hdrcast::io {
namespace {

// WebM has no BlockAdditionMapping, though some files have one all the same.
bool has_place_for_record(const matroska::Document& document) {
  return document.doc_type != "webm" || document.track.dolby_vision;
}

Signalling signalling_of(const matroska::Document& document) {
  const matroska::VideoTrack& video = document.track;
  Signalling signalling{.colour = video.colour.stated(),
                        .statics = video.colour.statics,
                        .details = {"DocType " + document.doc_type}};
  if (signalling.colour) signalling.details.emplace_back("Colour");
  if (video.colour.statics.mastering) signalling.details.emplace_back("MasteringMetadata");
  if (video.colour.statics.light_level) signalling.details.emplace_back("MaxCLL and MaxFALL");
  // It does not say which formats they are, so it announces none.
  if (video.maps_t35) signalling.details.emplace_back("BlockAdditionMapping for T.35");
  if (has_place_for_record(document)) signalling.add_dolby_vision(video.codec, video.dolby_vision);
  return signalling;
}

Turn turn_of(matroska::Pose pose) {
  const long cosine = std::array{0, 1, 0, -1}[pose.quarter_turns + 1];
  const long sine = std::array{-1, 0, 1, 0}[pose.quarter_turns + 1];
  return Turn::of(pose.mirrored ? Matrix{-cosine, sine, sine, cosine}
                                : Matrix{cosine, -sine, sine, cosine});
}

matroska::Pose pose_of(Turn turn) {
  for (int code = 0; code < 8; ++code) {
    if (const matroska::Pose pose{code >= 4, code % 4 - 1}; turn_of(pose) == turn) return pose;
  }
  return {};
}

Track track_of(const matroska::Document& document) {
  const matroska::VideoTrack& video = document.track;
  return {.container = Container::matroska,
          .codec = video.codec,
          .configuration = video.configuration,
          .width = video.width,
          .height = video.height,
          .frame_rate = video.frame_rate,
          .signalling = signalling_of(document),
          .video_tracks = document.video_tracks,
          .pixel_shape = codecs::PixelShape::of(std::int64_t{video.display_width} * video.height,
                                                std::int64_t{video.display_height} * video.width),
          .turn = turn_of(video.pose)};
}

Sample sample_of(matroska::Frame& frame) {
  return {.data = std::move(frame.data),
          .additions = std::move(frame.additions),
          .pts = frame.pts,
          .duration = frame.duration,
          .offset = frame.offset};
}

class MatroskaReader final : public Reader {
 public:
  explicit MatroskaReader(const Input& input)
      : input_(input), document_(input.file(), input.track) {}

  [[nodiscard]] const Track& track() const override { return track_; }

  bool next(Sample& sample) override {
    auto frame = next_frame();
    position_ = frame ? frame->offset : document_.source.size();
    if (frame) sample = sample_of(*frame);
    return frame.has_value();
  }

  [[nodiscard]] double progress() const override {
    return static_cast<double>(position_) / static_cast<double>(document_.source.size());
  }

 private:
  std::optional<matroska::Frame> next_frame() {
    try {
      return frames_.next();
    } catch (const matroska::CutError& error) {
      // In a Segment that is all there, a size is wrong.
      if (document_.segment.end() <= document_.source.size()) throw;
      note_early_end(input_, error.what());
      return std::nullopt;
    }
  }

  Input input_;
  matroska::Document document_;
  Track track_ = track_of(document_);
  matroska::FrameReader frames_{document_};
  std::uint64_t position_ = 0;
};

void rewrite_matroska(const Input& input, const Rewrite& rewrite, files::OutputFile& output) {
  matroska::Document document(input.file(), input.track);
  const Track track = track_of(document);
  const auto start_pass = [&]() -> matroska::FrameEdit {
    if (!rewrite.start_pass) return [](matroska::Frame&) {};
    return [&track, edit = rewrite.start_pass()](matroska::Frame& frame) {
      Sample sample = sample_of(frame);
      edit(track, sample);
      frame.data = std::move(sample.data);
      frame.additions = std::move(sample.additions);
    };
  };
  const auto record = rewrite.content.dolby_record(document.track.dolby_vision, track.codec,
                                                   track.width, track.height);
  matroska::rewrite(document,
                    {.start_pass = start_pass,
                     .colour = {rewrite.content.colour, rewrite.content.statics},
                     .pose = pose_of(rewrite.turn.value_or(track.turn)),
                     .configuration = mp4::without_formats(track.codec, track.configuration,
                                                           ~rewrite.content.formats),
                     .dolby_vision = has_place_for_record(document) ? record : std::nullopt,
                     .progress = rewrite.progress},
                    output);
}

// Its Clusters, tracks, chapters, tags and attachments, in their order.
std::vector<std::uint64_t> census_of(const Input& input) {
  matroska::Document document(input.file(), input.track);
  std::vector<std::uint64_t> census{static_cast<std::uint64_t>(document.video_tracks)};
  for (matroska::Children parts = document.parts(); const auto part = parts.next();) {
    if (matroska::is_top_level(part->id)) census.push_back(static_cast<std::uint64_t>(part->id));
  }
  return census;
}

}  // namespace

const ContainerKind matroska_kind{
    Container::matroska,     "Matroska",       "matroska", matroska::is_matroska,
    open_as<MatroskaReader>, rewrite_matroska, census_of};

}  // namespace hdrcast::io
