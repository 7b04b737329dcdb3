#include "cli/io/remux/mux.h"

#include <fmt/core.h>

extern "C" {
#include <libavutil/dovi_meta.h>
}

#include "cli/errors.h"
#include "cli/io/remux/extras.h"
#include "cli/io/remux/mending.h"
#include "cli/io/remux/video_stream.h"
#include "containers/ts/unit_cutter.h"

namespace hdrcast::io::remux {
namespace {

using namespace std::chrono_literals;
using ffmpeg::Ptr;

// Decoding and the PCR start before the first picture.
constexpr Duration transport_stream_start = 1h;

// What an encoder puts before the sound, and a decoder drops.
Duration padding_of(const AVCodecParameters& sound) {
  constexpr int opus_rate = 48000;
  const int rate = sound.codec_id == AV_CODEC_ID_OPUS ? opus_rate : sound.sample_rate;
  return rate > 0 ? ffmpeg::time_of(sound.initial_padding, {1, rate}) : Duration();
}

// Only MP4 can hide it. Elsewhere it would be heard, so it is just the packet at the start.
Duration pre_roll_in(const Target& target) {
  return target.container == Container::mp4 ? Duration(100ms) : Duration(1us);
}

// Profile 5 has a sample entry of its own, since an H.265 player would show it in wrong colours.
std::string entry_for(const Frames& frames, const AVStream& stream) {
  const codecs::Id codec = frames.outline().track.codec;
  if (codec == codecs::Id::h266) return frames.has_sets_in_frames() ? "vvi1" : "vvc1";
  const ByteView record = ffmpeg::side_data_of(stream, AV_PKT_DATA_DOVI_CONF);
  if (codec != codecs::Id::h265 || record.empty()) return {};
  const bool is_own = frames.outline().track.sample_entry.starts_with("dvh") ||
                      record[offsetof(AVDOVIDecoderConfigurationRecord, dv_profile)] == 5;
  if (!is_own) return {};
  return frames.has_sets_in_frames() ? "dvhe" : "dvh1";
}

class Mux {
 public:
  Mux(Lanes& lanes, files::OutputFile& file)
      : lanes_(lanes),
        target_(lanes.target),
        file_(file),
        muxer_(target_.muxer, target_.options, &file),
        packets_(lanes.source, splices(), lanes.kept,
                 {std::min(lanes.video().outline().earliest, Duration()), pre_roll_in(target_)}) {
    for (Lane& lane : lanes.all) add(lane);
    shift_ =
        (target_.container == Container::transport_stream ? transport_stream_start : 0s) - origin();
    flag_defaults();
  }

  void run(const std::function<void(double)>& progress) {
    auto covers = add_extras(muxer_, lanes_.source, target_, lanes_.kept, shift_);
    if (!muxer_.start()) {
      throw cli::UsageError(
          fmt::format("libavformat cannot put the tracks of {} together in {}. Choose another "
                      "extension for the output, or give --video-only",
                      lanes_.name, target_.name));
    }
    for (auto& [stream, packet] : covers) muxer_.write(*stream, std::move(packet));
    for (Output& output : outputs_) {
      if (output.lane->frames) output.next = output.lane->frames.value().next();
    }
    while (Output* output = first_video()) {
      copy_others_by(output->next.value().dts);
      write(*output, packet_of(output->next.value()));
      output->next = output->lane->frames.value().next();
      progress(lanes_.video().progress());
    }
    copy_others_by(Duration::max());
    for (Output& output : outputs_) {
      if (const auto& recoder = output.lane->route.recoder) recoder->finish(sink_for(output));
      output.lane->written = muxer_.written_to(*output.stream);
    }
    muxer_.finish();
    mend();
  }

 private:
  struct Output {
    Lane* lane;
    AVStream* stream;
    std::optional<Frames::Frame> next;
  };

  [[nodiscard]] const Splices& splices() const {
    return lanes_.companion ? lanes_.companion->splices : lanes_.video().outline().splices;
  }

  void add(Lane& lane) {
    const SourceTrack& track = *lane.route.track;
    AVStream& stream = lane.frames ? add_video_stream(muxer_, *lane.frames, target_, track.stream(),
                                                      lanes_.companion != nullptr)
                                   : add_stream(muxer_, lane.route);
    // It is that of the input's first picture.
    if (lanes_.kept.begin > splices().start())
      AV(av_dict_set)(&stream.metadata, "timecode", nullptr, 0);
    outputs_.push_back({&lane, &stream});
    for (const AVStream* part : track.parts) output_of_[part] = &outputs_.back();
  }

