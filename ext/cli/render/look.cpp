#include "cli/render/look.h"

#include "common/look_properties.h"

namespace hdrcast::render {
namespace {

std::vector<std::string> names_of(std::initializer_list<GEnumValue> choices) {
  std::vector<std::string> names;
  for (const GEnumValue& choice : choices) names.emplace_back(choice.value_nick);
  return names;
}

}  // namespace

std::vector<cli::Parameter> Look::parameters() {
  return {
      {.names = "--sdr-white",
       .value = "SIGNAL",
       .help = "Where reference white lands in SDR. 0.96 gives back SDR that was carried in HDR",
       .target = &sdr_white_,
       .range = {{0, 1}}},
      {.names = "--method",
       .value = "NAME",
       .help = "How light is mapped between SDR and HDR",
       .target = &method_,
       .choices = names_of(common::method_choices)},
      {.names = "--crosstalk",
       .value = "ALPHA",
       .help = "For bt2446c: more dims bright, pure colours (default 0)",
       .target = &crosstalk_,
       .range = {{0, common::most_crosstalk}}},
      {.names = "--lut",
       .value = "FILE",
       .help = "A .cube table that does the whole conversion. Name what it gives with --to",
       .target = &lut_},
      {.names = "--lut-range",
       .value = "RANGE",
       .help = "What 0 and 1 mean to the table. Tables for live hardware are mostly video",
       .target = &lut_range_,
       .choices = names_of(common::lut_range_choices)}};
}

void Look::check() const {
  using cli::UsageError;
  if (!lut_.empty() && (!method_.empty() || sdr_white_)) {
    throw UsageError("--lut does the whole conversion, so it takes no --method or --sdr-white");
  }
  if (sdr_white_ && method_.starts_with("bt2446")) {
    throw UsageError("BT.2446 has its own level for white, so it takes no --sdr-white");
  }
  if (crosstalk_ && method_ != "bt2446c") throw UsageError("--crosstalk needs --method bt2446c");
  if (!lut_range_.empty() && lut_.empty()) throw UsageError("--lut-range needs --lut");
  try {
    if (!lut_.empty()) common::read_cube_file(lut_);
  } catch (const std::runtime_error& error) {
    throw cli::InputError(error.what());
  }
}

void Look::set_on(GstElement* converter) const {
  if (sdr_white_) g_object_set(converter, "sdr-white", *sdr_white_, nullptr);
  if (crosstalk_) g_object_set(converter, "crosstalk", *crosstalk_, nullptr);
  if (!lut_.empty()) g_object_set(converter, "lut", lut_.c_str(), nullptr);
  if (!method_.empty()) gst_util_set_object_arg(G_OBJECT(converter), "method", method_.c_str());
  if (!lut_range_.empty()) {
    gst_util_set_object_arg(G_OBJECT(converter), "lut-range", lut_range_.c_str());
  }
}

}  // namespace hdrcast::render
