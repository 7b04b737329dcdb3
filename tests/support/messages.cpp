#include "support/messages.h"

#include <algorithm>
#include <set>

#include "core/formats/slhdr/tables.h"

namespace hdrcast::test {
namespace {

using namespace metadata;

// Gives each field a value within its limits, and often one of the two ends.
class Randomiser final : public syntax::Walker {
 public:
  explicit Randomiser(Random& random) : random_(&random) {}

 private:
  void visit(const syntax::Field& field, std::int64_t& value) override {
    const std::int64_t min = std::max(field.limits.min, field.capacity().min);
    const std::int64_t max = std::min(field.limits.max, field.capacity().max);
    const int kind = pick(*random_, 0, 19);
    value = kind == 0 ? min : std::uniform_int_distribution(kind == 1 ? max : min, max)(*random_);
  }

  Random* random_;
};

template <class Message>
Message randomised(Random& random) {
  Message message;
  Randomiser randomiser(random);
  using slhdr::walk;  // Its gamut parameters are of another namespace.
  walk(randomiser, message);
  return message;
}

void make_rising(std::vector<slhdr::Pivot>& pivots, int slhdr::Pivot::* coordinate, int max,
                 Random& random) {
  std::set<int> values;
  while (values.size() < pivots.size()) values.insert(pick(random, 0, max));
  auto value = values.begin();
  for (slhdr::Pivot& pivot : pivots) pivot.*coordinate = *value++;
}

}  // namespace

int pick(Random& random, int min, int max) {
  return std::uniform_int_distribution(min, max)(random);
}

Bytes from_hex(std::string_view text) {
  std::string digits(text);
  std::erase(digits, ' ');
  Bytes bytes;
  for (std::size_t i = 0; i < digits.size(); i += 2) {
    bytes.push_back(std::stoi(digits.substr(i, 2), nullptr, 16));
  }
  return bytes;
}

Bytes from_bits(std::string_view text) {
  std::string digits(text);
  std::erase(digits, ' ');
  digits.append(-digits.size() % 8, '0');
  Bytes bytes;
  for (std::size_t i = 0; i < digits.size(); i += 8) {
    bytes.push_back(std::stoi(digits.substr(i, 8), nullptr, 2));
  }
  return bytes;
}

slhdr::Info slhdr_info(int tag, int peak) {
  slhdr::Info info = slhdr::recovery_message(slhdr::ColourSpace::bt2020, peak);
  info.target_picture.emplace();
  info.src_mdcv = {.max_mastering_luminance = peak};
  info.parameters.shadow_gain_control = tag;
  return info;
}

Bytes slhdr_persistent(int tag) {
  slhdr::Info info = slhdr_info(tag);
  info.sl_hdr_persistence_flag = true;
  return slhdr::write(info);
}

Bytes slhdr_cancel() { return slhdr::write({.sl_hdr_cancel_flag = true}); }

vivid::Metadata vivid_statistics(int tag) {
  return {.minimum_maxrgb_pq = tag,
          .average_maxrgb_pq = 1900,
          .variance_maxrgb_pq = 2500,
          .maximum_maxrgb_pq = 3600,
          .color_saturation_gain = std::vector{38, 25}};
}

vivid::Metadata vivid_with_curve() {
  vivid::Metadata metadata = vivid_statistics();
  metadata.sets = {{2770,
                    vivid::BaseCurve{6500, 24, 790, 0, 10, 1, 1, 1, 6, 14},
                    {{0, 212, 350, 400, 500, 124}, {1, 0, 2400, 550, 550, 140}}},
                   {vivid::sdr_target, vivid::BaseCurve{7500, 24, 590, 0, 10, 1, 1, 1, 6, 28}, {}}};
  return metadata;
}

Bytes hdr10plus_payload(int tag) {
  return hdr10plus::write({.windows = {{.average_maxrgb = tag}}});
}

Bytes st2094_10_payload(int tag) {
  return st2094_10::write({.blocks = {st2094_10::ContentRange{tag, 3079, 1229}}});
}

slhdr::Info random_slhdr(Random& random) {
  auto info = randomised<slhdr::Info>(random);
  // Part 1 has the tightest limits, so its messages are legal in every part.
  while (info.sl_hdr_cancel_flag || !info.src_mdcv || info.sl_hdr_mode_value_minus1 != 0) {
    info = randomised<slhdr::Info>(random);
  }
  info.sl_hdr_mode_value_minus1 = pick(random, 0, 2);
  // The rules that span fields.
  info.sl_hdr_spec_major_version_idc = 1;
  if (info.target_picture) {
    info.target_picture->primaries =
        pick(random, 0, 1) ? slhdr::target_bt709 : slhdr::target_bt2020;
  }
  info.gamut_mapping_mode = pick(random, 0, 3);
  info.gamut_mapping_params = randomised<slhdr::GamutMappingParams>(random);
  auto& tuning = info.parameters.tone_mapping_output_fine_tuning;
  make_rising(tuning, &slhdr::Pivot::x, 255, random);
  make_rising(tuning, &slhdr::Pivot::y, 255, random);
  if (!tuning.empty() && tuning[0].x == 0) tuning[0].y = 0;
  make_rising(info.parameters.saturation_gain, &slhdr::Pivot::x, 255, random);
  make_rising(info.luminance_mapping.pivots, &slhdr::Pivot::x, 8192, random);
  make_rising(info.colour_correction.pivots, &slhdr::Pivot::x, 2048, random);
  return info;
}

vivid::Metadata random_vivid(Random& random) { return randomised<vivid::Metadata>(random); }

hdr10plus::Metadata random_hdr10plus(Random& random) {
  return randomised<hdr10plus::Metadata>(random);
}

}  // namespace hdrcast::test
