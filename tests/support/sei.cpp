#include "support/sei.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "codecs/nal.h"

namespace hdrcast::test {

std::vector<std::string> nals_in(ByteView stream) {
  std::vector<std::string> nals;
  std::ranges::transform(codecs::split_byte_stream(stream).units, std::back_inserter(nals), to_hex);
  return nals;
}

std::vector<metadata::SeiMessage> sei_in(ByteView stream, Codec codec) {
  const bool h265 = codec == Codec::h265;
  std::vector<metadata::SeiMessage> messages;
  for (const ByteView nal : codecs::split_byte_stream(stream).units) {
    if (h265 ? nal[0] == 0x4E || nal[0] == 0x50 : nal[0] == 6) {
      std::ranges::move(metadata::read_sei(nal.subspan(h265 ? 2 : 1)),
                        std::back_inserter(messages));
    }
  }
  return messages;
}

std::vector<std::string> payloads_of_type(int type, ByteView stream, Codec codec) {
  std::vector<std::string> payloads;
  for (const metadata::SeiMessage& message : sei_in(stream, codec)) {
    if (message.type == static_cast<metadata::SeiType>(type) && message.missing == 0) {
      payloads.push_back(to_hex(message.payload));
    }
  }
  return payloads;
}

std::string to_byte_stream(Codec codec) {
  return name_of(codec) + "parse ! video/x-" + name_of(codec) +
         ",stream-format=byte-stream,alignment=au";
}

std::string output_of(const std::string& command) {
  gchar* text = nullptr;
  int status = -1;
  g_spawn_command_line_sync(command.c_str(), &text, nullptr, &status, nullptr);
  EXPECT_EQ(status, 0) << command;
  return common::take_string(text);
}

}  // namespace hdrcast::test
