#include "core/link/mode.h"

#include <algorithm>
#include <cmath>

#include "core/base/table.h"
#include "core/drawing/words.h"

namespace hdrcast::link {
namespace {

using colour::Transfer;
using drawing::title_of;
using metadata::Format;

// Less is a mistake, such as whole cd/m² in a field that counts in ten thousandths.
constexpr double lowest_believable_peak = 50;

class ModeChooser {
 public:
  ModeChooser(const Display& display, const Feed& source, const Request& request)
      : display_(&display),
        statics_(display.static_hdr.value_or(StaticBlock{})),
        vivid_(display.vivid.value_or(VividBlock{})),
        source_(source),
        request_(request) {}

  [[nodiscard]] Decision choose() const {
    std::optional<std::string> refusal;
    if (request_.mode != Mode::automatic) {
      const auto hindrance = hindrance_to(request_.mode);
      if (!hindrance) return decision_for(request_.mode, {"The mode was asked for."});
      refusal = std::string("Mode ") + name_of(request_.mode) + " is not possible. " + *hindrance;
    }
    std::vector<std::string> reasons;
    Mode chosen = Mode::sdr;
    for (const Mode mode : candidates()) {
      const auto hindrance = hindrance_to(mode);
      if (!hindrance) {
        chosen = mode;
        break;
      }
      reasons.push_back(*hindrance);
    }
    Decision decision = decision_for(chosen, std::move(reasons));
    decision.refusal = std::move(refusal);
    return decision;
  }

 private:
  // Monitor mode tells the display that the picture is HDR Vivid. So other sources use it only
  // where it is the one way to HDR.
  [[nodiscard]] std::vector<Mode> candidates() const {
    using enum Mode;
    if (source_.format == Format::hdr_vivid) return {receiver, monitor, hdr};
    if (source_.format) return {receiver, hdr, monitor};
    if (source_.transfer != Transfer::sdr) return {hdr, monitor};
    return {};
  }

