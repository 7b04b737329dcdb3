// HDR Vivid against check values from public implementations.
#include <nlohmann/json.hpp>

#include "core/formats/vivid/tone_maps.h"
#include "core/plan/reference.h"
#include "support/fields.h"
#include "support/messages.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

using nlohmann::json;
namespace coded = vivid;

struct Case {
  explicit Case(const json& values)
      : payload(from_hex(values["payload_hex"].get<std::string>())),
        metadata(coded::read(payload)),
        display{values["display"]["peak_nits"], values["display"]["black_nits"],
                values["display"]["sdr"]},
        mastering_peak(values["mastering_peak_nits"]),
        curve(vivid::make_tone_curve(metadata, display, mastering_peak)),
        saturation(metadata, curve, display, mastering_peak) {}

  Bytes payload;
  coded::Metadata metadata;
  vivid::Display display;
  double mastering_peak;
  vivid::ToneCurve curve;
  vivid::SaturationGain saturation;
};

class VividVectors : public SharedTest {
 protected:
  static void for_each_case(const auto& check) {
    const json cases = shared_json("vectors/vivid-curves.json")["cases"];
    ASSERT_EQ(cases.size(), 192U);
    for (const json& values : cases) {
      SCOPED_TRACE(values["name"].get<std::string>());
      check(Case(values), values);
    }
  }
};

coded::Metadata metadata_from(const json& m) {
  coded::Metadata metadata{m["system_start_code"], m["min"], m["avg"], m["var"], m["max"]};
  for (const json& s : m["sets"]) {
    coded::ParameterSet& set = metadata.sets.emplace_back(s["target"].get<int>());
    if (const json& b = s["base"]; !b.is_null()) {
      set.base = {b["m_p"], b["m_m"], b["m_a"], b["m_b"],        b["m_n"],
                  b["k1"],  b["k2"],  b["k3"],  b["delta_mode"], b["delta"]};
    }
    for (const json& p : s["splines"]) {
      set.splines.push_back({p["mode"], p["mb"], p["th"], p["d1"], p["d2"], p["strength"]});
    }
  }
  if (!m["gains"].is_null()) metadata.color_saturation_gain = m["gains"].get<std::vector<int>>();
  return metadata;
}

TEST_F(VividVectors, FieldsAndBytesMatch) {
  for_each_case([](const Case& c, const json& values) {
    const coded::Metadata expected = metadata_from(values["metadata"]);
    EXPECT_EQ(fields_of(c.metadata), fields_of(expected));
    // Payloads found in streams lack the stop bit.
    const std::string name = values["name"];
    if (!name.starts_with("real-")) {
      EXPECT_EQ(to_hex(coded::write(expected)), to_hex(c.payload));
    }
  });
}

TEST_F(VividVectors, IntermediateValuesMatch) {
  for_each_case([](const Case& c, const json& values) {
    const vivid::BaseFunction& h = c.curve.base;
    std::map<std::string, double> ours{{"L", c.curve.content_peak},
                                       {"p", h.p},
                                       {"m", h.m},
                                       {"n", h.n},
                                       {"a", h.a},
                                       {"b", h.b},
                                       {"k1", h.k1},
                                       {"k2", h.k2},
                                       {"k3", h.k3},
                                       {"k", c.curve.slope},
                                       {"o", c.curve.offset}};
    for (std::size_t i = 0; i < 3; ++i) {
      ours["x" + std::to_string(i)] = c.curve.dark.x[i];
      if (c.curve.bright) ours["u" + std::to_string(i)] = c.curve.bright->x[i];
    }
    EXPECT_EQ(ours.size(), values["params"].size());
    for (const auto& [name, value] : values["params"].items()) {
      EXPECT_NEAR(ours[name], value, 1e-6) << name;
    }
  });
}

TEST_F(VividVectors, CurveAndSaturationMatch) {
  for_each_case([](const Case& c, const json& values) {
    for (std::size_t i = 0; i <= 64; ++i) {
      const double x = static_cast<double>(i) / 64;
      EXPECT_NEAR(c.curve(x), values["F"][i], 1e-6) << x;
      const double s = values.contains("S") ? values["S"][i].get<double>() : 1;
      EXPECT_NEAR(c.saturation(x, c.curve(x)), s, 1e-6) << x;
    }
  });
}

TEST_F(VividVectors, ToneMapHoldsTheLimitedCurveAndTheUnlimitedSaturation) {
  for_each_case([](const Case& c, const json& values) {
    const auto tone = vivid::vivid_tone_map(c.metadata, c.display, c.mastering_peak).value();
    const double peak = colour::pq_from_nits(c.display.peak);
    const auto signal_at = [&](double x) {
      return colour::pq_from_nits(std::pow(tone.at(x).level, 2) * colour::pq_peak);
    };
    for (std::size_t i = 0; i <= 64; ++i) {
      const double x = static_cast<double>(i) / 64;
      EXPECT_NEAR(signal_at(x), std::clamp(values["F"][i].get<double>(), 0.0, peak), 1e-6) << x;
      if (values.contains("S")) {
        EXPECT_NEAR(tone.at(x).saturation, values["S"][i], 1e-6) << x;
      }
    }
    // Between its nodes, the table stays within a third of a code of the curve.
    double worst = 0;
    for (int i = 0; i < plan::ToneMap::segments; ++i) {
      const double x = (i + 0.5) / plan::ToneMap::segments;
      worst = std::max(worst, std::abs(signal_at(x) - std::clamp(c.curve(x), 0.0, peak)));
    }
    EXPECT_LT(worst * 876, 0.33);
  });
}

TEST_F(VividVectors, PixelExamplesMatch) {
  const json examples = shared_json("vectors/vivid-curves.json")["pixel_examples"];
  std::size_t checked = 0;
  for_each_case([&](const Case& c, const json& values) {
    for (const json& example : examples) {
      if (example["case"] != values["name"]) continue;
      const colour::Vector in = example["rgb_in_pq"];
      const double x = std::ranges::max(in);
      colour::Vector light{};
      std::ranges::transform(in, light.begin(), colour::nits_from_pq);
      light =
          plan::map_max_rgb(light, colour::nits_from_pq(c.curve(x)), c.saturation(x, c.curve(x)));
      for (std::size_t i = 0; i < 3; ++i) {
        EXPECT_NEAR(colour::pq_from_nits(light[i]), example["rgb_out_pq"][i], 1e-6) << example;
      }
      ++checked;
    }
  });
  EXPECT_EQ(checked, 21U);
}

}  // namespace
}  // namespace hdrcast::test
