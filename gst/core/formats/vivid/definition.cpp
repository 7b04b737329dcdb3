#include "core/formats/registry.h"
#include "core/formats/vivid/syntax.h"
#include "core/metadata/syntax.h"

namespace hdrcast::vivid {
namespace {

// A message persists, by T/UWA 005.2-1 clause 6.3.
class Syntax final : public metadata::PlainSyntax<Metadata, write> {
 public:
  using PlainSyntax::PlainSyntax;

  // Table 5.
  [[nodiscard]] std::optional<metadata::Kind> recognise(ByteView payload) const override {
    for (std::uint8_t code = 5; code <= 8; ++code) {
      if (starts_with(payload, {0x26, 0x00, 0x04, 0x00, code})) {
        return metadata::Kind{metadata::Format::hdr_vivid, code - 4};
      }
    }
    return std::nullopt;
  }

  // There is no rule that a message can break and still be read.
  void require_legal(const metadata::Message&, const Mastering&) const override {}
};

constexpr Syntax coding("hdr-vivid", "HDR Vivid");
constexpr std::array transfers{colour::Transfer::pq, colour::Transfer::hlg};

}  // namespace

constinit const metadata::Definition definition{.name = coding.name,
                                                .title = coding.title,
                                                .syntax = &coding,
                                                .transfers = transfers,
                                                .in_avs = true,
                                                .dvb_component = {0xFB, 0x0A}};

}  // namespace hdrcast::vivid
