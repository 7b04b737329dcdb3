#include "cli/manifest/dash_colour.h"

#include <algorithm>
#include <set>

namespace hdrcast::manifest {
namespace {

using metadata::ColourCodes;

constexpr const char* essential = "EssentialProperty";
constexpr const char* supplemental = "SupplementalProperty";
constexpr const char* primaries_scheme = "urn:mpeg:mpegB:cicp:ColourPrimaries";
constexpr const char* matrix_scheme = "urn:mpeg:mpegB:cicp:MatrixCoefficients";
constexpr const char* transfer_scheme = "urn:mpeg:mpegB:cicp:TransferCharacteristics";

// The children that the schema puts before the supplemental properties.
bool comes_early(Node node) {
  constexpr std::array<std::string_view, 6> early{"",
                                                  "FramePacking",
                                                  "AudioChannelConfiguration",
                                                  "ContentProtection",
                                                  "OutputProtection",
                                                  essential};
  return std::ranges::count(early, local_name(node)) > 0;
}

}  // namespace

std::vector<Property> colour_properties(const Video& video) {
  constexpr int bt2020_primaries = 9;
  constexpr int bt2020_transfer = 14;
  const ColourCodes& colour = video.content.colour;
  const bool plain =
      colour.primaries != bt2020_primaries && std::string_view(video.range()) == "SDR";
  std::vector<Property> properties;
  const auto add = [&](const char* element, const char* scheme, int code) {
    if (code != ColourCodes::unspecified)
      properties.push_back({element, scheme, std::to_string(code)});
  };
  const char* element = plain ? supplemental : essential;
  add(element, primaries_scheme, colour.primaries);
  add(element, matrix_scheme, colour.matrix);
  // HLG by SEI 147 alone is meant for SDR players too.
  if (video.alternative_transfer) add(essential, transfer_scheme, bt2020_transfer);
  add(video.alternative_transfer ? supplemental : element, transfer_scheme, colour.transfer);
  return properties;
}

PropertyChanges::PropertyChanges(const Xml& xml, Node element, std::span<const Property> wanted) {
  std::vector<Property> lacking(wanted.begin(), wanted.end());
  std::set<Node> removed;
  std::set<std::string> unsettled;  // Schemes whose essential property is wrong.
  for (const char* kind : {essential, supplemental}) {
    for (const Node node : children(element, kind)) {
      const std::string scheme = node.attribute("schemeIdUri").value();
      if (scheme != primaries_scheme && scheme != matrix_scheme && scheme != transfer_scheme)
        continue;
      // Whether a true property is essential is the packager's choice, unless it only stood beside
      // a wrong one that was.
      const auto is_stated = [&](const Property& property) {
        return property.scheme == scheme && property.value == node.attribute("value").value() &&
               (property.element == kind || kind == essential || !unsettled.contains(scheme));
      };
      if (std::ranges::none_of(wanted, is_stated)) {
        removed.insert(node);
        if (kind == essential) unsettled.insert(scheme);
      }
      std::erase_if(lacking, is_stated);
    }
  }
  for (const Node node : removed) removals.push_back(xml.remove(node));
  for (const Property& property : lacking) {
    const std::array<std::pair<std::string, std::string>, 2> attributes{
        {{"schemeIdUri", property.scheme}, {"value", property.value}}};
    additions.push_back(element_text(element, property.element, attributes));
  }
  before =
      element.find_child([&](Node node) { return !comes_early(node) && !removed.contains(node); });
}

}  // namespace hdrcast::manifest
