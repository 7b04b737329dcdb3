// FFmpeg's libraries. They bring over a hundred others, which take longer to load than most jobs
// take to run. So they are not linked, but loaded at the first call.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <memory>
#include <string>
#include <vector>

#include "core/base/bits.h"
#include "core/base/time.h"

// Calls one of their functions, as in AV(av_read_frame)(context, packet). Throws SetupError.
#define AV(function)                                                                   \
  ([] {                                                                                \
    static auto* const av_function =                                                   \
        reinterpret_cast<decltype(function)*>(::hdrcast::io::ffmpeg::find(#function)); \
    return av_function;                                                                \
  }())

namespace hdrcast::io::ffmpeg {

void* find(const char* function);

struct Release {
  void operator()(AVPacket* packet) const { AV(av_packet_free)(&packet); }
  void operator()(AVFrame* frame) const { AV(av_frame_free)(&frame); }
  void operator()(AVCodecContext* codec) const { AV(avcodec_free_context)(&codec); }
  void operator()(AVCodecParameters* parameters) const { AV(avcodec_parameters_free)(&parameters); }
  void operator()(AVIOContext* io) const;
};

template <class T>
using Ptr = std::unique_ptr<T, Release>;

inline Ptr<AVPacket> make_packet() { return Ptr<AVPacket>(AV(av_packet_alloc)()); }
inline Ptr<AVFrame> make_frame() { return Ptr<AVFrame>(AV(av_frame_alloc)()); }
// With a copy of the bytes.
Ptr<AVPacket> make_packet(ByteView data);
// A copy of the bytes, padded as a codec's `extradata` must be.
void set_extradata(std::uint8_t*& data, int& size, ByteView bytes);
// Null if there is none, or if it does not start. Its packets are timed in nanoseconds.
Ptr<AVCodecContext> open_decoder(const AVCodecParameters& parameters);

// The time base of a Duration.
inline constexpr AVRational nanosecond{1, 1'000'000'000};
Duration time_of(std::int64_t ticks, AVRational base);
std::int64_t ticks_of(Duration time, AVRational base);

std::string text_of(int error);

// Empty if it is absent.
std::string tag_in(const AVDictionary* tags, const char* key);
std::vector<std::string> keys_of(const AVDictionary* tags);

// What a container says of a stream beside its codec's parameters. Empty if it is absent.
ByteView side_data_of(const AVStream& stream, AVPacketSideDataType type);
// Empty bytes add nothing.
void add_side_data(AVStream& stream, AVPacketSideDataType type, ByteView bytes);

}  // namespace hdrcast::io::ffmpeg
