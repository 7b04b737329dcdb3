#include "containers/mp4/entry_codecs.h"

#include "codecs/codec.h"
#include "codecs/stream_reader.h"

namespace hdrcast::mp4 {

std::optional<codecs::Id> id_of(const SampleEntry& entry) {
  return id_of(entry.configuration_type == 0 ? entry.format : entry.configuration_type);
}

std::optional<codecs::Id> id_of(FourCc type) {
  switch (type) {
    case "avcC"_cc:
      return codecs::Id::h264;
    case "hvcC"_cc:
      return codecs::Id::h265;
    case "vvcC"_cc:
      return codecs::Id::h266;
    case "av1C"_cc:
      return codecs::Id::av1;
    case "vpcC"_cc:
      return codecs::Id::vp9;
    case "avst"_cc:
    case "avs2"_cc:
      return codecs::Id::avs2;
    case "avs3"_cc:
      return codecs::Id::avs3;
    default:
      return std::nullopt;
  }
}

SampleReader make_sample_reader(const SampleEntry& entry) {
  const auto id = id_of(entry);
  if (!id) return {};
  const std::shared_ptr<codecs::Codec> codec = codecs::make_codec(*id, entry.configuration);
  return [codec, stream = std::make_shared<codecs::StreamReader>()](ByteView sample) {
    return stream->read(codec->read(sample), codecs::FrameRate{}.period()).metadata;
  };
}

}  // namespace hdrcast::mp4
