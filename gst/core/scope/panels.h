// The four panels. Each begins the sheet anew. Luminances are in cd/m².
#pragma once

#include "core/scope/curve.h"
#include "core/scope/probe.h"
#include "core/scope/sheet.h"
#include "core/scope/status.h"

namespace hdrcast::scope {

void draw_status(Sheet& sheet, const Status& status);
// `source` names what the curve comes from. The marks are levels of its input.
void draw_curve(Sheet& sheet, const Curve& curve, std::string_view source, double display_peak,
                const review::Light& marks);
// Light above the display's peak has a colour of its own. `rebuilt` readings are of the HDR picture
// that SL-HDR1 stands for.
void draw_waveform(Sheet& sheet, const Readings& readings, double display_peak, bool rebuilt);
void draw_histogram(Sheet& sheet, const Readings& readings, double display_peak, bool rebuilt);

}  // namespace hdrcast::scope
