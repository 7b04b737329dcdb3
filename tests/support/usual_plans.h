// The plans of the jobs that are run most.
#pragma once

#include "core/adapt/adapter.h"
#include "core/adapt/conversion.h"
#include "core/formats/registry.h"
#include "core/formats/slhdr/receiver.h"
#include "core/formats/slhdr/sender.h"
#include "core/formats/slhdr/tables.h"
#include "support/messages.h"

namespace hdrcast::test {

struct UsualPlan {
  std::string name;
  plan::Plan plan;
};

inline plan::Plan rebuilding(const metadata::MessagePtr& message, const colour::Signal& input,
                             const colour::Signal& output) {
  metadata::PictureMetadata picture;
  picture.add(message);
  return slhdr::rebuilding_plan(adapt::Adapter().follow(picture, {input.transfer}, {}),
                                {input, output});
}

// Between narrow-range signals of these depths, for a master of 4000 cd/m².
inline std::vector<UsualPlan> usual_plans(int from = 10, int to = 10) {
  using colour::Transfer;
  const auto signals = [](int depth) {
    return std::to_array<colour::Signal>(
        {{.transfer = Transfer::pq, .depth = depth},
         {.transfer = Transfer::hlg, .depth = depth},
         {.depth = depth},
         {.primaries = colour::bt709, .weights = colour::bt709_weights, .depth = depth}});
  };
  const auto [pq, hlg, sdr, bt709] = signals(from);
  const auto [to_pq, to_hlg, to_sdr, to_bt709] = signals(to);
  const metadata::StaticMetadata stated{metadata::MasteringDisplay::bt2020(4000, 0.005)};
  const auto converted = [&](const auto& input, const auto& output, double peak = 0) {
    return adapt::conversion::make_plan(input, stated, output, {.display_peak = peak});
  };
  const auto adapted = [&, &input = pq](const Bytes& payload, const auto& output) {
    const adapt::Choice choice{.message = metadata::read_message(payload), .stated = stated};
    return formats::hook<&formats::Row::reception>(choice.message->kind.format)
        ->make_plan(choice, {input, output, {.display_peak = 600}})
        .plan;
  };
  st2094_10::Data trimmed;
  trimmed.blocks = {st2094_10::ContentRange{7, 3696, 1500},
                    st2094_10::TrimPass{2081, 2100, 2030, 1900, 2100, 2200}};

  const auto wide = metadata::read_message(write(slhdr_info(115, 4000)));
  auto info = slhdr::recovery_message(slhdr::ColourSpace::bt709, 4000);
  info.target_picture = {.primaries = slhdr::target_bt709};
  info.src_mdcv = {.primaries = metadata::bt2020_primaries, .max_mastering_luminance = 4000};
  info.gamut_mapping_mode = 3;
  const auto narrow = metadata::read_message(write(info));

  return {{"PQ to SDR", converted(pq, to_bt709)},
          {"PQ to 600", converted(pq, to_pq, 600)},
          {"PQ to HLG", converted(pq, to_hlg)},
          {"HLG to PQ", converted(hlg, to_pq)},
          {"HLG to SDR", converted(hlg, to_bt709)},
          {"SDR to PQ", converted(bt709, to_pq)},
          {"Vivid to PQ", adapted(write(vivid_with_curve()), to_pq)},
          {"Vivid to SDR", adapted(write(vivid_with_curve()), to_bt709)},
          {"ST 2094-10 to SDR", adapted(write(trimmed), to_bt709)},
          {"SL-HDR1 made", slhdr::make_plan(*wide, pq, to_sdr)},
          {"SL-HDR1 rebuilt", rebuilding(wide, sdr, to_pq)},
          {"Annex D made", slhdr::make_plan(*narrow, pq, to_bt709)},
          {"Annex D rebuilt", rebuilding(narrow, bt709, to_pq)}};
}

}  // namespace hdrcast::test
