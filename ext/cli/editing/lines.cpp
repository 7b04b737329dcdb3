#include "cli/editing/lines.h"

#include "cli/console.h"
#include "cli/parameters.h"
#include "json/line_writer.h"

namespace hdrcast::editing {

bool names_json_lines(const std::string& path) {
  const std::string extension = cli::extension_of(path);
  return path == "-" || extension == ".jsonl" || extension == ".json";
}

void write_lines(const io::Input& input,
                 const std::function<json::Entries(const io::Picture&)>& messages,
                 const std::string& label, files::OutputFile& file,
                 const std::function<void(std::uint64_t)>& after_last) {
  cli::Progress progress(label);
  json::LineWriter writer;
  io::PictureReader pictures(input);
  std::uint64_t count = 0;
  for (; const auto picture = pictures.next(); ++count) {
    file.write(writer.line({picture->frame, picture->pts, messages(*picture)}));
    progress.show(pictures.progress());
  }
  if (after_last) after_last(count);
  file.commit();
}

}  // namespace hdrcast::editing
