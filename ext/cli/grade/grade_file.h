// The file that holds a clip's analysis and grades. docs/commands/grade.md gives its form.
#pragma once

#include "cli/grade/document.h"

namespace hdrcast::grade {

class GradeFile {
 public:
  explicit GradeFile(std::string path) : path_(std::move(path)) {}

  [[nodiscard]] const std::string& path() const { return path_; }

  // Empty if there is no file. Throws InputError if it is damaged, newer, or another clip's.
  std::optional<Document> load(const ClipIdentity& clip, const Untrimmed& untrimmed = {});
  // Whole or not at all. Throws OutputError, also rather than replace a file other than the one
  // that was last loaded or saved here.
  void save(const Analysis& analysis, const Grades& grades);
  // What has become of the file since then, if it is no longer as it was.
  [[nodiscard]] std::optional<std::string> outside_change() const;

 private:
  [[nodiscard]] std::optional<std::string> read() const;

  std::string path_;
  std::optional<std::string> known_text_;
};

}  // namespace hdrcast::grade
