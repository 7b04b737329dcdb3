// The properties that name a conversion: `method`, `crosstalk`, `lut` and `lut-range`.
#pragma once

#include "common/properties.h"
#include "core/adapt/look.h"
#include "core/colour/transfer.h"

namespace hdrcast::common {

// Setting `lut` reads the file, on the caller's thread. If that fails, the table before it stays.
struct LookSettings : adapt::Look {
  std::string lut_path;
  std::string lut_fault;  // Why the file could not be read.

  // For an element's start(), where such a fault is an error. It throws.
  void require_lut() const;
};

// Tells what may be wrong with each picture's look.
class LookWatch {
 public:
  std::vector<std::string> warnings(const LookSettings& look, colour::Transfer input);

 private:
  std::shared_ptr<const plan::Cube> cube_;
  colour::Transfer input_{};
};

// Throws std::runtime_error, with the path and the cause.
std::shared_ptr<const plan::Cube> read_cube_file(const std::string& path);

void load_lut(Shared<LookSettings>& settings);

// The choices of the two enums, which the command has too.
inline constexpr std::initializer_list<GEnumValue> method_choices{
    choice(adapt::Method::display_light, "Display light, by BT.2408", "display-light"),
    choice(adapt::Method::scene_light, "Scene light, for an SDR camera with a square-root curve",
           "scene-light"),
    choice(adapt::Method::scene_light_bt709, "Scene light, for an SDR camera with BT.709's curve",
           "scene-light-bt709"),
    choice(adapt::Method::bt2446_a, "Method A of BT.2446", "bt2446a"),
    choice(adapt::Method::bt2446_c, "Method C of BT.2446", "bt2446c")};
inline constexpr std::initializer_list<GEnumValue> lut_range_choices{
    choice(adapt::LutRange::automatic, "Nominal, unless the file has flags for video range",
           "auto"),
    choice(adapt::LutRange::nominal, "Black and white (type I)", "nominal"),
    choice(adapt::LutRange::nominal_to_video, "Nominal in, and video out (type II)",
           "nominal-to-video"),
    choice(adapt::LutRange::video, "Codes 0 and 1023 of narrow range (type III)", "video")};
inline constexpr double most_crosstalk = 0.33;

template <class Owner>
void add_look_properties(std::vector<Property>& properties, Shared<LookSettings> Owner::* look) {
  PropertyTable table(properties, look);
  table.template add<adapt::Method>({"method", "Method", "How light is mapped between SDR and HDR"},
                                    &LookSettings::method, "HdrcastMethod", method_choices);
  table.add({"crosstalk", "Crosstalk", "The α of method bt2446c. More dims bright, pure colours"},
            &LookSettings::crosstalk, 0, most_crosstalk);
  table.template add<adapt::LutRange>({"lut-range", "LUT range", "What 0 and 1 mean to the table"},
                                      &LookSettings::lut_range, "HdrcastLutRange",
                                      lut_range_choices);
  table.add({"lut", "LUT", "A .cube file that does the whole conversion, in place of the method"},
            &LookSettings::lut_path);
  after_setting<Owner>(properties, [look](Owner& owner) { load_lut(owner.*look); });
}

}  // namespace hdrcast::common
