// Director mode (T/UWA 005.2-1 clause 12.3.2): automatic metadata and a grade give graded metadata.
#pragma once

#include "core/director/controls.h"
#include "core/formats/vivid/syntax.h"

namespace hdrcast::director {

// The anchor whose height the linked search of table 20 had to change.
enum class Link : std::uint8_t { none, th3, th1_high };

struct Fit {
  vivid::Metadata metadata;
  std::array<Link, all_targets.size()> links{};

  [[nodiscard]] Link link(Target target) const { return links[static_cast<std::size_t>(target)]; }
};

// Whether it has the form that analysis::vivid_with_curves() gives. The functions below need that.
bool can_be_graded(const vivid::Metadata& metadata);

const vivid::ParameterSet& set_for(Target target, const vivid::Metadata& metadata);

// Empty if there is no legal curve, even by the linked search: the caller then stays with its last
// grade. A group of controls that are all 0 leaves its codes as they are.
std::optional<Fit> fit(const vivid::Metadata& automatic, const Grade& grade);

}  // namespace hdrcast::director
