#include "support/photographs.h"

#include <map>

#include "support/sei.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

struct Original {
  int width;
  int height;
  std::string colour;  // For zscale.
};

const std::map<std::string, Original>& sources() {
  constexpr const char* linear = "tin=linear:pin=bt709:min=gbr:npl=100";
  static const std::map<std::string, Original> list{
      {"CandleGlass.exr", {1000, 808, linear}},
      {"Desk.exr", {640, 872, linear}},
      {"MtTamWest.exr", {1208, 728, linear}},
      {"Meridian-Apple_ProResProxy-HDR10.mxf",
       {1280, 720, "tin=smpte2084:pin=bt2020:min=bt2020nc"}},
      {"cosmos1650_yuv444_10bpc_p3pq.avif",
       {1024, 424, "tin=smpte2084:pin=smpte432:min=chroma-derived-nc"}},
      {"hdr_room.png", {672, 448, "tin=arib-std-b67:pin=bt2020:min=gbr:npl=1000"}}};
  return list;
}

}  // namespace

std::vector<std::string> photograph_names() {
  std::vector<std::string> names;
  for (const auto& [name, source] : sources()) names.push_back(name);
  return names;
}

Image photograph(const std::string& name, bool subsampled) {
  const auto& [width, height, colour] = sources().at(name);
  const TemporaryFolder folder;
  output_of("ffmpeg -v error -i '" + shared_path("streams/pictures/" + name).string() +
            "' -frames:v 1 -vf crop=" + std::to_string(width) + ":" + std::to_string(height) +
            ",zscale=" + colour + ":t=smpte2084:p=bt2020:m=bt2020nc:r=tv:agamma=0,format=" +
            (subsampled ? "yuv420p10le" : "yuv444p10le") + " -f rawvideo " +
            folder / "picture.yuv");
  return image_of(buffer_of(read_file(folder / "picture.yuv")).get(),
                  raw_caps("bt2100-pq", subsampled ? "I420_10LE" : "Y444_10LE", width, height));
}

}  // namespace hdrcast::test
