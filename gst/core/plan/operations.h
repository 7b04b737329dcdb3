// What a plan comes down to for a back end: a list of plain-data operations on one pixel. They lead
// from the input's components to signals, to light in cd/m², and back to the output's components.
#pragma once

#include <tuple>

#include "core/plan/plan.h"

namespace hdrcast::plan {

// The transfer function of a signal.
struct Law {
  colour::Signal signal;
  double white = colour::pq_peak;  // cd/m² at signal 1.
  double system_gamma = 1;         // These two are HLG's.
  double black_lift = 0;
  bool pq_ootf = false;  // PQ is of scene light, by its OETF.
};

// From components to components, with no limits.
struct Mix {
  colour::Matrix matrix;
};

// The input's matrix, and then a clamp from `bottom` to `top`.
struct ToSignals {
  colour::Signal input;
  double top = 1;
  double bottom = 0;
};

// In place of that, from components to PQ signals.
struct Reshape {
  colour::Signal input;
  Reshaping stage;
};

struct ToLight : Law {
  double least_luminance = 0;  // For HLG's OOTF, as a share of the largest component.
};

// From components straight to light, through the tables.
struct Rebuild {
  colour::Signal input;
  Reconstruction tables;
};

// A matrix and a gain on light, and then a limit from 0 to 10 000 cd/m².
struct GamutMatrix {
  colour::Matrix matrix = colour::identity;
  double gain = 1;
  // With weights of luminance, it compresses as Encoding describes. Otherwise it clamps.
  std::optional<colour::Vector> luminance;
  double noise = 0;  // For compressing: see remainder_noise().

  bool operator==(const GamutMatrix&) const = default;
};

struct Tone {
  ToneMap map;
  bool measures_input = false;  // Its measure is an input signal that has been through no curve.
};

// A clamp from 0 to so many times white, and then the curve.
struct FromLight : Law {
  double headroom = 1;  // Only SDR and HLG can have more.
};

// The output's matrix.
struct FromSignals {
  colour::Signal output;
};

// From light straight to components, through the tables.
struct Decompose {
  colour::Signal output;
  Decomposition tables;
};

using Operation =
    std::variant<Mix, ToSignals, Reshape, ToLight, Rebuild, GamutMatrix, GamutMapping, Tone,
                 LumaMap, LuminanceMap, AreaLooks, FromLight, Lut, FromSignals, Decompose>;

// It goes around a list, and so around any kernel. What the input's luma has below black is set
// aside before the first operation, and added to the output's after the last.
struct SubBlacks {
  colour::Signal input;
  colour::Signal output;
};

struct Operations {
  std::vector<Operation> list;
  bool cancels_light = false;  // A subtraction magnifies errors, so curves must be fine.
  std::optional<SubBlacks> sub_blacks;
  int luma_fraction_bits = 0;  // What a back end that gives integers keeps below luma's code.

  // The first of a kind, or null.
  template <class Kind>
  [[nodiscard]] const Kind* find() const {
    for (const Operation& operation : list) {
      if (const auto* found = std::get_if<Kind>(&operation)) return found;
    }
    return nullptr;
  }

  // For code that runs one fixed chain: the list as these kinds in this order, with null for those
  // that it lacks. All are null if it has anything else, so no operation can be passed over.
  template <class... Kinds>
  [[nodiscard]] std::tuple<const Kinds*...> match() const {
    std::size_t taken = 0;
    const auto take = [&]<class Kind>(const Kind*& found) {
      if (taken < list.size()) found = std::get_if<Kind>(&list[taken]);
      if (found) ++taken;
    };
    std::tuple<const Kinds*...> chain;
    std::apply([&](auto&... found) { (take(found), ...); }, chain);
    return taken == list.size() ? chain : decltype(chain){};
  }
};

Operations lower(const Plan& plan);
// By way of light, even if the plan keeps its signals.
Operations lower_through_light(const Plan& plan);

}  // namespace hdrcast::plan
