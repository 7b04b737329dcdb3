#include "cli/io/streams/ivf.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/io/streams/elementary.h"
#include "codecs/framer.h"
#include "codecs/pacer.h"

namespace hdrcast::io {
namespace {

struct Field {
  std::size_t offset;
  std::size_t size;
};

constexpr std::string_view signature = "DKIF";
constexpr std::size_t file_header_size = 32;
constexpr Field header_size_field{6, 2};
constexpr Field codec_field{8, 4};
constexpr Field width_field{12, 2};
constexpr Field height_field{14, 2};
constexpr Field rate_field{16, 4};
constexpr Field scale_field{20, 4};
constexpr Field count_field{24, 4};

using Ticks = std::chrono::duration<long double, std::ratio<1, 90'000>>;
using FrameHeader = std::array<std::uint8_t, 12>;
constexpr Field size_field{0, 4};
constexpr Field time_field{4, 8};

// Every number is little-endian.
std::uint64_t get(ByteView bytes, Field field) {
  std::uint64_t value = 0;
  for (std::size_t at = field.size; at-- > 0;) value = value << 8 | bytes[field.offset + at];
  return value;
}

void put(std::span<std::uint8_t> bytes, Field field, std::uint64_t value) {
  for (std::size_t at = 0; at < field.size; ++at) {
    bytes[field.offset + at] = static_cast<std::uint8_t>(value >> (8 * at));
  }
}

void write_frame(files::OutputFile& output, ByteView frame, std::int64_t time) {
  FrameHeader header{};
  put(header, size_field, frame.size());
  put(header, time_field, time);
  output.write(header);
  output.write(frame);
}

class IvfReader final : public Reader {
 public:
  explicit IvfReader(const Input& input) : input_(input), file_(input.file()) {
    require_first_track(input);
    header_ = file_.read(0, file_header_size);
    offset_ = std::max<std::uint64_t>(get(header_, header_size_field), file_header_size);
    header_ = file_.read(0, offset_);
    const std::string codec(&header_[codec_field.offset],
                            &header_[codec_field.offset + codec_field.size]);
    if (codec != "AV01" && codec != "VP90") {
      throw cli::InputError(
          fmt::format("{} holds the codec \"{}\", and only AV1 and VP9 are read from IVF",
                      file_.path(), codec));
    }
    track_.codec = codec == "AV01" ? codecs::Id::av1 : codecs::Id::vp9;
    track_.width = static_cast<int>(get(header_, width_field));
    track_.height = static_cast<int>(get(header_, height_field));
    if (get(header_, rate_field) == 0 || get(header_, scale_field) == 0) {
      throw cli::InputError(file_.path() + " has a time base with a zero in it, at offset 16");
    }
    tick_ = static_cast<double>(get(header_, scale_field)) /
            static_cast<double>(get(header_, rate_field));
    track_.frame_rate = given_frame_rate(input);
    timed_ = !track_.frame_rate;
    if (timed_) track_.frame_rate = measure_rate();
  }

  [[nodiscard]] const Track& track() const override { return track_; }
  [[nodiscard]] double progress() const override { return file_.share(offset_); }

  bool next(Sample& sample) override {
    if (offset_ == file_.size()) return false;
    FrameHeader header{};
    const bool has_header = file_.read_some(offset_, header) == header.size();
    const std::uint64_t size = get(header, size_field);
    if (size > codecs::Framer::max_unit_size) {
      throw cli::InputError(
          fmt::format("{}: the frame at offset {} has {} bytes, which is past the limit of 32 MiB",
                      file_.path(), offset_, size));
    }
    if (!has_header || offset_ + header.size() + size > file_.size()) {
      note_early_end(input_, fmt::format("The frame at offset {} is cut", offset_));
      return false;
    }
    clear(sample);
    sample.offset = offset_ + header.size();
    sample.data.resize(size);
    file_.read(sample.offset, sample.data);
    offset_ = sample.offset + size;
    time_ = static_cast<std::int64_t>(get(header, time_field));
    if (timed_) {
      constexpr double longest = 1e18;
      const double nanoseconds = static_cast<double>(time_) * tick_ * 1e9;
      sample.pts = sample.dts = Duration(std::llround(std::clamp(nanoseconds, -longest, longest)));
    }
    return true;
  }

  [[nodiscard]] const Bytes& header() const { return header_; }
  // Of the last sample, in ticks.
  [[nodiscard]] std::int64_t time() const { return time_; }

 private:
  // The header has a time base, which need not be the frame period.
  [[nodiscard]] std::optional<codecs::FrameRate> measure_rate() const {
    constexpr std::size_t enough_frames = 121;
    std::vector<double> times;
    FrameHeader header{};
    for (std::uint64_t at = offset_;
         times.size() < enough_frames && file_.read_some(at, header) == header.size();
         at += header.size() + get(header, size_field)) {
      times.push_back(static_cast<double>(static_cast<std::int64_t>(get(header, time_field))));
    }
    const double ticks =
        times.size() < 2 ? 1 : (times.back() - times[0]) / static_cast<double>(times.size() - 1);
    const double hertz = 1 / (ticks * tick_);
    return hertz < 500 ? codecs::to_fraction(hertz) : std::nullopt;
  }

  Input input_;
  files::InputFile file_;
  Bytes header_;
  Track track_;
  double tick_ = 0;  // In seconds.
  bool timed_ = true;
  std::uint64_t offset_ = 0;
  std::int64_t time_ = 0;
};

bool is_ivf(ByteView start) {
  return start.size() >= signature.size() &&
         std::ranges::equal(start.first(signature.size()), signature);
}

// Keeps the file header and the times as they are.
void rewrite_ivf(const Input& input, const Rewrite& rewrite, files::OutputFile& output) {
  IvfReader reader(input);
  output.write(reader.header());
  for_each_edited(reader, rewrite,
                  [&](const Sample& sample) { write_frame(output, sample.data, reader.time()); });
}

}  // namespace

const ContainerKind ivf_kind{Container::elementary, "elementary stream", "elementary", is_ivf,
                             open_as<IvfReader>,    rewrite_ivf};

IvfWriter::IvfWriter(files::OutputFile& output, codecs::Id codec, const codecs::VideoFormat& format)
    : output_(&output) {
  Bytes header(file_header_size);
  const std::string_view name = codec == codecs::Id::av1 ? "AV01" : "VP90";
  std::ranges::copy(signature, header.begin());
  std::ranges::copy(name, &header[codec_field.offset]);
  put(header, header_size_field, file_header_size);
  put(header, width_field, format.width);
  put(header, height_field, format.height);
  put(header, rate_field, Ticks::period::den);
  put(header, scale_field, 1);
  output_->write(header);
}

void IvfWriter::write(ByteView frame, Duration pts) {
  write_frame(*output_, frame, std::llround(Ticks(pts).count()));
  ++frames_;
}

void IvfWriter::finish() {
  std::array<std::uint8_t, count_field.size> count{};
  put(count, {0, count.size()}, frames_);
  output_->write_at(count_field.offset, count);
}

}  // namespace hdrcast::io
