// Makes messages of some formats from those of another, with no look at the pictures.
#pragma once

#include "core/metadata/picture_metadata.h"
#include "core/translation/scene.h"

namespace hdrcast::translation {

// Throws std::invalid_argument, with a sentence, unless `from` is one format that can become those.
void require_translatable(metadata::FormatSet from, metadata::FormatSet to);

class Translator {
 public:
  struct Result {
    metadata::Messages messages;         // None if the picture has no message to translate.
    std::optional<std::string> refusal;  // A sentence with no full stop.
    std::vector<std::string> losses;     // Likewise, and each only the first time.
  };

  // Into the recipe's formats. It throws as require_translatable() does.
  Translator(metadata::FormatSet from, const analysis::Recipe& recipe);

  // For the message that is in force on the picture.
  Result translate(const metadata::PictureMetadata& picture, int bit_depth);

 private:
  // All that a result depends on.
  struct Source {
    Bytes payload;
    metadata::StaticMetadata stated;
    metadata::ColourCodes colour;
    int bit_depth = 0;

    bool operator==(const Source&) const = default;
  };

  metadata::MessagePtr translated(const metadata::MessagePtr& message, metadata::Format to,
                                  Losses& losses) const;

  metadata::Format from_{};
  analysis::Recipe recipe_;
  Source source_;
  Result last_;
  std::set<std::string> told_;
};

}  // namespace hdrcast::translation
