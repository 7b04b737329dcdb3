// What a display says that it can do: HDMI's EDID, or the HDR Vivid block of GPMI's DCCD.
#pragma once

#include <map>

#include "core/metadata/format.h"

namespace hdrcast::link {

enum class Interface : std::uint8_t { hdmi, gpmi };

// Luminances are in cd/m².

// CTA-861's HDR Static Metadata Data Block.
struct StaticBlock {
  bool sdr_gamma = false;
  bool hdr_gamma = false;
  bool pq = false;
  bool hlg = false;
  bool type_1 = false;
  std::optional<double> peak;
  std::optional<double> frame_average;
  std::optional<double> black;
};

// One entry of CTA-861's HDR Dynamic Metadata Data Block.
struct DynamicEntry {
  int type = 0;
  int version = 0;
  metadata::FormatSet formats;  // Those of ours that it announces.
};

struct ColorimetryBlock {
  bool bt2020_constant_luminance = false;
  bool bt2020_ycc = false;
  bool bt2020_rgb = false;
};

// A format's own vendor-specific block, by which a display takes its vendor-specific InfoFrame.
struct VendorBlock {
  int application_version = 0;
  std::optional<double> peak;
};

// T/UWA 005.2-1 tables 13 and 16.
struct VividBlock {
  int system_start_code = 1;
  int version_code = 1;
  double peak = 0;
  double black = 0;
  bool monitor_mode = false;
  bool receiver_mode = false;
};

// As it is made, this is a BT.709 SDR display.
struct Display {
  Interface interface = Interface::hdmi;
  std::string name;  // Printable ASCII.
  std::optional<StaticBlock> static_hdr;
  std::vector<DynamicEntry> dynamic_hdr;
  ColorimetryBlock colorimetry;
  std::map<metadata::Format, VendorBlock> vendors;
  std::optional<VividBlock> vivid;

  // The HDR Vivid block implies it (11.3.1).
  [[nodiscard]] bool has_bt2020() const {
    return colorimetry.bt2020_ycc || colorimetry.bt2020_rgb || vivid;
  }
  // The formats by which it adapts pictures itself.
  [[nodiscard]] metadata::FormatSet received_formats() const;
};

struct DisplayReading {
  Display display;
  bool usable = false;              // If not, the display is the plain SDR one.
  std::vector<std::string> faults;  // A damaged block is left out, and the others count.
};

// The longest EDID has 32 KiB. This leaves room for a hex dump with its decoding.
inline constexpr std::size_t max_description_size = 1 << 20;

// An EDID or a DCCD block, as bytes or as a hex dump. Bad input gives faults and no exception.
DisplayReading read_display(ByteView description);
// The same from a file, which may be one of sysfs or a pipe.
DisplayReading load_display(const std::string& path);

}  // namespace hdrcast::link
