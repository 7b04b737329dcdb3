#include "core/metadata/message.h"

#include <algorithm>

namespace hdrcast::metadata {
namespace {

decltype(Message::fields) read_fields(Kind kind, ByteView payload,
                                      const std::optional<MasteringDisplay>& mastering) {
  if (payload.size() > max_payload_size) {
    throw syntax::Error("the payload has " + std::to_string(payload.size()) +
                        " bytes; the limit is " + std::to_string(max_payload_size));
  }
  if (kind.version > 1) return {};
  switch (kind.format) {
    case Format::sl_hdr1:
    case Format::sl_hdr2:
    case Format::sl_hdr3:
      return slhdr::read(payload, mastering);
    case Format::hdr_vivid:
      return vivid::read(payload);
    case Format::st2094_10:
      return st2094_10::read(payload);
    case Format::hdr10plus:
      return hdr10plus::read(payload);
  }
  return {};
}

Kind kind_of(const MessagePtr& message) { return message->kind; }

}  // namespace

Effect Message::effect() const {
  if (const auto* info = std::get_if<slhdr::Info>(&fields)) {
    if (info->sl_hdr_cancel_flag) return Effect::cancels;
    const bool persists = info->sl_hdr_persistence_flag || info->sl_hdr_repetition_period > 0;
    return persists ? Effect::persists : Effect::this_picture;
  }
  if (const auto* data = std::get_if<st2094_10::Data>(&fields)) {
    if (!data->metadata_refresh_flag) return Effect::none;
    return data->blocks.empty() ? Effect::cancels : Effect::persists;
  }
  // HDR Vivid by T/UWA 005.2-1 clause 6.3; HDR10+ because encoders send it only when it changes.
  return Effect::persists;
}

std::optional<int> Message::repetition_period() const {
  const auto* info = std::get_if<slhdr::Info>(&fields);
  if (!info || info->sl_hdr_repetition_period <= 1) return std::nullopt;
  return info->sl_hdr_repetition_period;
}

MessagePtr read_message(ByteView payload, const std::optional<MasteringDisplay>& mastering) {
  const auto kind = recognise(payload);
  if (!kind) return nullptr;
  try {
    auto fields = read_fields(*kind, payload, mastering);
    return std::make_shared<const Message>(
        Message{*kind, Bytes(payload.begin(), payload.end()), std::move(fields)});
  } catch (const syntax::Error& error) {
    throw syntax::Error(std::string(name_of(kind->format)) + ": " + error.what());
  }
}

void Messages::add(MessagePtr message) {
  const auto same = std::ranges::find(list_, message->kind, kind_of);
  (same == list_.end() ? list_.emplace_back() : *same) = std::move(message);
}

void Messages::remove(FormatSet formats) {
  std::erase_if(list_, [&](const MessagePtr& m) { return formats.test(index_of(m->kind.format)); });
}

MessagePtr Messages::find(Format format) const {
  const auto found = std::ranges::find(list_, Kind{format}, kind_of);
  return found == list_.end() ? nullptr : *found;
}

}  // namespace hdrcast::metadata
