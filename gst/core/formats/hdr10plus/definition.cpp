#include "core/formats/hdr10plus/syntax.h"
#include "core/formats/registry.h"
#include "core/metadata/syntax.h"

namespace hdrcast::hdr10plus {
namespace {

// A message persists, because encoders send it only when it changes.
class Syntax final : public metadata::PlainSyntax<Metadata, write> {
 public:
  using PlainSyntax::PlainSyntax;

  [[nodiscard]] std::optional<metadata::Kind> recognise(ByteView payload) const override {
    if (!starts_with(payload, {0xB5, 0x00, 0x3C, 0x00, 0x01, 0x04})) return std::nullopt;
    return metadata::Kind{metadata::Format::hdr10plus};
  }
};

constexpr Syntax coding("hdr10plus", "HDR10+");
constexpr std::array transfers{colour::Transfer::pq};

}  // namespace

constinit const metadata::Definition definition{.name = coding.name,
                                                .title = coding.title,
                                                .syntax = &coding,
                                                .transfers = transfers,
                                                .implies_pq = true,
                                                .thinned_by_x265 = true,
                                                .dvb_component = {0xFB, 0x08},
                                                .hdmi_type = 4};

}  // namespace hdrcast::hdr10plus
