// The fast back ends that this processor can run, and how they compare with the reference.
#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <map>

#include "core/pixel/passes.h"
#include "core/pixel/renderer.h"
#include "support/image.h"

namespace hdrcast::test {

struct BackEnd {
  pixel::Backend backend = pixel::Backend::orc;
  std::int64_t target = HWY_SCALAR;

  [[nodiscard]] std::string name() const {
    return backend == pixel::Backend::orc ? "Orc" : hwy::TargetName(target);
  }
  // Without vectors, Highway hands its work to Orc.
  [[nodiscard]] std::string passes_name() const {
    return target == HWY_SCALAR || target == HWY_EMU128 ? "Orc" : name();
  }
  [[nodiscard]] const pixel::Passes& passes() const {
    return backend == pixel::Backend::orc ? pixel::orc_passes() : pixel::highway_passes();
  }
};

// Orc, and then Highway on each vector target.
void for_each_back_end(const auto& visit) {
  visit(BackEnd{});
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    visit(BackEnd{pixel::Backend::highway, target});
  }
  hwy::SetSupportedTargetsForTest(0);
}

class Comparison {
 public:
  void add(const plan::Plan& plan, const Image& in, pixel::Layout layout) {
    pixel::Renderer renderer;
    const auto render = [&](pixel::Backend backend) {
      Image out(layout, in.source().width, in.source().height);
      renderer.prepare(plan, backend);
      renderer.render(in.source(), out.target(), 1);
      EXPECT_TRUE(out.padding_is_untouched());
      return out;
    };
    const Image expected = render(pixel::Backend::reference);
    for_each_back_end([&](const BackEnd& back_end) {
      Result& result = results_[back_end.name()];
      result.back_end = back_end;
      result.difference.add(expected, render(back_end.backend));
      ++result.runs[renderer.kernel_name()];
    });
    ++plans_;
  }

  // Each back end's own kernel of this kind ran at least this share of the plans.
  void expect_kernel(const std::string& kind, double share = 1) const {
    for (const auto& [name, result] : results_) {
      // Only AVX-512 has the fused kernel.
      const bool lacks = kind == "fused" && result.back_end.target > HWY_AVX3;
      const auto own =
          result.runs.find(result.back_end.passes_name() + " " + (lacks ? "float" : kind));
      EXPECT_GE(own == result.runs.end() ? 0 : own->second, share * plans_)
          << name << " ran " << testing::PrintToString(result.runs);
    }
  }

  // At most one sample in `rarity` is more than a code off, and none more than `largest`.
  void expect_within(int largest, std::size_t rarity = 1000) const {
    for (const auto& [name, result] : results_) {
      const Difference& found = result.difference;
      EXPECT_LE(found.beyond_one_code, found.samples / rarity) << name;
      EXPECT_LE(found.largest, largest) << name << ": " << found.beyond_one_code << " samples";
      if (largest == 1) continue;
      std::cout << name << ": " << found.beyond_one_code << " of " << found.samples
                << " samples beyond one code, by up to " << found.largest << "\n";
    }
  }

 private:
  struct Result {
    BackEnd back_end;
    Difference difference;
    std::map<std::string, int> runs;  // Of each kernel.
  };

  std::map<std::string, Result> results_;
  int plans_ = 0;
};

}  // namespace hdrcast::test
