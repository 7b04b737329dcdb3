#include "core/formats/registry.h"
#include "core/formats/slhdr/syntax.h"
#include "core/metadata/syntax.h"

namespace hdrcast::slhdr {
namespace {

using colour::Transfer;
using metadata::Effect;
using metadata::Form;
using metadata::Format;
using metadata::Message;
using metadata::MessagePtr;

// By sl_hdr_mode_value_minus1.
constexpr std::array parts{Format::sl_hdr1, Format::sl_hdr2, Format::sl_hdr3};

int idc_of(Form form) { return form == Form::avc ? avc_form : hevc_form; }

class Syntax final : public metadata::Syntax {
 public:
  using metadata::Syntax::Syntax;

  // A missing or reserved part number counts as part 1, whose reader then names the fault.
  [[nodiscard]] std::optional<metadata::Kind> recognise(ByteView payload) const override {
    if (!starts_with(payload, {0xB5, 0x00, 0x3A, hevc_form}) &&
        !starts_with(payload, {0xB5, 0x00, 0x3A, avc_form})) {
      return std::nullopt;
    }
    const std::size_t mode = payload.size() > 4 ? payload[4] >> 4 : 0;
    return metadata::Kind{parts[mode < parts.size() ? mode : 0]};
  }

  [[nodiscard]] std::any read(ByteView payload, const Mastering& mastering) const override {
    return slhdr::read(payload, mastering);
  }
  [[nodiscard]] Bytes write(const std::any& fields, const Mastering& mastering) const override {
    return slhdr::write(std::any_cast<Info>(fields), mastering, syntax::Strictness::lenient);
  }
  void walk(syntax::Walker& walker, std::any& fields, const Mastering& mastering) const override {
    slhdr::walk(walker, filled<Info>(fields), mastering);
  }

  void require_legal(const Message& message, const Mastering& mastering) const override {
    const Info& info = message.get<Info>();
    // Our rules are those of version 1.1. Services on air send 0.0, and their messages must pass.
    if (info.sl_hdr_spec_major_version_idc != 1 || info.sl_hdr_spec_minor_version_idc != 1) return;
    // The stream's mastering display then decides whether the message has gamut fields.
    metadata::Syntax::require_legal(
        {.fields = info.src_mdcv ? info : slhdr::read(message.payload, mastering)}, mastering);
  }

  [[nodiscard]] Effect effect(const Message& message) const override {
    const Info& info = message.get<Info>();
    if (info.sl_hdr_cancel_flag) return Effect::cancels;
    const bool persists = info.sl_hdr_persistence_flag || info.sl_hdr_repetition_period > 0;
    return persists ? Effect::persists : Effect::this_picture;
  }

  [[nodiscard]] std::optional<int> repetition_period(const Message& message) const override {
    const int period = message.get<Info>().sl_hdr_repetition_period;
    return period > 1 ? std::optional(period) : std::nullopt;
  }

  // Annex B: a period of 17 bits stands in for the flag. Both start on a byte boundary and 0 and 1
  // mean the same in both, so two bytes come or go and no other bit moves. For a single picture,
  // K.2 and L.2 take the HEVC form with neither persistence nor cancellation.
  [[nodiscard]] MessagePtr in_form(const MessagePtr& message, Form form) const override {
    constexpr std::size_t form_byte = 3;
    constexpr std::size_t persistence_byte = 6;
    const Info& given = message->get<Info>();
    const int idc = idc_of(form);
    const bool resizes = given.terminal_provider_oriented_code_message_idc != idc;
    const bool persists = message->effect() == Effect::persists;
    if (!resizes && !(persists && form == Form::single_picture)) return message;

    Info info = given;
    Bytes payload = message->payload;
    info.terminal_provider_oriented_code_message_idc = idc;
    payload[form_byte] = idc;
    if (!info.sl_hdr_cancel_flag) {
      info.sl_hdr_persistence_flag = persists && form == Form::hevc;
      info.sl_hdr_repetition_period = persists && form == Form::avc;
      const auto at = payload.begin() + persistence_byte;
      if (form == Form::avc) {
        payload.insert(at, 2, 0);
      } else {
        const auto flag = resizes ? payload.erase(at, at + 2) : at;
        *flag = (*flag & 0x7F) | (info.sl_hdr_persistence_flag ? 0x80 : 0);
      }
    }
    return std::make_shared<const Message>(
        Message{message->kind, std::move(payload), std::move(info)});
  }

  [[nodiscard]] MessagePtr cancellation(Format part, Form form) const override {
    const auto mode = static_cast<int>(std::ranges::find(parts, part) - parts.begin());
    return metadata::read_message(
        slhdr::write({.terminal_provider_oriented_code_message_idc = idc_of(form),
                      .sl_hdr_mode_value_minus1 = mode,
                      .sl_hdr_cancel_flag = true}));
  }
};

constexpr Syntax coding("sl-hdr", "SL-HDR");
constexpr std::array sdr{Transfer::sdr};
constexpr std::array pq{Transfer::pq};
constexpr std::array hlg{Transfer::hlg};

}  // namespace

// TS 103 433-1 table G.1, and Annexes H and I. Only part 2 has a component of DVB's own.
// clang-format off
constinit const metadata::Definition part_1{
    .name = "sl-hdr1", .title = "SL-HDR1", .syntax = &coding, .transfers = sdr,
    .states_persistence = true, .sdi_frame_type = 6, .dvb_component = {0xFE, 0x31},
    .mp4_brand = "slh1", .hdmi_type = 2, .hdmi_flag = 4};
constinit const metadata::Definition part_2{
    .name = "sl-hdr2", .title = "SL-HDR2", .syntax = &coding, .transfers = pq,
    .states_persistence = true, .dvb_component = {0xFB, 0x07},
    .mp4_brand = "slh2", .hdmi_type = 2, .hdmi_flag = 5};
constinit const metadata::Definition part_3{
    .name = "sl-hdr3", .title = "SL-HDR3", .syntax = &coding, .transfers = hlg,
    .states_persistence = true, .dvb_component = {0xFE, 0x33},
    .mp4_brand = "slh3", .hdmi_type = 2, .hdmi_flag = 6};
// clang-format on

}  // namespace hdrcast::slhdr
