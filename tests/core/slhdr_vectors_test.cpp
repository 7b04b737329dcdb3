// SL-HDR1 against check values that were computed apart from this project.
#include <nlohmann/json.hpp>

#include "core/adapt/adapter.h"
#include "core/formats/slhdr/receiver.h"
#include "core/formats/slhdr/tables.h"
#include "core/pixel/renderer.h"
#include "core/plan/reference.h"
#include "support/fields.h"
#include "support/image.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

using nlohmann::json;
using SlHdrVectors = SharedTest;

std::optional<metadata::MasteringDisplay> mastering_of(const json& set) {
  if (!set.contains("mdcv")) return std::nullopt;
  const json& m = set["mdcv"];
  metadata::MasteringDisplay display{{},
                                     {m["white_point_x"], m["white_point_y"]},
                                     m["max_display_mastering_luminance"],
                                     m["min_display_mastering_luminance"]};
  for (std::size_t c = 0; c < 3; ++c) {
    display.display_primaries[c] = {m["display_primaries_x"][c], m["display_primaries_y"][c]};
  }
  return display;
}

Bytes payload_of(const json& set) { return from_hex(set["payload"].get<std::string>()); }

// Calls `check` with the plan and the expected values, as mastered and for each adapted display.
void for_each_plan(const json& vectors, const auto& check) {
  ASSERT_EQ(vectors["sets"].size(), 9U);
  for (const json& set : vectors["sets"]) {
    metadata::PictureMetadata picture;
    picture.mastering = mastering_of(set);
    picture.add(metadata::read_message(payload_of(set), picture.mastering));
    std::vector<json> cases = set["adapted"];
    cases.push_back(set);
    for (const json& expected : cases) {
      const double peak = expected.value("display_peak", 0.0);
      SCOPED_TRACE(set["name"].get<std::string>() + " at " + std::to_string(peak));
      const auto choice = adapt::Adapter().follow(picture, {colour::Transfer::sdr}, {});
      EXPECT_EQ(slhdr::peaks_of(choice, peak).hdr,
                set["variables"]["hdrDisplayMaxLuminance"].get<double>());
      plan::Plan plan =
          slhdr::rebuilding_plan(choice, {{}, {.transfer = colour::Transfer::pq}, {peak}});
      plan.expansion.reset();  // The vectors take the plain matrix in place of Annex D.
      check(plan, expected);
    }
  }
}

TEST_F(SlHdrVectors, FieldsMatch) {
  const json vectors = shared_json("vectors/slhdr1.json");
  std::vector<json> sets = vectors["sets"];
  sets.push_back(vectors["cancel"]);
  for (const json& set : sets) {
    Fields expected;
    for (const auto& [name, value] : set["syntax"].items()) {
      (value.is_array() ? value : json::array({value})).get_to(expected[name]);
    }
    std::erase_if(expected, [](const auto& field) { return field.second.empty(); });
    const auto mastering = mastering_of(set);
    EXPECT_EQ(fields_of(slhdr::read(payload_of(set), mastering), mastering), expected);
  }
}

TEST_F(SlHdrVectors, WritingGivesTheSameBytes) {
  const json vectors = shared_json("vectors/slhdr1.json");
  for (const json& set : vectors["sets"]) {
    const auto mastering = mastering_of(set);
    const slhdr::Info info = slhdr::read(payload_of(set), mastering);
    EXPECT_EQ(to_hex(slhdr::write(info, mastering, syntax::Strictness::lenient)),
              to_hex(payload_of(set)));
    const auto display = mastering_display(info, mastering).value();
    EXPECT_EQ(static_cast<int>(slhdr::colour_space_of(display.display_primaries)),
              set["variables"]["hdrDisplayColourSpace"].get<int>());
  }
  EXPECT_EQ(slhdr_cancel(), payload_of(vectors["cancel"]));
}

