// Translation between formats, judged by what each format's receiver shows.
#include <gmock/gmock.h>

#include "core/adapt/adapter.h"
#include "core/metadata/syntax.h"
#include "core/plan/reference.h"
#include "core/review/examiner.h"
#include "core/translation/estimate.h"
#include "core/translation/translator.h"
#include "support/dolby_vision.h"
#include "support/fields.h"

namespace hdrcast::test {
namespace {

using colour::pq_from_nits;
using metadata::Format;
using metadata::MessagePtr;
using testing::HasSubstr;

constexpr std::array formats{Format::hdr_vivid, Format::st2094_10, Format::hdr10plus,
                             Format::dolby_vision};

metadata::PictureMetadata picture_with(const MessagePtr& message) {
  metadata::PictureMetadata picture;
  picture.mastering = metadata::MasteringDisplay::bt2020(colour::nits_from_pq(3696 / 4095.0), 0);
  picture.add(message);
  return picture;
}

translation::Translator::Result translate(const metadata::PictureMetadata& picture, Format to) {
  return translation::Translator(picture.formats(), {.formats = only(to)}).translate(picture, 10);
}

MessagePtr translated(const MessagePtr& message, Format to) {
  return translate(picture_with(message), to).messages.find(to);
}

MessagePtr message_of(const dolby_vision::Rpu& rpu) { return metadata::read_message(write(rpu)); }

// A scene of this average and peak, as an analysis describes it.
MessagePtr made(Format format, double average, double peak, bool with_curves) {
  const analysis::Portrait portrait =
      translation::portrait_from({.maximum = pq_from_nits(peak), .mean = pq_from_nits(average)});
  const std::array trims{dm::TrimPass{2081, 2300, 2048, 1900}, dm::TrimPass{2851, 2200}};
  const analysis::Recipe recipe{.formats = only(format),
                                .curves = with_curves ? only(format) : 0,
                                .target_peak = 600,
                                .trims = std::span(trims).first(with_curves ? 2 : 0)};
  return messages_for(portrait, recipe).find(format);
}

// The root mean square over greys from 1 cd/m² to the peak, in 10-bit codes on a 600 cd/m² display.
double distance(const MessagePtr& a, const MessagePtr& b, double peak) {
  const auto plan_of = [](const MessagePtr& message) {
    const adapt::Choice choice =
        adapt::Adapter().follow(picture_with(message), {colour::Transfer::pq}, {});
    return make_plan(choice, {{colour::Transfer::pq}, {colour::Transfer::pq}, {600}, {64, 64}})
        .plan;
  };
  const std::array plans{plan_of(a), plan_of(b)};
  double sum = 0;
  for (int i = 0; i <= 50; ++i) {
    const colour::Vector grey{std::lerp(pq_from_nits(1), pq_from_nits(peak), i / 50.0), 0, 0};
    sum += std::pow(plan::ReferenceMapper(plans[0])(grey, {32, 32})[0] -
                        plan::ReferenceMapper(plans[1])(grey, {32, 32})[0],
                    2);
  }
  return 1023 * std::sqrt(sum / 51);
}

TEST(Translation, TrimsAndBarsGoToSt2094AndComeBack) {
  const MessagePtr source = message_of(dolby_profile_8());
  const MessagePtr between = translated(source, Format::st2094_10);
  EXPECT_EQ(
      to_hex(between->payload),
      to_hex(st2094_10::write({.blocks = {dm::ContentRange{7, 3079, 1500},
                                          dm::TrimPass{2081, 2100, 2030, 1900, 2100, 2200, -1},
                                          dm::ActiveArea{0, 0, 8, 8}}})));
  Fields before = fields_of(source->get<dolby_vision::Rpu>());
  Fields after = fields_of(translated(between, Format::dolby_vision)->get<dolby_vision::Rpu>());
  for (const char* name :
       {"min_PQ", "avg_PQ", "max_PQ", "trim_slope", "trim_offset", "trim_saturation_gain",
        "ms_weight", "active_area_top_offset", "source_max_PQ", "poly_coef_int"}) {
    EXPECT_EQ(after[name], before[name]) << name;
  }
}

TEST(Translation, EveryPairKeepsThePeakAndFollowsTheCurve) {
  for (const auto& [average, peak] : {std::pair{5.0, 400.0}, {30.0, 1500.0}, {100.0, 4000.0}}) {
    for (const Format from : formats) {
      for (const Format to : formats) {
        if (from == to) continue;
        SCOPED_TRACE(
            review::phrase(name_of(from), " to ", name_of(to), " at ", review::nits_text(peak)));
        const MessagePtr source = made(from, average, peak, true);
        const MessagePtr result = translated(source, to);
        ASSERT_TRUE(result);
        EXPECT_NO_THROW(require_legal(*metadata::read_message(result->payload), {}));
        EXPECT_NEAR(review::light_of(*result).max.value_or(0), peak, peak / 100);
        const double error = distance(source, result, peak);
        EXPECT_LE(error, std::max(distance(source, made(to, average, peak, true), peak), 1.0));
        // An RPU gets no level 3, so its trims start further off.
        EXPECT_LE(error, to == Format::dolby_vision ? 20 : 12);
      }
    }
  }
}

// HDR10+ takes its average in light, and level 1 in PQ.
TEST(Translation, AnAverageIsTakenAsTheOtherFormatTakesIt) {
  const analysis::Levels levels = translation::portrait_from({.maximum = 0.75, .mean = 0.4}).levels;
  EXPECT_GT(levels.linear_mean, 0.43);
  EXPECT_NEAR(
      translation::portrait_from({.maximum = 0.75, .linear_mean = levels.linear_mean}).levels.mean,
      0.4, 0.001);
  // With no spread they are the same.
  EXPECT_NEAR(translation::portrait_from({.linear_mean = 0.5, .spread = 0}).levels.mean, 0.5,
              0.001);
}

TEST(Translation, AnyMessageGivesALegalOne) {
  Random random(19);
  for (int round = 0; round < 20; ++round) {
    for (const Bytes& payload :
         {vivid::write(random_vivid(random)), hdr10plus::write(random_hdr10plus(random))}) {
      const MessagePtr source = metadata::read_message(payload);
      for (const Format to : formats) {
        if (to == source->kind.format) continue;
        const auto result = translate(picture_with(source), to);
        ASSERT_EQ(result.refusal, std::nullopt) << to_hex(payload);
        EXPECT_NO_THROW(require_legal(*result.messages.find(to), {}));
      }
    }
  }
}

TEST(Translation, RefusesWhatWouldBeWrong) {
  for (const dolby_vision::Rpu& rpu : {dolby_profile_5(), dolby_with_mmr()}) {
    for (const Format to : formats) {
      const auto result = translate(picture_with(message_of(rpu)), to);
      EXPECT_THAT(result.refusal, testing::Optional(HasSubstr("the reshaped picture")));
      EXPECT_FALSE(result.messages.find(to));
    }
  }
  metadata::PictureMetadata picture = picture_with(made(Format::hdr_vivid, 30, 1000, false));
  picture.colour = {.transfer = metadata::ColourCodes::hlg};
  EXPECT_THAT(translate(picture, Format::hdr10plus).refusal,
              testing::Optional(HasSubstr("not PQ")));
  picture.colour = {.full_range = true};
  EXPECT_THAT(translate(picture, Format::dolby_vision).refusal,
              testing::Optional(HasSubstr("narrow range")));
  EXPECT_THROW(translate(picture, Format::hdr_vivid), std::invalid_argument);
  EXPECT_THROW(translate(picture, Format::sl_hdr1), std::invalid_argument);
}

TEST(Translation, SaysOnceWhatItLoses) {
  translation::Translator translator(only(Format::dolby_vision),
                                     {.formats = only(Format::hdr10plus)});
  EXPECT_THAT(translator.translate(picture_with(message_of(dolby_profile_8())), 10).losses,
              testing::IsSupersetOf({HasSubstr("the bars"), HasSubstr("saturation")}));
  EXPECT_THAT(translator.translate(picture_with(message_of(dolby_profile_8(1600))), 10).losses,
              testing::IsEmpty());
}

}  // namespace
}  // namespace hdrcast::test
