#include <algorithm>

#include "api/descriptions.h"
#include "api/handles.h"
#include "core/metadata/syntax.h"

namespace api = hdrcast::api;
namespace metadata = hdrcast::metadata;

namespace {

class FieldCollector final : public hdrcast::syntax::Walker {
 public:
  explicit FieldCollector(HdrcastMessage& handle) : handle_(&handle) {}

 private:
  void visit(const hdrcast::syntax::Field& field, std::int64_t& value) override {
    handle_->names.push_back(indexed(field.name));
    handle_->fields.push_back({nullptr, value});
  }

  HdrcastMessage* handle_;
};

}  // namespace

HdrcastMessage::HdrcastMessage(metadata::MessagePtr read,
                               const std::optional<metadata::MasteringDisplay>& mastering)
    : message(std::move(read)) {
  FieldCollector collector(*this);
  if (std::any copy = message->fields; copy.has_value()) {
    syntax_of(message->kind.format).walk(collector, copy, mastering);
  }
  for (std::size_t i = 0; i < fields.size(); ++i) fields[i].name = names[i].c_str();
}

HdrcastStatus hdrcast_message_read(const uint8_t* payload, size_t size,
                                   const HdrcastStaticMetadata* stated, HdrcastMessage** message) {
  return api::hand_out(message, "message", [&] {
    const auto mastering = stated ? api::statics_from(*stated).mastering : std::nullopt;
    const hdrcast::ByteView bytes = api::given_bytes(payload, size, "payload");
    const auto of_unit = metadata::payload_of_unit(bytes);
    auto read = metadata::read_message(of_unit ? *of_unit : bytes, mastering);
    if (!read) throw api::Failure(HDRCAST_NOT_FOUND, "the payload is not dynamic HDR metadata");
    return HdrcastMessage(std::move(read), mastering);
  });
}

void hdrcast_message_free(HdrcastMessage* message) { api::take_back(message); }

const char* hdrcast_message_get_format(const HdrcastMessage* message) {
  return message ? name_of(message->message->kind.format) : nullptr;
}

const uint8_t* hdrcast_message_get_payload(const HdrcastMessage* message, size_t* size) {
  if (size) *size = message ? message->message->payload.size() : 0;
  return message ? message->message->payload.data() : nullptr;
}

const HdrcastField* hdrcast_message_get_fields(const HdrcastMessage* message, size_t* count) {
  if (count) *count = message ? message->fields.size() : 0;
  return message ? message->fields.data() : nullptr;
}

HdrcastStatus hdrcast_message_find_field(const HdrcastMessage* message, const char* name,
                                         int64_t* value) {
  return api::guarded([&] {
    const auto& fields = api::given(message, "message").fields;
    const std::string_view wanted = &api::given(name, "name");
    const auto found = std::ranges::find(fields, wanted, &HdrcastField::name);
    if (found == fields.end()) {
      throw api::Failure(HDRCAST_NOT_FOUND, "the message has no field " + std::string(wanted));
    }
    api::given(value, "value") = found->value;
  });
}