TEST_F(SlHdrVectors, TablesMatch) {
  const json vectors = shared_json("vectors/slhdr1.json");
  for_each_plan(vectors, [&](const plan::Plan& plan, const json& expected) {
    const auto& tables = std::get<plan::Reconstruction>(plan.source);
    EXPECT_NEAR(tables.gamma, expected["gamma"], 1e-8);
    for (std::size_t i = 0; const int y : vectors["lut_indices"]) {
      EXPECT_NEAR(tables.lut_map_y[y], expected["lutMapY"][i], 1e-6) << y;
      EXPECT_NEAR(tables.lut_cc[y], expected["lutCC"][i++], 1e-6) << y;
    }
  });
}

TEST_F(SlHdrVectors, LightMatches) {
  const json vectors = shared_json("vectors/slhdr1.json");
  for_each_plan(vectors, [&](const plan::Plan& plan, const json& expected) {
    for (std::size_t i = 0; const std::array<int, 3> codes : vectors["full_range_pixels"]) {
      const auto light = plan::reconstruct(std::get<plan::Reconstruction>(plan.source),
                                           {codes[0], (codes[1] - 512) * 8, (codes[2] - 512) * 8});
      const colour::Vector wanted = expected["rgb"][i++];
      for (std::size_t c = 0; c < 3; ++c) {
        EXPECT_NEAR(light[c], wanted[c], 1e-6 * wanted[c] + 1e-6) << "pixel " << i;
      }
    }
  });
}

TEST_F(SlHdrVectors, EveryBackEndGivesThePqCodes) {
  using pixel::Backend;
  const json vectors = shared_json("vectors/slhdr1.json");
  for_each_plan(vectors, [&](const plan::Plan& plan, const json& expected) {
    for (const Backend backend : {Backend::reference, Backend::orc, Backend::highway}) {
      pixel::Renderer renderer;
      renderer.prepare(plan, backend);
      Image in(pixel::Layout::i420_10, 2, 2);
      Image out = in;
      for (std::size_t i = 0; const std::array<int, 3> codes : vectors["narrow_range_pixels"]) {
        in.fill(codes);
        renderer.render(in.source(), out.target(), 1);
        const std::array<int, 3> wanted = expected["pq"][i++];
        for (int c = 0; c < 3; ++c) {
          EXPECT_NEAR(out.code(c, 0, 0), wanted[c], backend == Backend::reference ? 0 : 1) << i;
        }
      }
    }
  });
}

TEST_F(SlHdrVectors, RecoveryMessagesAreThoseOfAnnexF) {
  const json sets = shared_json("vectors/slhdr1.json")["sets"];
  for (const auto& [set, space, peak] : {std::tuple{sets[0], slhdr::ColourSpace::bt2020, 1000},
                                         std::tuple{sets[1], slhdr::ColourSpace::bt709, 1500}}) {
    const slhdr::Info sent = slhdr::read(payload_of(set));
    slhdr::Info ours = slhdr::recovery_message(space, peak);
    ours.terminal_provider_oriented_code_message_idc =
        sent.terminal_provider_oriented_code_message_idc;
    ours.sl_hdr_repetition_period = sent.sl_hdr_repetition_period;
    ours.target_picture = sent.target_picture;
    ours.src_mdcv = sent.src_mdcv;
    EXPECT_EQ(fields_of(ours), fields_of(sent));
  }
}

TEST_F(SlHdrVectors, ReadsTheVersion10Example) {
  const Bytes payload = read_file(shared_path("streams/slhdr/slhdr1_v1.0.t35"));
  const slhdr::Info info = slhdr::read(payload);
  EXPECT_EQ(info.src_mdcv.value().max_mastering_luminance, 1000);
  EXPECT_EQ(info.parameters.tone_mapping_output_fine_tuning.size(), 9U);
  EXPECT_EQ(info.parameters.saturation_gain.size(), 6U);
  EXPECT_EQ(slhdr::write(info, {}, syntax::Strictness::lenient), payload);
}

}  // namespace
}  // namespace hdrcast::test
