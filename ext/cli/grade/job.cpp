#include "cli/grade/job.h"

#include <fmt/core.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "cli/console.h"
#include "cli/grade/json_form.h"
#include "common/gst_ptr.h"

namespace hdrcast::grade {
namespace {

constexpr std::size_t longest_history = 10000;

std::string digest_of(const std::string& text) {
  return common::take_string(g_compute_checksum_for_string(G_CHECKSUM_SHA256, text.c_str(), -1));
}

std::string identity_of(const Analysis& analysis, const std::string& grade_file) {
  std::string text = fmt::format("{} {} {}", std::filesystem::canonical(grade_file).string(),
                                 analysis.clip.fingerprint, analysis.target_peak);
  for (const Scene& scene : analysis.scenes) {
    text += fmt::format(" {} {}", scene.count, to_hex(vivid::write(scene.automatic)));
  }
  return digest_of(text);
}

std::string version_of(const Grades& grades) { return digest_of(text_of(to_json(grades))); }

}  // namespace

Job::Job(Clip clip, GradeFile file, Document document)
    : clip_(std::move(clip)),
      analysis_(std::move(document.analysis)),
      file_(std::move(file)),
      identity_(identity_of(analysis_, file_.path())),
      grades_(std::move(document.grades)),
      version_(version_of(grades_)) {}

Job::State Job::state() const {
  const std::scoped_lock lock(mutex_);
  return locked_state();
}

std::optional<Job::State> Job::set(const std::string& version, Edit edit) {
  const bool is_legal =
      !edit.grade || director::fit(analysis_.scene_of(edit.place.frame).automatic, *edit.grade);
  // A frame keeps a grade of zeros, which sets it apart from a graded scene.
  if (edit.place.scope == Scope::scene && edit.grade == Grade{}) edit.grade.reset();

  const std::scoped_lock lock(mutex_);
  if (version != version_) throw Outdated();
  if (!is_legal) return std::nullopt;
  const Edit reverse = apply(edit);
  if (reverse.grade == edit.grade) return locked_state();
  const bool goes_on = !edit.gesture.empty() && !done_.empty() &&
                       done_.back().gesture == edit.gesture && done_.back().place == edit.place;
  if (!goes_on) {
    done_.push_back(reverse);
  } else if (done_.back().grade == edit.grade) {
    done_.pop_back();  // The gesture has ended where it began.
  }
  if (done_.size() > longest_history) done_.pop_front();
  undone_.clear();
  write_file();
  return locked_state();
}

Job::State Job::save() {
  const std::scoped_lock lock(mutex_);
  write_file();
  return locked_state();
}

std::optional<std::string> Job::retry_failed_save() {
  const std::scoped_lock lock(mutex_);
  if (save_error_) write_file();
  return save_error_;
}

Job::Edit Job::apply(const Edit& edit) {
  Edit reverse{.place = edit.place, .gesture = edit.gesture};
  if (const auto old = grades_.extract(edit.place)) reverse.grade = old.mapped();
  if (edit.grade) grades_.emplace(edit.place, *edit.grade);
  version_ = version_of(grades_);
  return reverse;
}

Job::State Job::step(const std::string& version, std::deque<Edit>& from, std::deque<Edit>& to) {
  const std::scoped_lock lock(mutex_);
  if (version != version_) throw Outdated();
  if (from.empty()) return locked_state();
  to.push_back(apply(from.back()));
  from.pop_back();
  write_file();
  State state = locked_state();
  state.changed = to.back().place;
  return state;
}

// A failure must not cost the work in hand, which can still be saved later, or exported.
void Job::write_file() {
  try {
    file_.save(analysis_, grades_);
    save_error_.reset();
  } catch (const std::runtime_error& error) {
    if (save_error_ != error.what()) cli::warn(error.what());
    save_error_ = error.what();
  }
}

Job::State Job::locked_state() const {
  return {.version = version_,
          .grades = grades_,
          .can_undo = !done_.empty(),
          .can_redo = !undone_.empty(),
          .save_error = save_error_ ? save_error_ : file_.outside_change()};
}

}  // namespace hdrcast::grade
