// What a stream holds, gathered picture by picture in bounded memory.
#pragma once

#include "cli/io/pictures.h"
#include "cli/survey/damage.h"
#include "cli/survey/scenes.h"

namespace hdrcast::survey {

// Messages that review::form_of() describes alike.
struct Form {
  std::string text;
  std::uint64_t first_frame = 0;
  std::uint64_t pictures = 0;
};

// Of one format, in pictures.
struct Coverage {
  static constexpr std::size_t max_forms = 16;

  std::uint64_t carried = 0;   // With a message of their own, in any version.
  std::uint64_t in_force = 0;  // With their own or an earlier picture's.
  std::uint64_t changes = 0;   // With another payload than the message before.
  std::uint64_t first_frame = 0;
  metadata::MessagePtr first;  // Null if the stream has none of this format.
  metadata::MessagePtr latest;
  std::vector<Form> forms;      // The first max_forms, as they came.
  std::size_t latest_form = 0;  // Past their end if it has no room.
  LightRange light;
};

// A property of the stream, as it first was.
template <class T>
struct Tracked {
  std::optional<T> first;
  std::optional<T> latest;
  std::uint64_t changes = 0;
  std::uint64_t first_change = 0;  // A frame.

  void follow(const std::optional<T>& value, std::uint64_t frame) {
    if (!value) return;
    if (!first) first = value;
    if (latest && latest != value && changes++ == 0) first_change = frame;
    latest = value;
  }
};

class Summary {
 public:
  static constexpr std::size_t max_scenes = 20000;

  // In display order.
  void add(const io::Picture& picture);

  [[nodiscard]] const Coverage& of(metadata::Format format) const {
    return coverage[index_of(format)];
  }
  // Those with a message, in the order of metadata::all_formats.
  [[nodiscard]] std::vector<metadata::Format> formats() const;
  // By the stream's own time, with the outages.
  [[nodiscard]] Duration duration() const;
  // Without the time that has no pictures: what rates are taken over.
  [[nodiscard]] double seconds_shown() const;

  std::uint64_t pictures = 0;
  std::uint64_t lead_in = 0;          // Coded pictures before the first that can be shown.
  std::uint64_t hidden_at_start = 0;  // By an edit list.
  codecs::Fields fields = codecs::Fields::none;  // Of the first picture that has any.
  std::uint64_t entry_points = 0;
  Damage damage;
  std::uint64_t bytes = 0;
  Duration end{};  // Of the last picture.
  Tracked<codecs::VideoFormat> video;
  Tracked<metadata::ColourCodes> colour;
  Tracked<metadata::MasteringDisplay> mastering;
  Tracked<metadata::ContentLightLevel> light_level;
  bool alternative_transfer = false;  // SEI 147 set the transfer of some picture.
  std::array<Coverage, metadata::all_formats.size()> coverage;
  std::uint64_t scene_count = 0;
  std::vector<Scene> scenes;  // The first max_scenes of them.
  bool lists_scenes = true;   // Or only counts them.

 private:
  void add_to_scene(const io::Picture& picture);

  SceneFinder scene_finder_;
};

}  // namespace hdrcast::survey
