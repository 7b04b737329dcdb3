#include "core/formats/dolby_vision/compression.h"
#include "core/formats/dolby_vision/levels.h"
#include "core/formats/dolby_vision/profiles.h"
#include "core/formats/dolby_vision/wrappers.h"
#include "core/formats/registry.h"
#include "core/metadata/syntax.h"

namespace hdrcast::dolby_vision {
namespace {

using metadata::Message;
using metadata::MessagePtr;

// Every picture should have an RPU. One that has lost its own is best shown by the last, so they
// persist.
class Syntax final : public metadata::Syntax {
 public:
  using metadata::Syntax::Syntax;

  [[nodiscard]] std::optional<metadata::Kind> recognise(ByteView payload) const override {
    if (std::ranges::mismatch(t35_prefix, payload).in1 != t35_prefix.end()) return std::nullopt;
    return metadata::Kind{metadata::Format::dolby_vision};
  }

  [[nodiscard]] std::any read(ByteView payload, const Mastering&) const override {
    return dolby_vision::read(payload);
  }

  [[nodiscard]] Bytes write(const std::any& fields, const Mastering&) const override {
    return dolby_vision::write(std::any_cast<Rpu>(fields), syntax::Strictness::lenient);
  }

  void walk(syntax::Walker& walker, std::any& fields, const Mastering&) const override {
    dolby_vision::walk(walker, filled<Rpu>(fields));
  }

  [[nodiscard]] Bytes walked_part(ByteView payload) const override { return data_of(payload); }

  [[nodiscard]] std::vector<std::any> specimens() const override {
    Rpu widest{.header = {.coefficient_log2_denom = 32,
                          .bl_bit_depth_minus8 = 8,
                          .el_bit_depth_minus8 = 8,
                          .disable_residual_flag = false},
               .display = DisplayData{.lists = {longest_blocks()}}};
    widest.mapping.curves.back().pieces.front().is_mmr = true;
    return {widest};
  }

  [[nodiscard]] std::any scaled(const Message& message,
                                const metadata::Scaling& scaling) const override {
    Rpu rpu = message.get<Rpu>();
    if (!rpu.display) return {};
    bool has_areas = false;
    for (auto& list : rpu.display->lists) has_areas |= scale_areas(list, scaling);
    return has_areas ? std::any(std::move(rpu)) : std::any();
  }

  [[nodiscard]] MessagePtr completed(const MessagePtr& message, std::any& memory) const override {
    return filled<Expander>(memory).follow(message);
  }

  [[nodiscard]] bool is_essential(const Message& message) const override {
    return profile_of(message.get<Rpu>()) == own_colours_profile;
  }

  [[nodiscard]] const char* objection(const Message& message, const metadata::ColourCodes& colour,
                                      int depth) const override {
    return dolby_vision::objection(message.get<Rpu>(), colour, depth);
  }

  [[nodiscard]] bool needs_layer(const Message& message) const override {
    const Rpu& rpu = message.get<Rpu>();
    return !rpu.understood || !rpu.header.disable_residual_flag;
  }

  [[nodiscard]] MessagePtr single_layer(const MessagePtr& message) const override {
    const Rpu& rpu = message->get<Rpu>();
    if (profile_of(rpu) != hdr10_layers_profile) return message;
    return std::make_shared<const Message>(message_of(without_residual(rpu)));
  }
};

constexpr Syntax coding("dolby-vision", "Dolby Vision");
constexpr std::array transfers{colour::Transfer::pq, colour::Transfer::hlg, colour::Transfer::sdr};
constexpr metadata::OwnUnit own_unit{62, 63, payload_of_body, body_of};

}  // namespace

constinit const metadata::Definition definition{.name = coding.name,
                                                .title = coding.title,
                                                .syntax = &coding,
                                                .transfers = transfers,
                                                .implies_pq = true,
                                                .stays_unless_named = true,
                                                .own_unit = &own_unit};

}  // namespace hdrcast::dolby_vision
