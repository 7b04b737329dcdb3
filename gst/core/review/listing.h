// Every field of a payload by the standard's name, with every rule of its syntax that it breaks.
// The formats' own walkers supply all of that; this only keeps going where a reader would give up.
#pragma once

#include "core/metadata/syntax.h"

namespace hdrcast::review {

struct ListedField {
  std::string_view name;
  std::string indexed_name;  // As in "maxscl[0][2]".
  std::int64_t value = 0;
};

struct Breach {
  std::string_view field;
  std::string text;
  syntax::Rule rule = syntax::Rule::legal;
};

struct Listing {
  std::optional<metadata::Format> format;  // Empty for static metadata.
  std::vector<ListedField> fields;
  std::vector<Breach> breaches;
  bool whole = false;  // False if it is cut, or a broken field hides the layout of the rest.
  bool ends_with_one = false;  // The bit after the last field is there, and is 1.
};

// Empty for all but dynamic metadata in a version that we read.
Listing list_fields(ByteView payload, const std::optional<metadata::MasteringDisplay>& mastering);
Listing list_fields(metadata::MasteringDisplay display);
Listing list_fields(metadata::ContentLightLevel level);

}  // namespace hdrcast::review
