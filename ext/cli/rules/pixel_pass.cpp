#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/decoder.h"
#include "cli/io/mapped_frame.h"
#include "cli/rules/pixels.h"
#include "core/analysis/meter.h"

namespace hdrcast::rules {
namespace {

using colour::Transfer;

// Passes over a picture that is neither PQ nor HLG.
void measure(const io::Frame& decoded, analysis::Meter& meter, PixelRules& rules,
             Findings& findings) {
  const auto signal =
      io::colour_of(decoded.sample.get(), std::array{Transfer::pq, Transfer::hlg}).signal;
  if (!signal) return;
  const io::MappedFrame frame(decoded.sample.get());
  const GstVideoInfo& info = frame.info();
  const analysis::Statistics measured = meter.measure(frame.pixels(), {*signal}, {.threads = 0});
  const analysis::Bars& bars = measured.bars;
  const double lit_share = (1 - static_cast<double>(bars.left + bars.right) / info.width) *
                           (1 - static_cast<double>(bars.top + bars.bottom) / info.height);
  rules.add(decoded.picture, measured, lit_share, findings);
}

}  // namespace

std::uint64_t check_pixels(const io::Input& input, Findings& findings) {
  io::Decoder decoder(input);
  analysis::Meter meter;
  PixelRules rules;
  cli::Progress progress("Measuring");
  try {
    while (const auto frame = decoder.next()) {
      // The meter does not reshape.
      if (!frame->picture.metadata.essential()) measure(*frame, meter, rules, findings);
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
