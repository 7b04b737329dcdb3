// Rewrites an MP4 file in two passes: one for the new sizes of the samples, and one that writes.
#include "cli/io/mp4/mp4.h"
#include "cli/io/mp4/track_reader.h"
#include "containers/mp4/rewriter.h"

namespace hdrcast::io::mp4_file {
namespace {

[[noreturn]] void fail_at_sample(std::uint64_t offset, const char* complaint) {
  throw boxes::Error("The video sample at offset " + std::to_string(offset) + " " + complaint);
}

// One pass over the samples, as the edit leaves them.
class EditedSamples {
 public:
  EditedSamples(const Input& input, SampleEdit edit) : reader_(input), edit_(std::move(edit)) {
    advance();
  }

  void advance() {
    const std::uint64_t earlier_end = end();
    at_end_ = !reader_.next(sample_);
    if (at_end_) return;
    offset_ = sample_.offset;
    old_size_ = sample_.data.size();
    if (offset_ < earlier_end) {
      fail_at_sample(offset_, "overlaps or precedes the one before it: remux the file first");
    }
    edit_(reader_.track(), sample_);
    if (!sample_.additions.empty()) {
      fail_at_sample(offset_, "needs its metadata beside it, which only Matroska and WebM allow");
    }
  }

  [[nodiscard]] bool at_end() const { return at_end_; }
  // These three are of the input.
  [[nodiscard]] std::uint64_t offset() const { return offset_; }
  [[nodiscard]] std::uint64_t old_size() const { return old_size_; }
  [[nodiscard]] std::uint64_t end() const { return offset_ + old_size_; }
  [[nodiscard]] ByteView data() const { return sample_.data; }

 private:
  TrackReader reader_;
  SampleEdit edit_;
  Sample sample_;
  std::uint64_t offset_ = 0;
  std::uint64_t old_size_ = 0;
  bool at_end_ = false;
};

boxes::Signals signals_for(const boxes::Movie& movie, const boxes::Track& track,
                           const Rewrite& rewrite) {
  codecs::TrackContent content = rewrite.content;
  // A colr box may be there to overrule the stream, so an edit of the metadata leaves it alone.
  if (rewrite.start_pass) content.colour = {};
  return {.tracks = {{track.id, content}},
          .keep_brands = movie.video_tracks().size() > 1 && !rewrite.others_follow};
}

class FileRewriter {
 public:
  FileRewriter(const FileSource& source, const Input& input, const Rewrite& rewrite,
               files::OutputFile& output)
      : source_(source),
        input_(input),
        rewrite_(rewrite),
        movie_(boxes::read_movie(source)),
        track_(video_track(movie_, input.track)),
        rewriter_(movie_, signals_for(movie_, track_, rewrite)),
        sink_([this, &output](ByteView bytes) {
          output.write(bytes);
          show_progress(output.size(), rewriter_.relocation().moved(source_.end()));
        }) {}

  void run() {
    // What cannot be rewritten is refused before any sample is read.
    rewriter_.plan(source_);
    if (rewrite_.start_pass) {
      rewriter_.resize_samples(track_.id, measure_samples());
      rewriter_.plan(source_);
      samples_ = std::make_unique<EditedSamples>(input_, rewrite_.start_pass());
    } else {
      require_samples();
    }
    write();
  }

 private:
  void show_progress(std::uint64_t done, std::uint64_t all) const {
    const double share = static_cast<double>(done) / static_cast<double>(all);
    const double passes_done = samples_ ? 1 : 0;
    rewrite_.progress((passes_done + share) / (rewrite_.start_pass ? 2 : 1));
  }

  [[nodiscard]] boxes::Shifts measure_samples() const {
    boxes::Shifts shifts;
    for (EditedSamples samples(input_, rewrite_.start_pass()); !samples.at_end();
         samples.advance()) {
      shifts.add(samples.end(), samples.old_size(), samples.data().size());
      show_progress(samples.end(), source_.end());
    }
    return shifts;
  }

  void require_samples() const {
    boxes::SampleIndex index(source_, movie_, track_, source_);
    while (const auto place = index.next()) {
      if (!source_.holds(place->offset, place->size)) {
        fail_at_sample(place->offset, "runs past the end: the file is cut");
      }
    }
  }

  void write() {
    std::uint64_t offset = 0;
    while (const auto box = boxes::box_at(source_, offset, source_.end())) {
      if (!rewriter_.write(source_, *box, sink_)) write_media(*box);
      offset = box->end();
    }
    boxes::copy(source_, offset, source_.end(), sink_);
    if (samples_ && !samples_->at_end()) fail_at_sample(samples_->offset(), "is in no mdat box");
  }

  void write_media(const boxes::Box& mdat) {
    std::uint64_t done = mdat.body();
    for (; samples_ && !samples_->at_end() && samples_->offset() < mdat.end();
         samples_->advance()) {
      const std::uint64_t offset = samples_->offset();
      if (offset < done || samples_->end() > mdat.end()) {
        fail_at_sample(offset, "is not within an mdat box");
      }
      if (samples_->data().size() != rewriter_.relocation().resized(offset, samples_->old_size())) {
        fail_at_sample(offset, "has changed while the file was being read");
      }
      boxes::copy(source_, done, offset, sink_);
      sink_(samples_->data());
      done = samples_->end();
    }
    boxes::copy(source_, done, mdat.end(), sink_);
  }

  const FileSource& source_;
  const Input& input_;
  const Rewrite& rewrite_;
  boxes::Movie movie_;
  const boxes::Track& track_;
  boxes::Rewriter rewriter_;
  boxes::Sink sink_;
  std::unique_ptr<EditedSamples> samples_;  // Of the pass that writes.
};

}  // namespace

void rewrite_file(const Input& input, const Rewrite& rewrite, files::OutputFile& output) {
  const FileSource source(input.file());
  source.naming_errors([&] {
    // What a maker has put behind the last box is copied as it is.
    const boxes::Extent extent = boxes::extent_of(source, boxes::read_movie(source));
    const FileSource whole_boxes(input.file(), extent.is_cut ? source.end() : extent.end);
    FileRewriter(whole_boxes, input, rewrite, output).run();
    boxes::copy(source, whole_boxes.end(), source.end(),
                [&](ByteView rest) { output.write(rest); });
  });
}

}  // namespace hdrcast::io::mp4_file
