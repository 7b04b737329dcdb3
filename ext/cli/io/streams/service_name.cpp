#include "cli/io/streams/service_name.h"

#include <utility>

#include "common/gst_ptr.h"

namespace hdrcast::io {
namespace {

// Table A.3. It takes the selector off the text.
std::string take_encoding(ByteView& text) {
  const int selector = text.front();
  if (selector >= ' ') return "ISO_6937";
  if (selector == 0x10 && text.size() >= 3) {
    return "ISO-8859-" + std::to_string(std::exchange(text, text.subspan(3))[2]);
  }
  text = text.subspan(1);
  if (selector <= 0x0B) return "ISO-8859-" + std::to_string(selector + 4);
  if (selector == 0x11 || selector == 0x14) return "UTF-16BE";
  if (selector == 0x12) return "EUC-KR";
  return selector == 0x13 ? "GB18030" : "UTF-8";
}

}  // namespace

std::string service_name(ByteView text) {
  if (text.empty()) return {};
  const std::string encoding = take_encoding(text);
  const std::string raw(text.begin(), text.end());
  auto utf8 = common::own(
      g_convert(raw.data(), std::ssize(raw), "UTF-8", encoding.c_str(), nullptr, nullptr, nullptr));
  utf8 = common::own(g_utf8_make_valid(utf8 ? utf8.get() : raw.c_str(), -1));
  std::string name;
  for (const char* at = utf8.get(); *at != '\0'; at = g_utf8_next_char(at)) {
    // Tables A.1 and A.2 mark emphasis and line breaks.
    const gunichar character = g_utf8_get_char(at);
    if (g_unichar_iscntrl(character) || (character >= 0xE080 && character <= 0xE09F)) continue;
    name.append(at, static_cast<const char*>(g_utf8_next_char(at)));
  }
  return name;
}

}  // namespace hdrcast::io
