#include "core/review/words.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::review {
namespace {

std::string named(int code, std::initializer_list<std::pair<int, const char*>> names) {
  const auto* found = std::ranges::find(names, code, &std::pair<int, const char*>::first);
  const char* other = code == metadata::ColourCodes::unspecified ? "unspecified" : "other";
  return phrase(found == names.end() ? other : found->second, " (", code, ")");
}

// Writers round the standard values in their own ways.
bool is_near(metadata::CodedChromaticity a, metadata::CodedChromaticity b) {
  return std::abs(a.x - b.x) <= 25 && std::abs(a.y - b.y) <= 25;
}

std::string point_text(metadata::CodedChromaticity point) {
  return phrase("(", drawing::fixed_text(point.x / 50000.0, 4), ", ",
                drawing::fixed_text(point.y / 50000.0, 4), ")");
}

std::string gamut_text(const metadata::CodedPrimaries& coded) {
  const metadata::CodedPrimaries primaries = metadata::in_standard_order(coded);
  if (std::ranges::equal(primaries, metadata::bt2020_primaries, is_near)) return "BT.2020";
  if (std::ranges::equal(primaries, metadata::p3_primaries, is_near)) return "P3";
  if (std::ranges::equal(primaries, metadata::bt709_primaries, is_near)) return "BT.709";
  const auto [green, blue, red] = primaries;
  return phrase("R ", point_text(red), " G ", point_text(green), " B ", point_text(blue));
}

}  // namespace

std::string nits_text(double nits) { return rounded(nits) + " cd/m²"; }

std::string code_text(int code) { return phrase(code, " (", nits_text(nits_of_code(code)), ")"); }

std::string counted(std::uint64_t count, std::string_view noun) {
  return phrase(count, " ", noun, count == 1 ? "" : "s");
}

std::string transfer_text(int code) {
  return named(code, {{1, "SDR BT.709"},
                      {4, "SDR gamma 2.2"},
                      {5, "SDR gamma 2.8"},
                      {6, "SDR BT.601"},
                      {8, "linear"},
                      {13, "sRGB"},
                      {14, "SDR BT.2020"},
                      {15, "SDR BT.2020"},
                      {16, "PQ"},
                      {18, "HLG"}});
}

std::string primaries_text(int code) {
  return named(code, {{1, "BT.709"},
                      {5, "BT.601 625"},
                      {6, "BT.601 525"},
                      {9, "BT.2020"},
                      {11, "DCI-P3"},
                      {12, "P3-D65"}});
}

std::string matrix_text(int code) {
  return named(code, {{0, "RGB"},
                      {1, "BT.709"},
                      {5, "BT.601"},
                      {6, "BT.601"},
                      {9, "BT.2020"},
                      {10, "BT.2020 constant luminance"},
                      {14, "ICtCp"}});
}

std::string describe(const metadata::ColourCodes& colour) {
  constexpr int unspecified = metadata::ColourCodes::unspecified;
  std::string text = "not stated";
  if (colour.transfer != unspecified || colour.primaries != unspecified ||
      colour.matrix != unspecified) {
    text = phrase("transfer ", transfer_text(colour.transfer), ", primaries ",
                  primaries_text(colour.primaries), ", matrix ", matrix_text(colour.matrix));
  }
  if (colour.full_range) append(text, *colour.full_range ? "full range" : "narrow range");
  return text;
}

std::string describe(const metadata::MasteringDisplay& display) {
  const bool d65 = is_near(display.white_point, metadata::d65_white);
  return phrase(rounded(display.black_nits()), " to ", nits_text(display.peak_nits()),
                ", primaries ", gamut_text(display.display_primaries), ", white ",
                d65 ? "D65" : point_text(display.white_point));
}

std::string describe(const metadata::ContentLightLevel& level) {
  const auto text = [](int nits) { return nits == 0 ? "unknown (0)" : nits_text(nits); };
  return phrase("MaxCLL ", text(level.max_content_light_level), ", MaxFALL ",
                text(level.max_pic_average_light_level));
}

void append(std::string& list, std::string_view part, std::string_view separator) {
  if (!list.empty() && !part.empty()) list += separator;
  list += part;
}

}  // namespace hdrcast::review
