#include "cli/io/ffmpeg/library.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <array>

extern "C" {
#include <libswresample/version.h>
}

#include "cli/errors.h"

namespace hdrcast::io::ffmpeg {
namespace {

void* load(const char* name, int version) {
  void* library = dlopen(fmt::format("lib{}.so.{}", name, version).c_str(), RTLD_LAZY);
  // NOLINTNEXTLINE(concurrency-mt-unsafe): glibc keeps the text for each thread.
  if (!library) throw cli::SetupError(std::string("This needs FFmpeg's libraries: ") + dlerror());
  return library;
}

// The versions that we were compiled for. The first brings libavcodec and libavutil.
std::array<void*, 2> load_all() {
  const std::array all{load("avformat", LIBAVFORMAT_VERSION_MAJOR),
                       load("swresample", LIBSWRESAMPLE_VERSION_MAJOR)};
  reinterpret_cast<decltype(av_log_set_level)*>(dlsym(all[0], "av_log_set_level"))(AV_LOG_QUIET);
  return all;
}

}  // namespace

void* find(const char* function) {
  static const auto libraries = load_all();
  for (void* library : libraries) {
    if (void* found = dlsym(library, function)) return found;
  }
  throw cli::SetupError(std::string("FFmpeg's libraries here lack ") + function);
}

void Release::operator()(AVIOContext* io) const {
  AV(av_free)(io->buffer);
  AV(avio_context_free)(&io);
}

Ptr<AVPacket> make_packet(ByteView data) {
  auto packet = make_packet();
  if (AV(av_new_packet)(packet.get(), static_cast<int>(data.size())) < 0) throw std::bad_alloc();
  std::copy_n(data.data(), data.size(), packet->data);
  return packet;
}

void set_extradata(std::uint8_t*& data, int& size, ByteView bytes) {
  if (bytes.empty()) return;
  AV(av_free)(data);
  data = static_cast<std::uint8_t*>(AV(av_mallocz)(bytes.size() + AV_INPUT_BUFFER_PADDING_SIZE));
  size = static_cast<int>(bytes.size());
  std::ranges::copy(bytes, data);
}

Ptr<AVCodecContext> open_decoder(const AVCodecParameters& parameters) {
  const AVCodec* codec = AV(avcodec_find_decoder)(parameters.codec_id);
  if (!codec) return nullptr;
  Ptr<AVCodecContext> decoder(AV(avcodec_alloc_context3)(codec));
  AV(avcodec_parameters_to_context)(decoder.get(), &parameters);
  decoder->pkt_timebase = nanosecond;
  if (AV(avcodec_open2)(decoder.get(), codec, nullptr) < 0) return nullptr;
  return decoder;
}

Duration time_of(std::int64_t ticks, AVRational base) {
  return time_sum(Duration(AV(av_rescale_q)(ticks, base, nanosecond)), {});
}

std::int64_t ticks_of(Duration time, AVRational base) {
  return AV(av_rescale_q)(time.count(), nanosecond, base);
}

std::string text_of(int error) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
  AV(av_strerror)(error, text.data(), text.size());
  return text.data();
}

std::string tag_in(const AVDictionary* tags, const char* key) {
  const AVDictionaryEntry* tag = AV(av_dict_get)(tags, key, nullptr, 0);
  return tag ? tag->value : "";
}

std::vector<std::string> keys_of(const AVDictionary* tags) {
  std::vector<std::string> keys;
  const AVDictionaryEntry* tag = nullptr;
  while ((tag = AV(av_dict_get)(tags, "", tag, AV_DICT_IGNORE_SUFFIX))) keys.emplace_back(tag->key);
  return keys;
}

// FFmpeg 7 has moved side data from the stream to its parameters.
ByteView side_data_of(const AVStream& stream, AVPacketSideDataType type) {
#if LIBAVFORMAT_VERSION_MAJOR >= 61
  const std::span all(stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data);
#else
  const std::span all(stream.side_data, stream.nb_side_data);
#endif
  const auto found = std::ranges::find(all, type, &AVPacketSideData::type);
  return found == all.end() ? ByteView() : ByteView(found->data, found->size);
}

void add_side_data(AVStream& stream, AVPacketSideDataType type, ByteView bytes) {
  if (bytes.empty()) return;
#if LIBAVFORMAT_VERSION_MAJOR >= 61
  AVCodecParameters& to = *stream.codecpar;
  const AVPacketSideData* added = AV(av_packet_side_data_new)(
      &to.coded_side_data, &to.nb_coded_side_data, type, bytes.size(), 0);
  std::ranges::copy(bytes, added->data);
#else
  std::ranges::copy(bytes, AV(av_stream_new_side_data)(&stream, type, bytes.size()));
#endif
}

}  // namespace hdrcast::io::ffmpeg
