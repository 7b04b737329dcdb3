#include "codecs/outgoing.h"

namespace hdrcast::codecs {
namespace {

// Checks every field as a strict writer would, and writes nothing.
class Checker final : public syntax::CheckingWalker {
 public:
  Checker() : CheckingWalker(syntax::Strictness::strict) {}

 private:
  void visit(const syntax::Field& field, std::int64_t& value) override { check(field, value); }
};

template <class Fields>
void check_if_held(const metadata::Message& message) {
  if (const auto* held = std::get_if<Fields>(&message.fields)) {
    Fields fields = *held;
    Checker checker;
    walk(checker, fields);
  }
}

void check_slhdr(const metadata::Message& message, slhdr::Info info,
                 const std::optional<metadata::MasteringDisplay>& mastering) {
  // Our rules are those of version 1.1. Services on air send 0.0, and their messages must pass.
  if (info.sl_hdr_spec_major_version_idc != 1 || info.sl_hdr_spec_minor_version_idc != 1) return;
  // The stream's mastering display then decides whether the message has gamut fields.
  if (!info.src_mdcv) info = slhdr::read(message.payload, mastering);
  Checker checker;
  walk(checker, info, mastering);
}

int idc_of(SlHdrForm form) { return form == SlHdrForm::avc ? slhdr::avc_form : slhdr::hevc_form; }

}  // namespace

// TS 103 433-1 Annex B: a period of 17 bits stands in for the flag. Both start on a byte boundary
// and 0 and 1 mean the same in both, so two bytes come or go and no other bit moves.
metadata::MessagePtr in_form(const metadata::MessagePtr& message, SlHdrForm form) {
  constexpr std::size_t form_byte = 3;
  constexpr std::size_t persistence_byte = 6;
  const auto* given = std::get_if<slhdr::Info>(&message->fields);
  if (!given) return message;
  const int idc = idc_of(form);
  const bool resizes = given->terminal_provider_oriented_code_message_idc != idc;
  const bool persists = message->effect() == metadata::Effect::persists;
  if (!resizes && !(persists && form == SlHdrForm::single_picture)) return message;

  slhdr::Info info = *given;
  Bytes payload = message->payload;
  info.terminal_provider_oriented_code_message_idc = idc;
  payload[form_byte] = idc;
  if (!info.sl_hdr_cancel_flag) {
    info.sl_hdr_persistence_flag = persists && form == SlHdrForm::hevc;
    info.sl_hdr_repetition_period = persists && form == SlHdrForm::avc;
    const auto at = payload.begin() + persistence_byte;
    if (form == SlHdrForm::avc) {
      payload.insert(at, 2, 0);
    } else {
      const auto flag = resizes ? payload.erase(at, at + 2) : at;
      *flag = (*flag & 0x7F) | (info.sl_hdr_persistence_flag ? 0x80 : 0);
    }
  }
  return std::make_shared<const metadata::Message>(
      metadata::Message{message->kind, std::move(payload), std::move(info)});
}

metadata::MessagePtr slhdr_cancellation(metadata::Format part, SlHdrForm form) {
  return metadata::read_message(
      slhdr::write({.terminal_provider_oriented_code_message_idc = idc_of(form),
                    .sl_hdr_mode_value_minus1 = static_cast<int>(index_of(part)),
                    .sl_hdr_cancel_flag = true}));
}

void require_legal(const metadata::Message& message,
                   const std::optional<metadata::MasteringDisplay>& mastering) {
  try {
    if (const auto* info = std::get_if<slhdr::Info>(&message.fields)) {
      check_slhdr(message, *info, mastering);
    }
    // HDR Vivid has no rule that a message can break and still be read.
    check_if_held<st2094_10::Data>(message);
    check_if_held<hdr10plus::Metadata>(message);
  } catch (const syntax::Error& error) {
    throw syntax::Error(std::string(name_of(message.kind.format)) + ": " + error.what());
  }
}

}  // namespace hdrcast::codecs
