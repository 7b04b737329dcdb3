#include "json/dovi_tool.h"

#include <algorithm>

#include "core/base/big_endian.h"
#include "core/formats/dolby_vision/wrappers.h"
#include "core/metadata/syntax.h"

namespace hdrcast::json {
namespace {

constexpr auto format = metadata::Format::dolby_vision;
constexpr std::array<std::uint8_t, 4> start_code{0, 0, 0, 1};

}  // namespace

bool DoviToolReader::recognises(const files::InputFile& file) {
  const Bytes start = file.start(start_code.size() + 1);
  return start.size() > start_code.size() &&
         std::equal(start_code.begin(), start_code.end(), start.begin()) &&
         dolby_vision::payload_of_body(ByteView(start).last(1));
}

metadata::MessagePtr DoviToolReader::next() {
  if (offset_ >= file_.size()) return nullptr;
  offset_ += start_code.size();
  // Real RPUs fit the first, and the second holds any that is within the limit.
  Bytes body;
  for (const std::size_t reach : {std::size_t{1024}, 2 * metadata::max_payload_size}) {
    body.resize(reach);
    body.resize(file_.read_some(offset_, body));
    body.erase(std::ranges::search(body, start_code).begin(), body.end());
    if (body.size() < reach) break;
  }
  offset_ += body.size();
  const auto payload = dolby_vision::payload_of_body(body);
  if (!payload) throw syntax::Error("what follows the start code is no RPU");
  return syntax_of(format).completed(metadata::read_message(*payload), memory_);
}

void DoviToolWriter::add(const Record& record, const std::function<void(ByteView)>& write) {
  for (const Entry& entry : only(record.messages, only(format))) {
    last_.assign(start_code.begin(), start_code.end());
    append_bytes(last_, dolby_vision::body_of(entry.message->payload));
    own_ += entry.own ? 1 : 0;
  }
  for (; !last_.empty() && entries_ <= record.frame; ++entries_) write(last_);
}

}  // namespace hdrcast::json
