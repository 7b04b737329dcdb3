#include "api/frames.h"

#include "api/descriptions.h"

namespace hdrcast::api {
namespace {

using pixel::Layout;
using pixel::Scan;

// Each in the order of its C enum, which cannot change.
constexpr std::array c_scans{Scan::progressive, Scan::interleaved, Scan::top_field,
                             Scan::bottom_field};
constexpr std::array c_layouts{Layout::i420,    Layout::nv12,   Layout::i420_10, Layout::p010,
                               Layout::i420_12, Layout::i422,   Layout::i422_10, Layout::i422_12,
                               Layout::v210,    Layout::i444,   Layout::i444_10, Layout::i444_12,
                               Layout::i444_16, Layout::gbr,    Layout::gbr_10,  Layout::gbr_12,
                               Layout::rgb,     Layout::rgbx,   Layout::bgrx,    Layout::rgba,
                               Layout::bgra,    Layout::rgba64, Layout::rgb10a2, Layout::bgr10a2};
// H.273 figure 8.
constexpr std::array<pixel::Siting, 4> c_sitings{
    {{true, false}, {false, false}, {true, true}, {false, true}}};

}  // namespace

pixel::SourceFrame shape_from(const HdrcastFrame& frame, const colour::Signal& signal,
                              const std::string& name) {
  require_range(frame.width, 1, longest_side, name + ".width");
  require_range(frame.height, 1, longest_side, name + ".height");
  const pixel::SourceFrame view{
      .layout = item_of(c_layouts, frame.layout, name + ".layout"),
      .width = frame.width,
      .height = frame.height,
      .siting = item_of(c_sitings, frame.chroma_location, name + ".chroma_location"),
      .scan = item_of(c_scans, frame.scan, name + ".scan")};
  const pixel::LayoutInfo& info = view.info();
  if (info.depth != signal.depth) {
    throw Failure(HDRCAST_BAD_ARGUMENT, name + ".layout has " + std::to_string(info.depth) +
                                            " bits, but its signal in the plan has " +
                                            std::to_string(signal.depth));
  }
  if (is_rgb(view.layout) != (signal.model == colour::Model::rgb)) {
    throw Failure(HDRCAST_BAD_ARGUMENT,
                  name + ".layout must be R'G'B' if its signal's matrix is 0, and only then");
  }
  return view;
}

}  // namespace hdrcast::api
