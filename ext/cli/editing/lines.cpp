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
                 const std::string& label, files::OutputFile& file) {
  cli::Progress progress(label);
  json::LineWriter writer;
  io::PictureReader pictures(input);
  while (const auto picture = pictures.next()) {
    file.write(writer.line({picture->frame, picture->pts, messages(*picture)}));
    progress.show(pictures.progress());
  }
  file.commit();
}

}  // namespace hdrcast::editing