  [[nodiscard]] std::optional<std::string> hindrance_to(Mode mode) const {
    if (mode == Mode::receiver) return hindrance_to_receiver();
    if (mode == Mode::monitor && !vivid_.monitor_mode) {
      return "The display has no HDR Vivid monitor mode.";
    }
    if (mode == Mode::monitor && request_.display_peak == 0 &&
        vivid_.peak < lowest_believable_peak) {
      return "The display states no usable peak for its monitor mode.";
    }
    if (mode == Mode::hdr && !statics_.pq && !statics_.hlg) {
      return "The display announces neither PQ nor HLG.";
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<std::string> hindrance_to_receiver() const {
    if (!source_.format) return "The source has no dynamic metadata.";
    if (!display_->received_formats().test(index_of(*source_.format))) {
      return std::string("The display does not take ") + title_of(*source_.format) + " metadata.";
    }
    // An equal code is taken, as 11.4.2.2.1 says. 11.3.2.2.1 would rule out every display.
    if (source_.format == Format::hdr_vivid &&
        source_.system_start_code > vivid_.system_start_code) {
      return "The metadata has system_start_code " + std::to_string(source_.system_start_code) +
             ", and the display takes up to " + std::to_string(vivid_.system_start_code) + ".";
    }
    return std::nullopt;
  }

  [[nodiscard]] Decision decision_for(Mode mode, std::vector<std::string> reasons) const {
    Decision decision{.mode = mode, .reasons = std::move(reasons)};
    if (mode == Mode::receiver) {
      decision.transfer = source_.transfer;
      decision.gamut = source_.transfer == Transfer::sdr ? source_.gamut : Gamut::bt2020;
      decision.reasons.push_back(std::string("The display takes ") +
                                 title_of(source_.format.value()) +
                                 " metadata, and adapts the picture itself.");
    } else if (mode == Mode::monitor) {
      decision.transfer = Transfer::pq;
      decision.gamut = Gamut::bt2020;
      decision.adapts = true;
      set_range(decision, vivid_.peak, vivid_.black);
      decision.reasons.back() += " The display shows it as it is.";
    } else if (mode == Mode::hdr) {
      describe_hdr(decision);
    } else {
      describe_sdr(decision);
    }
    return decision;
  }

  void describe_hdr(Decision& decision) const {
    const bool hlg_source = source_.transfer == Transfer::hlg;
    const bool hlg = statics_.hlg && (!statics_.pq || (hlg_source && request_.keep_hlg));
    decision.transfer = hlg ? Transfer::hlg : Transfer::pq;
    decision.gamut = display_->has_bt2020() ? Gamut::bt2020 : Gamut::bt709;
    // SL-HDR2 and SL-HDR3 are only carried.
    const bool applies =
        source_.format && source_.format != Format::sl_hdr2 && source_.format != Format::sl_hdr3;
    decision.adapts = decision.transfer != source_.transfer || (applies && !hlg);
    if (hlg_source && !statics_.hlg) decision.reasons.emplace_back("The display has no HLG.");
    if (!display_->has_bt2020()) decision.reasons.emplace_back("The display has no BT.2020.");

    std::optional<double> other;
    for (const auto& [format, block] : display_->vendors) other = other ? other : block.peak;
    set_range(decision, statics_.peak.value_or(other.value_or(vivid_.peak)),
              statics_.black.value_or(0));
    if (!decision.adapts) {
      decision.reasons.back() = "The picture keeps its light, and goes with its static metadata.";
    }
  }

  void describe_sdr(Decision& decision) const {
    const bool sdr_source = source_.transfer == Transfer::sdr;
    // A wider gamut gains nothing for a picture that does not fill it.
    const bool wide = display_->has_bt2020() && (!sdr_source || source_.gamut == Gamut::bt2020);
    decision.gamut = wide ? Gamut::bt2020 : Gamut::bt709;
    if (request_.sdr_gamut != Gamut::automatic) decision.gamut = request_.sdr_gamut;
    decision.adapts = !sdr_source;
    decision.display_peak = colour::sdr_peak;
    decision.reasons.emplace_back(sdr_source ? "The source's own SDR picture is shown."
                                             : "The picture is converted to SDR.");
  }

  // Adds a reason that names the peak.
  void set_range(Decision& decision, double stated_peak, double stated_black) const {
    const bool asked = request_.display_peak > 0;
    const bool stated = stated_peak >= lowest_believable_peak;
    const double peak = stated ? stated_peak : assumed_display_peak;
    decision.display_peak =
        std::clamp(asked ? request_.display_peak : peak, colour::sdr_peak, colour::pq_peak);
    decision.display_black = std::min(stated_black, decision.display_peak / 50);
    const char* origin = stated ? "the display's stated" : "an assumed";
    decision.reasons.push_back(std::string("The picture is adapted to ") +
                               (asked ? "the given" : origin) + " peak of " +
                               std::to_string(std::lround(decision.display_peak)) + " cd/m².");
  }

  const Display* display_;
  StaticBlock statics_;
  VividBlock vivid_;
  Feed source_;
  Request request_;
};

}  // namespace

const char* name_of(Mode mode) {
  using enum Mode;
  return value_for<const char*>(mode, {{automatic, "auto"},
                                       {receiver, "receiver"},
                                       {monitor, "monitor"},
                                       {hdr, "hdr"},
                                       {sdr, "sdr"}});
}

const char* name_of(Gamut gamut) {
  using enum Gamut;
  return value_for<const char*>(
      gamut, {{automatic, "auto"}, {bt2020, "bt2020"}, {bt709, "bt709"}, {bt601, "bt601"}});
}

const char* transfer_name(Transfer transfer) {
  using enum Transfer;
  return value_for<const char*>(transfer,
                                {{sdr, "sdr"}, {pq, "pq"}, {hlg, "hlg"}, {linear, "linear"}});
}

Decision choose_mode(const Display& display, const Feed& source, const Request& request) {
  return ModeChooser(display, source, request).choose();
}

}  // namespace hdrcast::link
