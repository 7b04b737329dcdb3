#include "core/formats/registry.h"
#include "core/formats/st2094_10/syntax.h"
#include "core/metadata/syntax.h"

namespace hdrcast::st2094_10 {
namespace {

using metadata::Effect;

class Syntax final : public metadata::PlainSyntax<Data, write> {
 public:
  using PlainSyntax::PlainSyntax;

  [[nodiscard]] std::optional<metadata::Kind> recognise(ByteView payload) const override {
    if (!starts_with(payload, {0xB5, 0x00, 0x31, 'G', 'A', '9', '4', 0x09}) &&
        !starts_with(payload, {0xB5, 0x00, 0x3B, 0x00, 0x00, 0x00, 0x00, 0x09})) {
      return std::nullopt;
    }
    return metadata::Kind{metadata::Format::st2094_10};
  }

  [[nodiscard]] Effect effect(const metadata::Message& message) const override {
    const auto& data = message.get<Data>();
    if (!data.metadata_refresh_flag) return Effect::none;
    return data.blocks.empty() ? Effect::cancels : Effect::persists;
  }

  [[nodiscard]] std::any scaled(const metadata::Message& message,
                                const metadata::Scaling& scaling) const override {
    Data data = message.get<Data>();
    return scale_areas(data.blocks, scaling) ? std::any(std::move(data)) : std::any();
  }
};

constexpr Syntax coding("st2094-10", "ST 2094-10");
constexpr std::array transfers{colour::Transfer::pq};

}  // namespace

constinit const metadata::Definition definition{.name = coding.name,
                                                .title = coding.title,
                                                .syntax = &coding,
                                                .transfers = transfers,
                                                .implies_pq = true,
                                                .sdi_frame_type = 2,
                                                .dvb_component = {0xFB, 0x06},
                                                .hdmi_type = 1};

}  // namespace hdrcast::st2094_10
