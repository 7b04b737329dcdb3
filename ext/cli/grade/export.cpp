#include "cli/grade/export.h"

#include <fmt/core.h>

#include "cli/editing/edit.h"
#include "cli/editing/lines.h"
#include "core/analysis/analyzer.h"

namespace hdrcast::grade {
namespace {

namespace fs = std::filesystem;

// Fits once for each run of frames with the same scene and grade.
class GradedMessages {
 public:
  GradedMessages(const Analysis& analysis, const Grades& grades)
      : analysis_(analysis), grades_(grades) {}

  json::Entries at(std::uint64_t frame) {
    const Scene& scene = analysis_.scene_of(frame);
    if (scene.is_sdr) return {};
    const std::pair wanted{&scene, grade_at(frame, analysis_, grades_)};
    if (std::exchange(fitted_, wanted) != wanted) {
      message_ = message_of(director::fit(scene.automatic, wanted.second).value().metadata);
    }
    return {{message_}};
  }

 private:
  const Analysis& analysis_;
  const Grades& grades_;
  std::pair<const Scene*, Grade> fitted_;
  metadata::MessagePtr message_;
};

}  // namespace

void export_to(const std::string& path, const Clip& clip, const Analysis& analysis,
               const Grades& grades) {
  clip.input.file().require_unchanged();
  GradedMessages messages(analysis, grades);
  const auto entries_for = [&](const io::Picture& picture) { return messages.at(picture.frame); };
  if (editing::names_json_lines(path)) {
    files::OutputFile file(path);
    editing::write_lines(clip.input, entries_for, "Exporting", file);
    return;
  }
  editing::write_edited(clip.input,
                        {.formats = only(metadata::Format::hdr_vivid),
                         .messages = entries_for,
                         .every_picture = true,
                         .label = "Exporting"},
                        path);
}

std::string free_export_path(const std::string& folder, const Clip& clip, bool json_lines) {
  const fs::path name = clip.identity.name;
  const std::string extension = json_lines ? ".jsonl" : name.extension();
  for (int number = 1;; ++number) {
    const std::string suffix = number == 1 ? "" : fmt::format("-{}", number);
    const fs::path path =
        fs::path(folder) / (name.stem().string() + ".graded" + suffix + extension);
    if (!fs::exists(fs::symlink_status(path))) return path;
  }
}

}  // namespace hdrcast::grade
