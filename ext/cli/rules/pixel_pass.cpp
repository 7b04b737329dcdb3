#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/mapped_frame.h"
#include "cli/rules/pixels.h"

namespace hdrcast::rules {

void PixelRules::add(const io::Frame& decoded, Findings& findings) {
  using colour::Transfer;
  if (decoded.picture.metadata.essential()) return;  // The meter does not reshape.
  const auto signal =
      io::colour_of(decoded.sample.get(), std::array{Transfer::pq, Transfer::hlg}).signal;
  if (!signal) return;
  const io::MappedFrame frame(decoded.sample.get());
  const GstVideoInfo& info = frame.info();
  const analysis::Statistics measured = meter_.measure(frame.pixels(), {*signal}, {.threads = 0});
  const analysis::Bars& bars = measured.bars;
  const double lit_share = (1 - static_cast<double>(bars.left + bars.right) / info.width) *
                           (1 - static_cast<double>(bars.top + bars.bottom) / info.height);
  add(decoded.picture, measured, lit_share, findings);
}

io::Selection around_outages(const survey::Damage& damage) {
  if (damage.outages.empty()) return {};
  return {[&damage](std::uint64_t frame) { return !damage.outage_at(frame); }};
}

std::uint64_t check_pixels(const io::Input& input, const survey::Damage& damage,
                           Findings& findings) {
  io::Decoder decoder(input, around_outages(damage));
  PixelRules rules;
  cli::Progress progress("Measuring");
  try {
    while (const auto frame = decoder.next()) {
      if (!damage.spoils(frame->picture)) rules.add(*frame, findings);
      progress.show(decoder.progress());
    }
  } catch (const cli::InputError& error) {
    // The findings on a damaged file must still be shown.
    cli::warn(std::string("Not all pictures were measured: ") + error.what());
  }
  rules.finish(findings);
  return rules.compared();
}

}  // namespace hdrcast::rules
