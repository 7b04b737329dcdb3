// Text as Windows PowerShell and Notepad save it.
#pragma once

#include "core/base/bits.h"

namespace hdrcast {

// The name of the UTF-16 whose byte order mark the text starts with, or null.
const char* marked_utf16(ByteView start);
// As UTF-8, with "?" for what is not legal. A character that is cut at the end stays in `text`.
Bytes take_utf16(ByteView& text, const char* encoding);

}  // namespace hdrcast
