#include "cli/grade/grade_file.h"

#include <fmt/core.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "cli/errors.h"
#include "cli/grade/json_form.h"

namespace hdrcast::grade {
namespace {

constexpr const char* format_name = "hdrcast-grade";
constexpr std::uint64_t format_version = 1;
constexpr std::uint64_t largest_file = 64 << 20;
constexpr std::uint64_t largest_whole = std::uint64_t{1} << 53;
constexpr const char* changed_by_another =
    " was changed by another program. Move it away, and save again";

vivid::Metadata read_automatic(const Field& field) {
  const std::string hex = field.text();
  if (hex.size() % 2 != 0) field.refuse("has an odd number of digits");
  Bytes payload(hex.size() / 2);
  for (std::size_t i = 0; i < payload.size(); ++i) {
    const char* pair = &hex[2 * i];
    if (std::from_chars(pair, pair + 2, payload[i], 16).ptr != pair + 2) field.refuse("is not hex");
  }
  try {
    auto metadata = vivid::read(payload);
    if (!director::can_be_graded(metadata)) field.refuse("lacks the automatic curves");
    return metadata;
  } catch (const syntax::Error& error) {
    field.refuse(std::string("is no HDR Vivid message: ") + error.what());
  }
}

std::vector<Scene> read_scenes(std::string_view text, const Field& list, std::uint64_t frames) {
  list.require_list();
  std::vector<Scene> scenes;
  std::uint64_t next = 0;
  for_each_item(text, "scenes", [&](const Field& scene) {
    scene.allow_only({"first", "count", "automatic", "sdr"});
    if (next == frames) scene.refuse("lies past the clip's end");
    scenes.push_back({scene["first"].whole(next, next), scene["count"].whole(1, frames - next),
                      read_automatic(scene["automatic"]),
                      scene.find("sdr") && scene["sdr"].flag()});
    next += scenes.back().count;
  });
  if (next < frames) list.refuse(fmt::format("cover {} frames of {}", next, frames));
  return scenes;
}

Grades read_grades(std::string_view text, const Field& list, const Analysis& analysis) {
  list.require_list();
  Grades grades;
  for_each_item(text, "grades", [&](const Field& item) {
    item.allow_only({"scope", "frame", "grade"});
    const Place place = read_place(item, analysis);
    const Grade grade = read_grade(item["grade"]);
    if (!director::fit(analysis.scene_of(place.frame).automatic, grade)) {
      item.refuse("has no legal curve");
    }
    if (!grades.emplace(place, grade).second) item.refuse("grades what an earlier item does");
  });
  return grades;
}

Document read_document(std::string_view text, const Field& top) {
  top.allow_only({"format", "version", "clip", "target_peak", "scenes", "grades"});
  const Field clip = top["clip"];
  Analysis analysis{.clip = {clip["name"].text(), clip["frames"].whole(1, largest_whole),
                             clip["fingerprint"].text()},
                    .target_peak = top["target_peak"].number(200, 4000)};
  analysis.scenes = read_scenes(text, top["scenes"], analysis.clip.frames);
  Grades grades = read_grades(text, top["grades"], analysis);
  return {std::move(analysis), std::move(grades)};
}

std::string written(const Analysis& analysis, const Grades& grades) {
  Json scenes = Json::array();
  for (const Scene& scene : analysis.scenes) {
    scenes.push_back({{"first", scene.first},
                      {"count", scene.count},
                      {"automatic", to_hex(vivid::write(scene.automatic))}});
    if (scene.is_sdr) scenes.back()["sdr"] = true;
  }
  const ClipIdentity& clip = analysis.clip;
  const Json top{
      {"format", format_name},
      {"version", format_version},
      {"clip", {{"name", clip.name}, {"frames", clip.frames}, {"fingerprint", clip.fingerprint}}},
      {"target_peak", analysis.target_peak},
      {"scenes", std::move(scenes)},
      {"grades", to_json(grades)}};
  return text_of(top, 2) + '\n';
}

}  // namespace

std::optional<std::string> GradeFile::read() const {
  std::error_code error;
  if (!std::filesystem::exists(path_, error) && !error) return std::nullopt;
  const files::InputFile file(path_);
  if (file.size() > largest_file) {
    throw cli::InputError(
        fmt::format("{} is larger than a grade file's limit of {} MiB", path_, largest_file >> 20));
  }
  std::string text(file.size(), '\0');
  file.read(0, {reinterpret_cast<std::uint8_t*>(text.data()), text.size()});
  return text;
}

std::optional<Document> GradeFile::load(const ClipIdentity& clip, const Untrimmed& untrimmed) {
  auto text = read();
  if (!text) return std::nullopt;
  const auto refusal = [&](const std::string& reason) {
    return cli::InputError(fmt::format(
        "The grade file {} {}. It is left as it is; --grades names another", path_, reason));
  };
  try {
    const Json json = parse(*text);
    const Field top(json);
    std::ignore = top["format"].choice({format_name});
    if (const auto version = top["version"].whole(1, largest_whole); version > format_version) {
      throw refusal(fmt::format("has version {}, which needs a newer hdrcast: this one reads {}",
                                version, format_version));
    }
    Document document = read_document(*text, top);
    const ClipIdentity& own = document.analysis.clip;
    if (!untrimmed.hidden.empty() && own.fingerprint == untrimmed.fingerprint &&
        own.frames == clip.frames + untrimmed.hidden.size()) {
      document = trimmed(document, clip, untrimmed);
    } else if (own.frames != clip.frames || own.fingerprint != clip.fingerprint) {
      throw refusal(
          fmt::format("is for another clip, {:.200} with {} frames, whose pictures differ",
                      own.name, own.frames));
    }
    known_text_ = std::move(text);
    return document;
  } catch (const FormError& error) {
    throw refusal(std::string("is damaged: ") + error.what());
  }
}

void GradeFile::save(const Analysis& analysis, const Grades& grades) {
  std::string text = written(analysis, grades);
  if (text.size() > largest_file) {
    throw cli::OutputError(
        fmt::format("{} would pass a grade file's limit of {} MiB", path_, largest_file >> 20));
  }
  if (const auto present = read(); present && present != known_text_) {
    throw cli::OutputError(path_ + changed_by_another);
  }
  files::OutputFile file(path_);
  file.write(text);
  file.commit();
  known_text_ = std::move(text);
}

std::optional<std::string> GradeFile::outside_change() const {
  try {
    const auto present = read();
    if (present == known_text_) return std::nullopt;
    return path_ + (present ? changed_by_another : " has been removed. Save writes it again");
  } catch (const cli::InputError& error) {
    return error.what();
  }
}

}  // namespace hdrcast::grade
