#include "core/scope/curve.h"

#include <cmath>

#include "core/formats/slhdr/receiver.h"
#include "core/plan/reference.h"

namespace hdrcast::scope {
namespace {

using colour::Signal;
using colour::Transfer;

constexpr int segments = 128;
constexpr double top_code = 1023;
constexpr Signal pq_signal{.transfer = Transfer::pq};

double white_of(Transfer transfer) {
  if (transfer == Transfer::sdr) return colour::sdr_peak;
  return transfer == Transfer::hlg ? colour::hlg_reference_peak : colour::pq_peak;
}

// For a plan that gives Y'CbCr in PQ or SDR.
double nits_of_grey(const plan::ReferenceMapper& mapper, const plan::Plan& plan, double grey,
                    plan::Place place) {
  const double chroma = plan.input.model == colour::Model::rgb ? grey : 0;
  const double signal = mapper({grey, chroma, chroma}, place)[0];
  if (plan.output.transfer == Transfer::pq) return colour::nits_from_pq(signal);
  return colour::sdr_peak * colour::sdr_light(plan.output.law, signal);
}

}  // namespace

plan::Plan plain_light(const Signal& input) {
  return {.input = input, .source = plan::Decoding{white_of(input.transfer)}, .output = pq_signal};
}

plan::Plan mastered_light(const adapt::Choice& choice, const Signal& input) {
  if (auto reshaping = reshaping_for(choice, {input, pq_signal})) {
    return {
        .input = plan::as_reshaped(input), .reshaping = std::move(reshaping), .output = pq_signal};
  }
  const bool rebuilt = choice.format() == metadata::Format::sl_hdr1;
  return rebuilt ? slhdr::rebuilding_plan(choice, {input, pq_signal}) : plain_light(input);
}

Curve trace_curve(const adapt::Choice& choice, const adapt::Settings& display, const Signal& input,
                  adapt::PictureSize size) {
  const Signal output = display.display_peak > colour::sdr_peak ? pq_signal : Signal{};
  const auto [plan, fault, peak] = make_plan(choice, {input, output, display, size});
  const plan::Plan plain = plan.reshaping ? mastered_light(choice, input) : plain_light(input);
  const plan::ReferenceMapper shown(plan);
  const plan::ReferenceMapper sent(plain);
  const plan::Place middle{size.width / 2, size.height / 2};

  Curve curve{.fault = fault};
  for (int i = 0; i <= segments; ++i) {
    const double share = static_cast<double>(i) / segments;
    // Whole codes, since SL-HDR's tables have no values between them.
    const double grey = input.transfer == Transfer::linear
                            ? colour::nits_from_pq(share) / colour::pq_peak
                            : std::round(share * top_code) / top_code;
    curve.points.push_back(
        {nits_of_grey(sent, plain, grey, middle), nits_of_grey(shown, plan, grey, middle)});
  }
  return curve;
}

}  // namespace hdrcast::scope
