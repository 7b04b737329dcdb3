// Dolby Vision's RPU in each of its wrappers, through expansion, reshaping and translation.
#include <cmath>

#include "codecs/codec.h"
#include "core/adapt/adapter.h"
#include "core/formats/dolby_vision/configuration.h"
#include "core/formats/dolby_vision/levels.h"
#include "core/formats/dolby_vision/wrappers.h"
#include "core/metadata/syntax.h"
#include "core/plan/reference.h"
#include "core/review/examiner.h"
#include "core/translation/translator.h"
#include "fuzz/target.h"
#include "json/dovi_tool.h"
#include "json/entry_parser.h"
#include "json/line_writer.h"
#include "support/dolby_vision.h"

namespace hdrcast::fuzz {
namespace {

using dolby_vision::Rpu;
using metadata::Format;
using metadata::MessagePtr;

Bytes written(const MessagePtr& message) {
  return write(message->get<Rpu>(), syntax::Strictness::lenient);
}

metadata::PictureMetadata picture_with(const MessagePtr& message) {
  metadata::PictureMetadata picture;
  picture.add(message);
  return picture;
}

void through_the_writer(const MessagePtr& message) {
  require(written(metadata::read_message(written(message))) == written(message),
          "an RPU is read as it was written");
  for (const MessagePtr& changed : {scaled(message, {{16, 9}, {9, 16, 2, 2}}),
                                    syntax_of(Format::dolby_vision).single_layer(message)}) {
    require(metadata::read_message(changed->payload) != nullptr, "a changed RPU can be read");
  }
}

void through_h265(const MessagePtr& message) {
  const Bytes slice{0, 0, 1, 0x02, 0x01, 0xAA, 0, 0, 1, 0x7E, 0x01, 0xBB};
  const auto codec = codecs::make_h265();
  std::vector<std::string> faults;
  const std::vector<metadata::SeiMessage> put{
      {metadata::SeiType::registered_user_data, message->payload}};
  const Bytes unit =
      spliced(slice, codec->edit(slice, codec->read(slice), {.put = put}, faults).splices);
  require(codec->read(unit).sei == put, "a NAL unit keeps an RPU");
}

void through_files(const MessagePtr& message) {
  Bytes file;
  json::DoviToolWriter().add({.messages = {{message}}},
                             [&](ByteView bytes) { append(file, bytes); });
  json::DoviToolReader reader{files::InputFile(scratch_file("rpu.bin", file))};
  require(reader.next()->as_sent() == message->payload && !reader.next(),
          "a .bin file keeps an RPU");
  if (!accepted<syntax::Error>([&] { require_legal(*message, {}); })) return;
  const std::string text =
      R"([{"format":"dolby-vision","fields":)" + json::fields_text(*message) + "}]";
  const json::Entries entries = json::parse_messages(json::parse(text), [](const std::string&) {});
  require(entries.at(0).message->payload == written(message), "JSON keeps the fields");
}

void judge(const MessagePtr& message) {
  const review::Examiner& examiner = review::examiner_of(Format::dolby_vision);
  review::Complaints complaints;
  examiner.judge_listing(review::list_fields(message->payload, {}), Format::dolby_vision,
                         complaints);
  examiner.judge_message(*message, {.width = 64, .height = 64}, complaints);
  examiner.judge_picture(picture_with(message), Format::dolby_vision, complaints);
  require(!review::form_of(*message).empty(), "an RPU has a form");
  std::optional<dolby_vision::Configuration> known;
  follow(known, picture_with(message));
  require(!known || dolby_vision::Configuration::read(known->record()) == known,
          "a record keeps its fields");
}

// After another, and before one that leans on it.
void show(const MessagePtr& message) {
  Rpu leaning = test::dolby_profile_8();
  leaning.prev_vdr_rpu_id = 0;
  leaning.header.dm_compression = 1;
  adapt::Adapter adapter;
  for (const Bytes& payload : {write(test::dolby_with_mmr()), message->payload, write(leaning)}) {
    const adapt::Choice& choice =
        adapter.follow(picture_with(metadata::read_message(payload)), {colour::Transfer::pq}, {});
    const plan::Plan plan = make_plan(choice, {{colour::Transfer::pq}, {}, {}, {64, 64}}).plan;
    for (const double code : {-0.1, 0.3, 1.1}) {
      const auto [y, cb, cr] = plan::ReferenceMapper(plan)({code, 0.5 - code, 0.1}, {32, 32});
      require(std::isfinite(y + cb + cr), "a reshaped pixel is finite");
    }
  }
}

// And on from each of those.
void translate(const MessagePtr& message) {
  const metadata::FormatSet all = only(Format::dolby_vision) | only(Format::st2094_10) |
                                  only(Format::hdr10plus) | only(Format::hdr_vivid);
  const auto from = [&](const MessagePtr& source) {
    const metadata::FormatSet own = only(source->kind.format);
    const metadata::Messages made = translation::Translator(own, {.formats = all & ~own})
                                        .translate(picture_with(source), 10)
                                        .messages;
    for (const MessagePtr& one : made) require_legal(*metadata::read_message(one->payload), {});
    return made;
  };
  for (const MessagePtr& made : from(message)) from(made);
}

// The input is what the CRC covers, which is mended. It is also tried in each wrapper as it is.
bool run_rpu(ByteView input, unsigned job) {
  Bytes wrapped(dolby_vision::t35_prefix.begin(), dolby_vision::t35_prefix.end());
  append(wrapped, input);
  for (const Bytes& payload : {wrapped, dolby_vision::payload_of_body(input).value_or(Bytes{})}) {
    review::list_fields(payload, {});
    accepted<syntax::Error>([&] { metadata::read_message(payload); });
  }
  dolby_vision::Configuration::read(input);

  MessagePtr message;
  const Bytes payload = dolby_vision::payload_of_data({input.begin(), input.end()});
  if (!accepted<syntax::Error>([&] { message = metadata::read_message(payload); })) return false;
  constexpr std::array jobs{through_the_writer, through_h265, through_files, judge, show,
                            translate};
  jobs[job % jobs.size()](message);
  return true;
}

std::vector<Bytes> rpu_seeds() {
  std::vector<Rpu> all{test::dolby_profile_5(), test::dolby_with_mmr()};
  all.resize(8, test::dolby_profile_8());
  all[3].display.value().lists.back() = dolby_vision::longest_blocks();
  all[4].header.disable_residual_flag = false;
  all[4].header.el_spatial_resampling_filter_flag = true;
  all[5].header.dm_compression = 1;
  all[5].prev_vdr_rpu_id = 0;
  all[6].header.coefficient_data_type = 1;
  all[7].header.rpu_type = 1;
  all[7].unread_bytes = {1, 2, 3};
  std::vector<Bytes> seeds;
  seeds.reserve(all.size());
  for (const Rpu& rpu : all) seeds.push_back(dolby_vision::data_of(write(rpu)));
  return seeds;
}

}  // namespace

const Target rpu_target{"rpu", run_rpu, rpu_seeds};

}  // namespace hdrcast::fuzz
