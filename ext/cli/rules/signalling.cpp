#include "cli/rules/signalling.h"

#include <fmt/core.h>

#include "cli/rules/colour.h"
#include "cli/rules/coverage.h"
#include "cli/survey/words.h"
#include "containers/ts/descriptors.h"
#include "core/base/time.h"

namespace hdrcast::rules {
namespace {

using metadata::Format;
using ts::HdrWcg;

// DVB repeats the SDT within two seconds.
constexpr auto live_grace = std::chrono::seconds(5);

// The SDR transfers count as one.
bool same_transfer(int a, int b) { return a == b || (!is_hdr(a) && !is_hdr(b)); }

bool fits(HdrWcg idc, int transfer, int primaries) {
  if (idc == HdrWcg::hdr_and_wide_gamut) return is_hdr(transfer);
  const bool wide = idc == HdrWcg::wide_gamut;
  return !is_hdr(transfer) && (!is_stated(primaries) || wide == (primaries == bt2020_code));
}

}  // namespace

class SignallingRules::Hearing {
 public:
  Hearing(SignallingRules& rules, const io::Signalling& said, const io::Picture& picture,
          Findings& findings)
      : rules_(rules), said_(said), picture_(picture), findings_(findings) {}

  void weigh_formats() {
    const metadata::FormatSet present = picture_.metadata.formats() | sent_with(picture_);
    for (const Format format : metadata::all_formats) {
      const std::size_t index = index_of(format);
      const char* title = survey::title_of(format);
      if (said_.formats[index]) {
        weigh("signalled-absent", name_of(format), present[index], [&] {
          return fmt::format("the container announces {}, but the video has none", title);
        });
      }
      if (present[index] && said_.expressible[index]) {
        weigh("signalling-missing", name_of(format), said_.formats[index],
              [&] { return fmt::format("the container does not announce {}", title); });
      }
    }
  }

  void weigh_versions() {
    std::bitset<16> carried;
    for (const metadata::MessagePtr& message : picture_.metadata.own()) {
      if (message->kind.format == Format::hdr_vivid) carried.set(message->kind.version - 1);
    }
    const std::bitset<16> listed(said_.vivid_versions);
    if (carried.none() || !said_.formats[index_of(Format::hdr_vivid)]) return;
    for (std::size_t bit = 0; bit < listed.size(); ++bit) {
      if (!listed[bit] && !carried[bit]) continue;
      const std::string version = fmt::format("version {}", bit + 1);
      weigh("signalled-version", version, listed[bit] == carried[bit], [&] {
        return listed[bit] ? "cuva_version_map lists " + version + ", but the video has none"
                           : "cuva_version_map lacks " + version;
      });
    }
  }

  void weigh_colour() {
    // With an alternative transfer, the container may give either.
    const metadata::ColourCodes& coded = picture_.unit.colour;
    const int transfer = picture_.metadata.colour.transfer;
    if (const auto& boxed = said_.colour) {
      if (is_stated(boxed->transfer) && is_stated(coded.transfer)) {
        const bool holds = same_transfer(boxed->transfer, coded.transfer) ||
                           same_transfer(boxed->transfer, transfer);
        compare("signalled-colour", "transfer", holds, boxed->transfer, transfer,
                survey::transfer_text);
      }
      if (is_stated(boxed->primaries) && is_stated(coded.primaries)) {
        compare("signalled-colour", "primaries", boxed->primaries == coded.primaries,
                boxed->primaries, coded.primaries, survey::primaries_text);
      }
      if (boxed->full_range && coded.full_range) {
        compare("signalled-colour", "range", boxed->full_range == coded.full_range,
                *boxed->full_range, *coded.full_range,
                [](bool full) { return full ? "full" : "narrow"; });
      }
    }
    const auto idc = static_cast<HdrWcg>(said_.hdr_wcg_idc.value_or(3));
    if (idc == HdrWcg::no_indication || !is_stated(transfer)) return;
    const bool holds =
        fits(idc, transfer, coded.primaries) || fits(idc, coded.transfer, coded.primaries);
    weigh("signalled-colour", "HDR_WCG_idc", holds, [&] {
      return fmt::format("HDR_WCG_idc is {}, but the video has {}", static_cast<int>(idc),
                         survey::describe(picture_.metadata.colour));
    });
  }

  void weigh_statics() {
    // In words, since containers round the values and order the primaries in their own ways.
    const auto weigh_one = [&](const char* name, const auto& boxed, const auto& coded) {
      if (!boxed || !coded) return;
      const auto text = [](const auto& value) { return survey::describe(value); };
      compare("signalled-static", name, boxed == coded || text(*boxed) == text(*coded), *boxed,
              *coded, text);
    };
    weigh_one("mastering display", said_.statics.mastering, picture_.metadata.mastering);
    weigh_one("content light level", said_.statics.light_level, picture_.metadata.light_level);
  }

 private:
  template <class T>
  void compare(RuleId rule, const char* subject, bool holds, const T& boxed, const T& coded,
               const auto& text) {
    weigh(rule, subject, holds, [&] {
      return fmt::format("the container gives the {} as {}; the video, as {}", subject, text(boxed),
                         text(coded));
    });
  }

  void weigh(RuleId rule, const std::string& subject, bool holds,
             const std::function<std::string()>& complaint) {
    Claim& claim = rules_.claims_.try_emplace({rule.rule, subject}, Claim{rule}).first->second;
    claim.has_held = claim.has_held || holds;
    if (holds) return;
    if (claim.pictures++ == 0) {
      claim.complaint = complaint();
      claim.first = picture_.place();
    }
    if (claim.last_frame + 1 != picture_.frame) claim.failing_for = {};
    claim.last_frame = picture_.frame;
    claim.failing_for = time_sum(claim.failing_for, picture_.duration);
    if (rules_.live_ && claim.failing_for > live_grace) {
      findings_.add(rule, subject, complaint(), picture_.place());
    }
  }

  SignallingRules& rules_;
  const io::Signalling& said_;
  const io::Picture& picture_;
  Findings& findings_;
};

void SignallingRules::add(const io::Track& track, const io::Picture& picture, Findings& findings) {
  Hearing hearing(*this, track.signalling, picture, findings);
  hearing.weigh_formats();
  hearing.weigh_versions();
  hearing.weigh_colour();
  hearing.weigh_statics();
}

void SignallingRules::finish(Findings& findings) const {
  if (live_) return;
  for (const auto& [key, claim] : claims_) {
    if (claim.has_held) continue;
    findings.add(claim.rule, key.second, claim.complaint, claim.first, claim.pictures);
  }
}

}  // namespace hdrcast::rules
