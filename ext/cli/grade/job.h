// The grading of one clip: its edits, their history, and the saving of each. Any thread may call.
#pragma once

#include <deque>
#include <mutex>
#include <stdexcept>

#include "cli/grade/grade_file.h"

namespace hdrcast::grade {

// A change was asked for by someone who has not seen the present grades.
class Outdated : public std::runtime_error {
 public:
  Outdated() : std::runtime_error("The grades have changed meanwhile") {}
};

class Job {
 public:
  struct State {
    // A digest of the grades, so that it holds across a restart if they do.
    std::string version;
    Grades grades;
    bool can_undo = false;
    bool can_redo = false;
    std::optional<std::string> save_error;  // The file then lacks these grades.
    std::optional<Place> changed;           // By the undo or redo that gave this state.
  };

  struct Edit {
    Place place;
    std::optional<Grade> grade;  // None is a reset.
    std::string gesture;         // Edits in a row with the same gesture and place are one to undo.
  };

  Job(Clip clip, GradeFile file, Document document);

  [[nodiscard]] const Clip& clip() const { return clip_; }
  [[nodiscard]] const Analysis& analysis() const { return analysis_; }
  [[nodiscard]] const std::string& file_path() const { return file_.path(); }
  // A digest of the clip, its analysis and the grade file's path: what a frame's number refers to.
  [[nodiscard]] const std::string& identity() const { return identity_; }
  [[nodiscard]] State state() const;

  // These throw Outdated unless `version` is the present one, and give the state that they leave.
  // Empty if there is no legal curve: then nothing changes.
  std::optional<State> set(const std::string& version, Edit edit);
  State undo(const std::string& version) { return step(version, done_, undone_); }
  State redo(const std::string& version) { return step(version, undone_, done_); }

  // Every change does this by itself.
  State save();
  // For the end. Gives the reason if changes are still not saved.
  std::optional<std::string> retry_failed_save();

 private:
  // Gives the edit that reverses it.
  Edit apply(const Edit& edit);
  State step(const std::string& version, std::deque<Edit>& from, std::deque<Edit>& to);
  void write_file();
  [[nodiscard]] State locked_state() const;

  Clip clip_;
  Analysis analysis_;
  mutable std::mutex mutex_;
  GradeFile file_;
  std::string identity_;
  Grades grades_;
  std::string version_;
  std::deque<Edit> done_;
  std::deque<Edit> undone_;
  std::optional<std::string> save_error_;
};

}  // namespace hdrcast::grade
