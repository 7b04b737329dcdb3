// The properties that every pixel element has.
#pragma once

#include "common/properties.h"
#include "core/pixel/renderer.h"

namespace hdrcast::common {

// For settings with the members `backend`, `chroma_rate` and `threads`.
template <class Owner, class Settings>
void add_pixel_properties(PropertyTable<Owner, Settings>& table) {
  using pixel::Backend;
  using pixel::ChromaRate;
  table.add({"backend", "Back end", "The code that processes the pixels"}, &Settings::backend,
            "HdrcastBackend",
            {choice(Backend::automatic, "The fastest for this processor", "auto"),
             choice(Backend::reference, "Double precision; very slow", "reference"),
             choice(Backend::orc, "Orc and look-up tables", "orc"),
             choice(Backend::highway, "Highway, in the processor's widest vectors", "highway")});
  table.add(
      {"chroma-rate", "Chroma rate", "Where the colours of 4:2:0 and 4:2:2 are mapped"},
      &Settings::chroma_rate, "HdrcastChromaRate",
      {choice(ChromaRate::automatic, "As site, but SL-HDR1 without Annex D is rebuilt by the pixel",
              "auto"),
       choice(ChromaRate::pixel, "At every pixel", "pixel"),
       choice(ChromaRate::site, "At the chroma sites, if the output has the same ones", "site")});
  table.add({"n-threads", "Threads", "The most threads to use (0: one for each core)"},
            &Settings::threads, G_MAXINT);
}

}  // namespace hdrcast::common
