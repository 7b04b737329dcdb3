// bytes -> TsVideo -> the edit -> Repacker -> Rewriter, for the tables -> the output
#include <fmt/core.h>

#include "cli/console.h"
#include "cli/io/streams/elementary.h"
#include "cli/io/streams/ts_samples.h"
#include "containers/ts/repacker.h"
#include "containers/ts/rewriter.h"

namespace hdrcast::io {
namespace {

// How far the repacker sees ahead, for the rate and for null packets.
constexpr std::chrono::seconds foresight{2};

// Of sound, subtitles or video, whose stream_id is at least that of private data.
bool starts_pes(const ts::Packet& packet) {
  if (packet.has_error() || packet.pid() >= ts::null_pid) return false;
  const ByteView start = packet.payload();
  return start.size() > 3 && ts::read16(start, 0) == 0 && start[2] == 1 && start[3] >= 0xBD;
}

class TsRewrite final : private ts::Observer {
 public:
  TsRewrite(const Input& input, const Rewrite& rewrite, files::OutputFile& output)
      : input_(input),
        output_(&output),
        edit_(rewrite.start_pass ? rewrite.start_pass() : nullptr),
        subject_{.formats = rewrite.content.formats,
                 .vivid_versions = rewrite.content.vivid_versions},
        video_(static_cast<std::size_t>(input.track),
               {.stream = std::bind_front(&TsRewrite::follow, this),
                .unit = std::bind_front(&TsRewrite::replace, this),
                .packet = std::bind_front(&TsRewrite::add, this),
                .pause =
                    [this] {
                      if (pid_ != ts::no_pid) repacker_.close(pid_);
                    }},
               input.programme()) {
    configure();
  }

  void push(ByteView bytes) { video_.push(bytes); }

  void finish(std::uint64_t input_size) {
    video_.finish();
    if (!has_video_) refuse_without_video(input_, video_);
    repacker_.finish();
    tables_.finish();
    if (const auto lost = std::ranges::find_if(unsent_, [](auto count) { return count > 0; });
        lost != unsent_.end()) {
      throw cli::OutputError(fmt::format("The copy of {} lacks {} PES packets of PID {}",
                                         input_.location, *lost, lost - unsent_.begin()));
    }
    if (2 * with_parity_ > packets_) {
      cli::warn(
          fmt::format("{} has packets of 204 bytes. The output's have 188, since the bytes "
                      "for error correction would no longer be right",
                      input_.location));
      packet_bytes_ = packets_ * ts::Framer::size_with_parity;
    }
    if (packet_bytes_ < input_size) {
      cli::warn(fmt::format("{} bytes of {} belong to no whole transport packet, and are left out",
                            input_size - packet_bytes_, input_.location));
    }
    if (repacker_.insertions().overflow > ts::Repacker::usual_overflow) {
      cli::warn(fmt::format(
          "The stream has too few null packets to bring every picture in time, so it grows by {} "
          "packets and its rate is no longer constant",
          repacker_.insertions().overflow));
    }
  }

 private:
  // Only an SDT can announce most formats, but a stream with none of them needs no new table.
  void configure() { tables_.configure({.subject = subject_, .make_sdt = subject_.formats.any()}); }

  void follow(const ts::Listing& video) {
    track_ = track_of(video, video_.video_count());
    if (pid_ != ts::no_pid && pid_ != video.pid) repacker_.interrupt(pid_);
    pid_ = video.pid;
    repacker_.follow(pid_, video.pcr_pid);
    subject_.pids.insert(video.pid);
    configure();
  }

  void add(const ts::PlacedPacket& slot, const ts::PesPiece* piece) {
    if (piece && piece->kind == ts::PesPiece::Kind::scrambled) {
      throw cli::InputError(
          fmt::format("Cannot rewrite {}: its video on PID {} is scrambled, from offset {}",
                      input_.location, slot.packet.pid(), slot.offset));
    }
    if (repacker_.held() > ts::most_held_slots) {
      throw cli::InputError(fmt::format(
          "Cannot rewrite {}: the picture before offset {} spans more than the limit of {} packets",
          input_.location, slot.offset, ts::most_held_slots));
    }
    if (std::exchange(last_offset_, slot.offset) + ts::Framer::size_with_parity == slot.offset)
      ++with_parity_;
    ++packets_;
    if (!piece && slot.packet.starts_unit() && starts_pes(slot.packet))
      ++unsent_[slot.packet.pid()];
    packet_bytes_ += slot.size();
    repacker_.add(slot, piece);
    while (repacker_.next() && !repacker_.awaits_data() &&
           (repacker_.now() - repacker_.next()->time > foresight ||
            repacker_.held() > ts::most_held_slots / 2)) {
      repacker_.advance();
    }
  }

  void replace(ts::TsVideo::Unit& unit) {
    has_video_ = true;
    if (!edit_) {
      repacker_.replace(pid_, unit.data, unit.data);
      return;
    }
    fill_sample(unit, sample_);
    edit_(track_, sample_);
    require_no_additions(track_, sample_);
    repacker_.replace(pid_, unit.data, sample_.data);
  }

  void emit(const ts::PlacedPacket& slot) override {
    if (slot.packet.starts_unit() && starts_pes(slot.packet)) --unsent_[slot.packet.pid()];
    if (slot.prefix) output_->write(*slot.prefix);
    output_->write(slot.packet.bytes);
  }
  void warn(const std::string& text) override {
    if (warnings_.insert(text).second) cli::warn(text);
  }

  Input input_;
  files::OutputFile* output_;
  SampleEdit edit_;
  ts::Subject subject_;
  std::set<std::string> warnings_;
  ts::TableEditor editor_{*this};
  ts::Rewriter tables_{ts::make_unit_reader, editor_, *this};
  ts::Repacker repacker_{std::bind_front(&ts::Rewriter::add, &tables_)};
  ts::Pid pid_ = ts::no_pid;
  ts::TsVideo video_;
  Track track_;
  Sample sample_;
  bool has_video_ = false;
  std::vector<std::int64_t> unsent_ =
      std::vector<std::int64_t>(ts::no_pid + 1);  // By PID, but for the video.
  std::uint64_t packets_ = 0;
  std::uint64_t with_parity_ = 0;
  std::uint64_t packet_bytes_ = 0;
  std::uint64_t last_offset_ = 0;
};

}  // namespace

void rewrite_transport_stream(const Input& input, const Rewrite& rewrite,
                              files::OutputFile& output) {
  files::Chunks chunks(input.file());
  TsRewrite job(input, rewrite, output);
  for (ByteView chunk = chunks.next(); !chunk.empty(); chunk = chunks.next()) {
    job.push(chunk);
    rewrite.progress(chunks.progress());
  }
  job.finish(chunks.offset());
}

}  // namespace hdrcast::io
