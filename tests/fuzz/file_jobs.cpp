#include "fuzz/file_jobs.h"

#include <algorithm>

#include "cli/editing/edit.h"
#include "cli/errors.h"
#include "cli/io/remux/frames.h"
#include "cli/io/tracks.h"
#include "cli/manifest/prober.h"
#include "cli/rules/checker.h"
#include "cli/rules/damage.h"
#include "cli/rules/verdict.h"
#include "cli/survey/services.h"
#include "cli/survey/view.h"
#include "codecs/framer_roles.h"
#include "codecs/nal.h"
#include "fuzz/payloads.h"
#include "support/messages.h"

namespace hdrcast::fuzz {
namespace {

using io::Input;
using io::Picture;

void no_progress(double /*done*/) {}

void inspect(const Input& input) {
  const auto picture = [](const survey::Surveyed&, const io::Track&, const Picture& shown) {
    if (shown.frame == 1) survey::to_text(shown);
  };
  const auto services = survey::survey_services(
      input, nullptr, {[](auto&) {}, picture, [](auto&, auto&) {}, no_progress});
  std::vector<survey::Overview> overviews;
  overviews.reserve(services.size());
  for (const survey::Surveyed& one : services) {
    overviews.push_back(
        {input.location, one.track, one.summary, one.loose_faults, false, one.service});
  }
  to_text(overviews);
  to_json(overviews, true);
}

void check(const Input& first_track) {
  Input input = first_track;
  input.is_unchosen = true;
  io::chosen_tracks(input);
  std::map<std::size_t, rules::Checker> checkers;
  const auto picture = [&](const auto& one, const io::Track& track, const Picture& shown) {
    checkers[one.index].add(track, shown);
  };
  const auto lapse = [&](const survey::Surveyed& one, const ts::Lapse& what) {
    rules::check_lapse(what, one.summary.end, checkers[one.index].findings());
  };
  const auto services =
      survey::survey_services(input, nullptr, {[](auto&) {}, picture, lapse, no_progress});
  std::vector<rules::Verdict> verdicts;
  for (const survey::Surveyed& one : services) {
    checkers[one.index].finish(one.track, one.loose_faults);
    verdicts.push_back({one.service, one.track, one.summary, checkers[one.index].findings()});
  }
  to_text(input.location, verdicts);
  to_json(input.location, verdicts, true);
}

// A bare stream is known by a vote of its NAL units. With foreign ones, any edit can tip that.
bool mixes_codecs(const Input& input) {
  const codecs::Id codec = io::open(input)->track().codec;
  if (container_of(input) != io::Container::elementary || !has_nal_units(codec)) return false;
  const Bytes stream = read_file(input.location);
  return !std::ranges::all_of(codecs::split_byte_stream(stream).units,
                              [&](ByteView unit) { return read_header(codec, unit).usual; });
}

// With a null message, it strips every format.
void edit(const Input& input, const metadata::MessagePtr& message) {
  editing::Edit change{.formats = ~metadata::FormatSet{}};
  if (message) change.messages = [&](const Picture&) { return json::Entries{{message}}; };
  const std::string output = scratch_path("output");
  const editing::Outcome outcome = editing::write_edited(input, change, output);
  if (outcome.faults > 0 || outcome.pictures == 0 || mixes_codecs(input)) return;

  std::uint64_t pictures = 0;
  const bool readable = accepted<cli::InputError>([&] {
    for (io::PictureReader reader({output}); const auto picture = reader.next(); ++pictures) {
      const json::Entries entries = json::entries_of(picture->metadata);
      require(message ? entries.size() == 1 && entries[0].message->payload == message->payload
                      : entries.empty(),
              "an edited picture has just the messages that were asked for");
    }
  });
  require(readable, "a sound file can be read after an edit");
  require(pictures == outcome.pictures, "an edit keeps every picture");
}

void strip(const Input& input) { edit(input, nullptr); }

void inject(const Input& input) {
  static const auto message = message_in(vivid::write(test::vivid_with_curve()));
  edit(input, message);
}

void signal(const Input& input) {
  codecs::TrackContent content;
  for (io::PictureReader reader(input); const auto picture = reader.next();) {
    content.add(picture->metadata);
  }
  io::rewrite(input, {.content = content, .progress = no_progress}, scratch_path("output"));
  manifest::Prober(false, no_progress).probe("", std::array{manifest::Segment{{}, input.location}});
}

void to_bare_stream(const Input& input) {
  const codecs::Id codec = io::open(input)->track().codec;
  const bool to_ivf = codec == codecs::Id::av1 || codec == codecs::Id::vp9;
  io::rewrite(input, {.progress = no_progress, .video_only = true},
              scratch_path(std::string("output.") + (to_ivf ? "ivf" : names_of(codec).key)));
}

void frame_for_muxers(const Input& input) {
  namespace remux = io::remux;
  const remux::Outline outline = remux::outline_of(input, no_progress);
  for (const char* name : {"output.mp4", "output.ts"}) {
    remux::Frames frames(input, outline, nullptr, *remux::target_named_by(name));
    while (frames.next()) {
    }
  }
}

}  // namespace

bool run_file_job(io::Container container, ByteView content, unsigned job) {
  constexpr std::array<void (*)(const Input&), file_job_count> jobs{
      inspect, check, strip, inject, signal, to_bare_stream, frame_for_muxers};
  const Input input{scratch_file("input", content)};
  bool fits = false;
  return accepted<cli::InputError, cli::UsageError>([&] {
           fits = container_of(input) == container;
           if (fits) jobs[job % jobs.size()](input);
         }) &&
         fits;
}

}  // namespace hdrcast::fuzz
