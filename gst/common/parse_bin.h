// A codec's stock parser and a reader of its metadata as one element, which an autoplugger can take
// in place of the parser. decodebin3 stops at the first parser, so it would never plug the reader
// alone. It has no rank until a receiver gives it one: see players.h.
#pragma once

#include <gst/gst.h>

namespace hdrcast::common {

struct ParseBinKind {
  const char* factory;
  const char* type_name;
  const char* long_name;
  const char* parser;
  const char* media_type;
  const char* output_fields;
  const char* reader = "sei-parse";
  bool posts_messages = true;  // The reader has the property post-messages.
};

// The kind must last for ever.
bool register_parse_bin(GstPlugin* plugin, const ParseBinKind& kind);

}  // namespace hdrcast::common
