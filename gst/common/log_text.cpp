#include "common/log_text.h"

#include "core/drawing/words.h"

namespace hdrcast::common {

std::string log_text(const colour::Signal& signal) {
  const char* primaries = signal.primaries == colour::bt709 ? "BT.709" : "other primaries";
  if (signal.primaries == colour::bt2020) primaries = "BT.2020";
  const char* model = signal.model == colour::Model::rgb ? "R'G'B'" : "Y'CbCr";
  if (signal.model == colour::Model::ictcp) model = "ICtCp";
  return std::string(drawing::title_of(signal.transfer)) + " in " + primaries + " (" +
         std::to_string(signal.depth) + "-bit " + model +
         (signal.full_range ? ", full range)" : ")");
}

std::string log_text(const metadata::MessagePtr& message) {
  if (!message) return "no message";
  return std::string(name_of(message->kind.format)) + " " + to_hex(message->payload);
}

std::string log_text(const adapt::Choice& choice) {
  using Method = adapt::Choice::Method;
  if (choice.method == Method::fallback) return "no message, so the format's fallback";
  return (choice.method == Method::held ? "an earlier " : "") + log_text(choice.message);
}

std::string log_text(const plan::Plan& plan) {
  std::string text = log_text(plan.input);
  const auto stage = [&](bool present, const char* name) {
    if (present) text.append(" > ").append(name);
  };
  stage(keeps_signals(plan), "the same light");
  stage(std::holds_alternative<plan::Reconstruction>(plan.source), "reconstruction");
  stage(plan.expansion.has_value(), "gamut expansion");
  stage(plan.tone.has_value(), "tone curve");
  stage(plan.method.has_value(), "BT.2446");
  stage(plan.lut.has_value(), "table");
  stage(plan.grade.has_value(), "looks by area");
  stage(plan.compression.has_value(), "gamut compression");
  stage(std::holds_alternative<plan::Decomposition>(plan.target), "decomposition");
  return text + " > " + log_text(plan.output);
}

}  // namespace hdrcast::common
