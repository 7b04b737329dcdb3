#include "core/translation/translator.h"

#include <bit>
#include <cmath>

#include "core/adapt/adapter.h"
#include "core/formats/registry.h"
#include "core/metadata/syntax.h"
#include "core/plan/reference.h"

namespace hdrcast::translation {
namespace {

using metadata::Format;

constexpr auto interpreter_of = formats::hook<&formats::Row::interpreter>;

Format first_of(metadata::FormatSet formats) {
  return metadata::all_formats.at(std::countr_zero(formats.to_ulong()));
}

// What the format's own receiver makes of greys, in the middle of the picture.
Curve trace(const adapt::Choice& choice, double scene_top, double peak) {
  constexpr int points = 32;
  constexpr int side = 1 << 15;  // No bars reach its middle.
  constexpr colour::Signal pq{.transfer = colour::Transfer::pq};
  const adapt::Target target{
      pq, peak > colour::sdr_peak ? pq : colour::Signal{}, {.display_peak = peak}, {side, side}};
  const plan::Plan plan = make_plan(choice, target).plan;
  const plan::ReferenceMapper mapper(plan);

  Curve curve{target.display()};
  const double top = std::max(scene_top, colour::pq_from_nits(peak));
  for (int i = 1; i <= points; ++i) {
    const double grey = top * i / points;
    curve.points.push_back(
        {colour::nits_from_pq(grey), mapper({grey, 0, 0}, {side / 2, side / 2})[0]});
  }
  return curve;
}

}  // namespace

std::optional<double> Scene::graded_near(double peak) const {
  std::optional<double> nearest;
  for (const double graded : graded_for) {
    if (graded <= 1.5 * colour::sdr_peak) continue;
    if (!nearest || std::abs(graded - peak) < std::abs(*nearest - peak)) nearest = graded;
  }
  return nearest;
}

void note_what_only_blocks_hold(const Scene& scene, Losses& losses) {
  if (scene.portrait.bars != analysis::Bars{}) losses.insert("the bars");
  if (!scene.graded_for.empty()) losses.insert("the exact shape of the curves");
  for (const dm::Block& block : scene.blocks) {
    const auto* trim = std::get_if<dm::TrimPass>(&block);
    if (trim && (trim->trim_saturation_gain != dm::TrimPass{}.trim_saturation_gain))
      losses.insert("the trims' saturation");
  }
}

void require_translatable(metadata::FormatSet from, metadata::FormatSet to) {
  metadata::FormatSet known;
  for (const Format format : metadata::all_formats)
    known[index_of(format)] = interpreter_of(format) != nullptr;
  if (from.count() != 1 || to.none() || ((from | to) & ~known).any()) {
    throw std::invalid_argument("A translation is from one of " + metadata::names_of(known) +
                                ", into formats among them.");
  }
  // Only a format with further layers has anything to become of itself.
  if ((from & to).any() && !definition_of(first_of(from)).own_unit) {
    throw std::invalid_argument(metadata::names_of(from) +
                                " cannot be translated into itself: name other formats.");
  }
}

Translator::Translator(metadata::FormatSet from, const analysis::Recipe& recipe) : recipe_(recipe) {
  require_translatable(from, recipe.formats);
  from_ = first_of(from);
}

metadata::MessagePtr Translator::translated(const metadata::MessagePtr& message, Format to,
                                            Losses& losses) const {
  Scene scene = interpreter_of(from_)->describe(*message, losses);
  const int transfer = source_.colour.transfer;
  if (transfer != metadata::ColourCodes::pq && transfer != metadata::ColourCodes::unspecified) {
    throw syntax::Error("the picture is not PQ");
  }
  if (to == from_) {
    metadata::MessagePtr alone = syntax_of(to).single_layer(message);
    losses = alone == message ? Losses{} : Losses{"the enhancement layer"};
    return alone;
  }

  const adapt::Reception* reception = formats::hook<&formats::Row::reception>(from_);
  adapt::Choice choice{adapt::Choice::Method::metadata, message, source_.stated, reception, true};
  scene.mastering_peak = choice.mastering_peak();
  if (reception->mastering_of)
    choice.stated.mastering = reception->mastering_of(*message, source_.stated.mastering);
  scene.curve_for = std::bind_front(trace, choice, scene.portrait.levels.maximum);

  analysis::Recipe recipe = recipe_;
  recipe.stated = source_.stated;
  recipe.active_area = scene.portrait.bars != analysis::Bars{};
  auto made =
      std::make_shared<const metadata::Message>(interpreter_of(to)->express(scene, recipe, losses));
  if (const char* why = syntax_of(to).objection(*made, source_.colour, source_.bit_depth))
    throw syntax::Error(why);
  return made;
}

Translator::Result Translator::translate(const metadata::PictureMetadata& picture, int bit_depth) {
  const metadata::Standing standing = picture.standing(from_);
  if (!standing.in_force()) return {};
  const Source source{standing.message->payload,
                      {picture.mastering, picture.light_level},
                      picture.colour,
                      bit_depth};
  if (std::exchange(source_, source) == source) return last_;

  Result result;
  for (const Format to : metadata::all_formats) {
    if (!recipe_.formats.test(index_of(to))) continue;
    Losses losses;
    try {
      result.messages.add(translated(standing.message, to, losses));
    } catch (const syntax::Error& error) {
      result.refusal = std::string(title_of(from_)) + " cannot become " +
                       (to == from_ ? "profile 8.1" : title_of(to)) + ": " + error.what();
      continue;
    }
    for (const std::string& loss : losses) {
      std::string text = std::string("From ") + title_of(from_) + " to " +
                         (to == from_ ? "profile 8.1" : title_of(to)) + ", this is lost: " + loss;
      if (told_.insert(text).second) result.losses.push_back(std::move(text));
    }
  }
  last_ = {result.messages, result.refusal};
  return result;
}

}  // namespace hdrcast::translation
