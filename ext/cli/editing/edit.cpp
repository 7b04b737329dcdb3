#include "cli/editing/edit.h"

#include <fmt/core.h>

#include "cli/console.h"
#include "cli/editing/planner.h"
#include "cli/io/streams/live.h"

namespace hdrcast::editing {
namespace {

// Reading alone is quicker than reading and writing.
constexpr double dry_share = 0.35;

class SampleEditor {
 public:
  explicit SampleEditor(Plan& plan) : cursor_(plan.start()) {}

  void edit(const io::Track& track, io::Sample& sample) {
    const codecs::SeiChanges changes = cursor_.next();
    std::erase_if(sample.additions, [&](const Bytes& addition) {
      const auto kind = metadata::recognise(addition);
      return kind && changes.strip.test(index_of(kind->format));
    });
    if (track.codec == codecs::Id::vp9) {
      for (const auto& message : changes.put) sample.additions.push_back(message.payload);
      return;
    }
    codecs::Codec& codec = codec_.of(track);
    const codecs::AccessUnit unit = codec.read(sample.data);
    std::vector<std::string> faults;
    const codecs::SeiEdit edit = codec.edit(sample.data, unit, changes, faults);
    if (!faults.empty()) {
      throw cli::UsageError(fmt::format("The {} picture at offset {} cannot take its message: {}",
                                        name_of(track.codec), sample.offset, faults.front()));
    }
    if (!edit.splices.empty()) sample.data = codecs::spliced(sample.data, edit.splices);
  }

 private:
  Plan::Cursor cursor_;
  io::TrackCodec codec_;
};

void add(const Outcome& track, Outcome& total) {
  ++total.tracks;
  total.pictures += track.pictures;
  total.faults += track.faults;
  std::ranges::transform(total.written, track.written, total.written.begin(), std::plus());
  std::ranges::transform(total.removed, track.removed, total.removed.begin(), std::plus());
}

}  // namespace

Outcome write_edited(const io::Input& input, const Edit& edit, const std::string& output) {
  return write_edited(std::span(&input, 1), edit, output);
}

Outcome write_edited(std::span<const io::Input> tracks, const Edit& edit,
                     const std::string& output) {
  io::require_file(tracks.front());
  Outcome total;
  const auto job = [&](const io::Input& track, const auto& write) {
    cli::Progress progress(edit.label);
    Plan plan;
    const Forecast forecast =
        make_plan(track, edit, plan, [&](double done) { progress.show(dry_share * done); });
    if (edit.after_last) edit.after_last(forecast.outcome.pictures);

    const auto start_pass = [&]() -> io::SampleEdit {
      return std::bind_front(&SampleEditor::edit, std::make_shared<SampleEditor>(plan));
    };
    const auto show = [&](double done) { progress.show(dry_share + (1 - dry_share) * done); };
    write({.start_pass = start_pass,
           .content = forecast.content,
           .progress = show,
           .video_only = edit.video_only});
    add(forecast.outcome, total);
    total.held |= forecast.content.formats;
  };
  io::rewrite_each(tracks, job, output);
  return total;
}

}  // namespace hdrcast::editing