  // Only MP4 can hide what lies before its start.
  [[nodiscard]] Duration origin() const {
    const bool hides = target_.container == Container::mp4;
    Duration first = hides ? std::max(packets_.start(), lanes_.kept.begin) : packets_.earliest();
    for (const Output& output : outputs_) {
      if (const auto& frames = output.lane->frames) {
        first = std::min(first, hides ? frames->outline().start : frames->outline().earliest);
      } else if (output.lane->route.recoder && !hides && packets_.earliest() < Duration::max()) {
        first = std::min(first, packets_.earliest() - padding_of(*output.stream->codecpar));
      }
    }
    return first;
  }

  // A broadcast has no such flag, and a receiver takes the first that is meant for all.
  void flag_defaults() {
    const AVFormatContext* from = lanes_.source.file();
    if (from && from->nb_programs == 0) return;
    for (const AVMediaType type : {AVMEDIA_TYPE_VIDEO, AVMEDIA_TYPE_AUDIO}) {
      const auto first = std::ranges::find_if(outputs_, [&](const Output& one) {
        constexpr int for_some = AV_DISPOSITION_VISUAL_IMPAIRED | AV_DISPOSITION_HEARING_IMPAIRED;
        return one.stream->codecpar->codec_type == type &&
               (one.stream->disposition & for_some) == 0;
      });
      if (first != outputs_.end()) first->stream->disposition |= AV_DISPOSITION_DEFAULT;
    }
  }

  Output* first_video() {
    Output* first = nullptr;
    for (Output& output : outputs_) {
      if (output.next && (!first || output.next->dts < first->next.value().dts)) first = &output;
    }
    return first;
  }

  void copy_others_by(Duration time) {
    while (auto item = packets_.take_by(time)) {
      Output& output = *output_of_.at(item->stream);
      ++output.lane->packets_read;
      if (const auto& recoder = output.lane->route.recoder) {
        recoder->put(*item->stream, *item->packet, sink_for(output));
      } else if (!is_broken_adts(output, *item->packet)) {
        write(output, std::move(item->packet));
      }
    }
  }

  // A capture may start inside a frame, or have lost packets. The muxers would stop at that.
  static bool is_broken_adts(const Output& output, const AVPacket& packet) {
    const AVCodecParameters& codec = *output.lane->route.track->stream()->codecpar;
    if (codec.codec_id != AV_CODEC_ID_AAC || codec.extradata_size > 0) return false;
    constexpr int longest_header = 9;
    return packet.size <= longest_header || packet.data[0] != 0xFF || packet.data[1] >> 4 != 0xF;
  }

  Recoder::Sink sink_for(Output& output) {
    return [this, &output](Ptr<AVPacket> packet) { write(output, std::move(packet)); };
  }

  void write(const Output& output, Ptr<AVPacket> packet) {
    Duration shift = shift_;
    // FFmpeg 5.1 writes CodecDelay for Opus, but does not add it to the times.
    const AVCodecParameters& codec = *output.stream->codecpar;
    if (LIBAVFORMAT_VERSION_MAJOR < 60 && target_.container == Container::matroska &&
        codec.codec_id == AV_CODEC_ID_OPUS) {
      shift += padding_of(codec);
    }
    packet->pts += shift.count();
    packet->dts += shift.count();
    muxer_.write(*output.stream, std::move(packet));
  }

  void mend() {
    std::map<std::size_t, std::uint8_t> stream_types;
    for (const Output& output : outputs_) {
      const AVStream& stream = *output.stream;
      // With 192-byte packets it knows only the codecs of Blu-ray.
      constexpr std::uint8_t adts_type = 0x0F;
      if (target_.has_long_packets && stream.codecpar->codec_id == AV_CODEC_ID_AAC) {
        stream_types[stream.index] = adts_type;
      }
      if (!output.lane->frames) continue;
      const Frames& frames = output.lane->frames.value();
      const codecs::Id codec = frames.outline().track.codec;
      if (target_.container == Container::mp4) {
        const Duration start = frames.outline().start + shift_;
        const Duration first = ffmpeg::time_of(output.lane->written.first_dts, stream.time_base);
        mend_mp4(output.lane->video_track,
                 {entry_for(frames, stream), start, start - first, frames.end() + shift_ - start},
                 file_);
      } else if (needs_stand_in(codec) && target_.container == Container::matroska) {
        mend_matroska(file_);
      } else if (needs_stand_in(codec)) {
        stream_types[stream.index] = static_cast<std::uint8_t>(ts::stream_type_of(codec).value());
      }
    }
    mend_transport_stream(stream_types, file_);
  }

  Lanes& lanes_;
  const Target& target_;
  files::OutputFile& file_;
  ffmpeg::Muxer muxer_;
  Packets packets_;
  std::deque<Output> outputs_;
  std::map<const AVStream*, Output*> output_of_;
  Duration shift_{};
};

}  // namespace

void mux(Lanes& lanes, const std::function<void(double)>& progress, files::OutputFile& file) {
  Mux(lanes, file).run(progress);
}

}  // namespace hdrcast::io::remux
