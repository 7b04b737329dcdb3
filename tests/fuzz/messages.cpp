// T.35 messages, through every other form that they take and back; and settings given as text.
#include "cli/errors.h"
#include "cli/http/server.h"
#include "cli/survey/view.h"
#include "codecs/av1/metadata.h"
#include "codecs/av1/obu.h"
#include "codecs/avs/extensions.h"
#include "containers/sdi/packets.h"
#include "containers/ts/descriptors.h"
#include "core/adapt/preference.h"
#include "core/formats/slhdr/gamut_text.h"
#include "core/formats/st2094_10/trims.h"
#include "fuzz/payloads.h"
#include "fuzz/target.h"
#include "json/entry_parser.h"
#include "json/line_writer.h"
#include "json/walks.h"

namespace hdrcast::fuzz {
namespace {

using metadata::MessagePtr;
using metadata::SeiMessage;
using metadata::SeiType;

// It decides whether SL-HDR without src_mdcv has gamut fields.
metadata::MasteringDisplay stream_display() { return metadata::MasteringDisplay::bt2020(1000, 0); }

// Without the padding and other bits that readers pass over.
Bytes written(const MessagePtr& message) {
  return message->fields.has_value()
             ? syntax_of(message->kind.format).write(message->fields, stream_display())
             : Bytes();
}

void require_same_fields(const MessagePtr& message, ByteView payload, const char* promise) {
  const MessagePtr again = message_in(payload, stream_display());
  require(again && again->kind == message->kind && written(again) == written(message), promise);
}

void through_writers(const MessagePtr& message) {
  require_same_fields(message, written(message), "a message is read as it was written");
  using enum metadata::Form;
  for (const auto form : {hevc, avc, single_picture}) {
    const MessagePtr changed = metadata::in_form(message, form);
    require_same_fields(changed, changed->payload, "each form of SL-HDR has its stated fields");
  }
}

void through_codecs(const MessagePtr& message) {
  const std::vector<SeiMessage> sei{{SeiType::registered_user_data, message->payload}};
  require(metadata::read_sei(metadata::write_sei(sei)) == sei, "SEI keeps a payload");
  const Bytes obu = codecs::av1::write_metadata(sei[0]).value();
  require_same_fields(message, codecs::av1::read_metadata(obu).value().payload,
                      "a metadata OBU keeps the fields");
  if (message->kind.format == metadata::Format::hdr_vivid) {
    const Bytes extension = codecs::avs::write_vivid(message->payload);
    require_same_fields(message, codecs::avs::read_vivid(extension).value(),
                        "an AVS extension keeps the fields");
  }
  sdi::Frame frame;
  if (accepted<syntax::Error>([&] { frame = sdi::frame_of(message); })) {
    require(message_in(frame.message().value().payload, stream_display()) != nullptr,
            "an SDI frame can be read");
  }
}

void through_json(const MessagePtr& message) {
  // Fields without their payload must keep the rules of their standard.
  if (!accepted<syntax::Error>([&] { metadata::require_legal(*message, stream_display()); }))
    return;
  const std::string text = std::string(R"([{"format":")") + name_of(message->kind.format) +
                           R"(","fields":)" + json::fields_text(*message) + "}]";
  const json::Entries entries = json::parse_messages(json::parse(text), [](const std::string&) {});
  require_same_fields(message, entries.at(0).message->payload, "JSON keeps the fields");
}

void show(const MessagePtr& message) {
  io::Picture picture;
  picture.metadata.add(message);
  picture.metadata.mastering = stream_display();
  picture.unit.sei = {{SeiType::registered_user_data, message->payload}};
  survey::to_text(picture);
  survey::to_json(picture, true);
}

bool read_as_setting(const std::string& text) {
  const Bytes name = ts::dvb_text(text);
  require(ts::service_of(ts::service_descriptor({1, name, name})).has_value(),
          "any name fits a service descriptor");
  return accepted<syntax::Error>([&] { slhdr::edited({}, text); }) ||
         accepted<std::invalid_argument>([&] { st2094_10::parse_trims(text); }) ||
         accepted<std::invalid_argument>([&] { adapt::parse_preference(text); }) ||
         accepted<cli::UsageError>([&] { http::Address::parse(text); });
}

bool run_messages(ByteView input, unsigned job) {
  if (!metadata::recognise(input)) return read_as_setting({input.begin(), input.end()});
  const MessagePtr message = message_in(input, stream_display());
  if (!message || message->kind.version > 1) return message != nullptr;
  constexpr std::array jobs{through_writers, through_codecs, through_json, show};
  jobs[job % jobs.size()](message);
  return true;
}

std::vector<Bytes> message_seeds() {
  std::vector<Bytes> all = sample_payloads();
  for (const char* text : {"sat_mapping_mode=1 sat_global_1seg_ratio=6",
                           "lightness_mapping_mode=3 lm_weight_factor=1,2,3,4,5,6",
                           "target=100,slope=1.1,power=0.9; target=600,offset=-0.01",
                           "hdr10plus,st2094-10+hdr-vivid", "[::1]:9100"}) {
    all.push_back(bytes_of(text));
  }
  return all;
}

}  // namespace

const Target messages_target{"messages", run_messages, message_seeds};

}  // namespace hdrcast::fuzz
