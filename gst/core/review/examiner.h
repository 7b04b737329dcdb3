// What a format supplies so that its messages can be described and judged.
#pragma once

#include "core/review/listing.h"
#include "core/review/rule.h"
#include "core/review/words.h"

namespace hdrcast::review {

using Mastering = std::optional<metadata::MasteringDisplay>;

// In cd/m². Most formats give statistics of maxRGB. SL-HDR has none: it gives the HDR luminances
// that SDR black and white stand for, and no average.
struct Light {
  std::optional<double> min;
  std::optional<double> average;
  std::optional<double> max;

  bool operator==(const Light&) const = default;
};

// All that a verdict on a message depends on.
struct Exhibit {
  Bytes payload;
  std::string_view codec;
  metadata::Form form{};  // The codec's.
  int width = 0;          // Zero if unknown.
  int height = 0;
  Mastering mastering;

  bool operator==(const Exhibit&) const = default;
};

struct Examiner {
  std::span<const Rule> rules;
  // What the listing shows, even of a message that cannot be read; then what only the fields
  // together show; then what they say against their picture.
  void (*judge_listing)(const Listing&, metadata::Format, Complaints&);
  void (*judge_message)(const metadata::Message&, const Exhibit&, Complaints&);
  void (*judge_picture)(const metadata::PictureMetadata&, metadata::Format, Complaints&) = nullptr;

  std::string (*form)(const metadata::Message&);
  Light (*light)(const metadata::Message&, const Mastering&);
  // The light of a middle tone, where a message states no average.
  std::optional<double> (*middle)(const metadata::Message&, const Mastering&) = nullptr;
  std::optional<double> (*field_nits)(const Listing&, const ListedField&);
  int scene_rank;                      // Of the formats on a picture, the lowest tells its scene.
  bool describes_coded_pixels = true;  // So that its light can be checked against them.
};

const Examiner& examiner_of(metadata::Format format);
// Those of all formats.
std::vector<const Rule*> message_rules();

// Of 12-bit PQ codes.
void judge_order(metadata::Format format, int min, int average, int max, Complaints& complaints);
// A few words on the kind of message: its mode, profile, targets or blocks.
std::string form_of(const metadata::Message& message);
// What a message says about the light of its picture.
Light light_of(const metadata::Message& message, const Mastering& mastering = {});
// The light that a field's code stands for, if it does.
std::optional<double> nits_of(const Listing& listing, const ListedField& field);

inline bool is_any(const ListedField& field, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, field.name) > 0;
}

}  // namespace hdrcast::review
