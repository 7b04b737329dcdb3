#include "core/base/utf16.h"

#include <iconv.h>

#include <cerrno>
#include <memory>
#include <system_error>

namespace hdrcast {

const char* marked_utf16(ByteView start) {
  const int mark = start.size() < 2 ? 0 : start[0] << 8 | start[1];
  if (mark == 0xFFFE) return "UTF-16LE";
  return mark == 0xFEFF ? "UTF-16BE" : nullptr;
}

Bytes take_utf16(ByteView& text, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw std::system_error(errno, std::generic_category(), "iconv cannot read UTF-16");
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  Bytes utf8(2 * text.size());
  auto* from = reinterpret_cast<char*>(const_cast<std::uint8_t*>(text.data()));
  auto* to = reinterpret_cast<char*>(utf8.data());
  std::size_t left = text.size();
  std::size_t room = utf8.size();
  while (iconv(opened, &from, &left, &to, &room) == SIZE_MAX && errno == EILSEQ) {
    *to++ = '?';
    --room;
    from += 2;
    left -= 2;
  }
  text = text.last(left);
  utf8.resize(utf8.size() - room);
  return utf8;
}

}  // namespace hdrcast
