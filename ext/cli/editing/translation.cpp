#include "cli/editing/translation.h"

#include <fmt/format.h>

#include "cli/console.h"
#include "cli/editing/lines.h"
#include "cli/errors.h"
#include "core/translation/translator.h"

namespace hdrcast::editing {
namespace {

translation::Translator translator_for(metadata::FormatSet from, const analysis::Recipe& recipe) {
  try {
    return {from, recipe};
  } catch (const std::invalid_argument& error) {
    throw cli::UsageError(std::string("--from: ") + error.what());
  }
}

}  // namespace

Outcome write_translated(const io::Input& input, metadata::FormatSet from,
                         const analysis::Recipe& recipe, const std::string& output) {
  translation::Translator translator = translator_for(from, recipe);
  Outcome outcome{.tracks = 1};
  std::uint64_t translated = 0;
  // A picture with nothing to translate stays as it is.
  const auto entries_for = [&](const io::Picture& picture) -> std::optional<json::Entries> {
    const auto [messages, refusal, losses] =
        translator.translate(picture.metadata, picture.unit.format.bit_depth);
    if (refusal) throw cli::UsageError(fmt::format("Frame {}: {}", picture.frame, *refusal));
    for (const std::string& loss : losses) cli::warn(loss);
    ++outcome.pictures;
    json::Entries entries;
    for (const metadata::MessagePtr& message : messages) {
      entries.push_back({message});
      ++outcome.written[index_of(message->kind.format)];
    }
    if (entries.empty()) return std::nullopt;
    ++translated;
    return entries;
  };
  const auto judge = [&](std::uint64_t pictures) {
    const std::string name = metadata::names_of(from);
    if (translated == 0)
      throw cli::UsageError(fmt::format("{} has no {} to translate", input.location, name));
    if (translated < pictures)
      cli::warn(fmt::format("{} of {} pictures have no {}, and get nothing", pictures - translated,
                            pictures, name));
  };

  if (!names_json_lines(output)) {
    return write_edited(input,
                        {.formats = recipe.formats,
                         .messages = entries_for,
                         .after_last = judge,
                         .label = "Translating"},
                        output);
  }
  files::OutputFile file(output);
  const auto line_for = [&](const io::Picture& picture) {
    return entries_for(picture).value_or(json::Entries{});
  };
  write_lines(input, line_for, "Translating", file, judge);
  return outcome;
}

}  // namespace hdrcast::editing
