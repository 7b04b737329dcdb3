#include "containers/ts/video.h"

#include <algorithm>

#include "codecs/codec.h"
#include "codecs/nal.h"

namespace hdrcast::ts {
namespace {

constexpr std::array<std::pair<StreamType, codecs::Id>, 5> stream_types{
    {{StreamType::avc, codecs::Id::h264},
     {StreamType::hevc, codecs::Id::h265},
     {StreamType::vvc, codecs::Id::h266},
     {StreamType::avs2, codecs::Id::avs2},
     {StreamType::avs3, codecs::Id::avs3}}};

// The start is held back until every programme has shown its PMT, which DVB sends twice a second.
constexpr std::chrono::seconds longest_probe{1};
constexpr std::size_t most_probed_packets = (16 << 20) / sizeof(PlacedPacket);
// With so many packets of other PIDs in a row, the video has stopped.
constexpr std::size_t longest_silence = (8 << 20) / Packet::size;
constexpr std::size_t most_waiting_faults = 16;

// Empty unless both can be times of one clock: H.222.0 lets no picture wait over 10 s.
std::optional<Time> lead_of(Time dts, std::optional<Time> pcr) {
  if (!pcr) return std::nullopt;
  constexpr std::int64_t wrap = std::int64_t{1} << 33;
  const Ticks lead(std::chrono::round<Ticks>(std::chrono::duration<double>(dts - *pcr)).count() &
                   (wrap - 1));
  if (lead > std::chrono::seconds(10)) return std::nullopt;
  return std::chrono::round<Time>(lead);
}

}  // namespace

codecs::Id codec_of(StreamType type) {
  return std::ranges::find(stream_types, type, &std::pair<StreamType, codecs::Id>::first)->second;
}

std::optional<StreamType> stream_type_of(codecs::Id codec) {
  for (const auto& [type, id] : stream_types) {
    if (id == codec) return type;
  }
  return std::nullopt;
}

UnitReader make_unit_reader(StreamType type) {
  const std::shared_ptr<codecs::Codec> codec = codecs::make_codec(codec_of(type));
  return [codec](ByteView bytes) { return codec->read(bytes); };
}

void TsVideo::push(ByteView bytes) {
  // In pieces, so that the framer's copy of a huge buffer stays small.
  constexpr std::size_t piece = 65536;
  for (std::size_t at = 0; at < bytes.size(); at += piece) {
    packets_.add(bytes.subspan(at, std::min(piece, bytes.size() - at)));
    read_packets();
  }
}

void TsVideo::hurry() {
  if (video_count() > track_) end_probe();
  flush();
}

void TsVideo::finish() {
  packets_.end();
  read_packets();
  end_probe();
  if (packets_.unread() > 0) {
    note_loss("the input ends inside a transport packet", packets_.offset());
  }
  flush();
}

std::size_t TsVideo::video_count() const {
  return std::ranges::count_if(streams_, &Listing::is_video);
}

std::string TsVideo::why_no_video() const {
  if (chosen_) {
    return "its " + describe(*chosen_) + (scrambled_ ? " is scrambled" : " has no pictures");
  }
  if (!has_packets_) return "it has no transport packets";
  if (const auto excess = directory_.excess()) return *excess;
  if (streams_.empty()) return "it has no PAT and PMT that list a stream";
  if (const std::size_t count = video_count(); count > 0) {
    return "it has no video track " + std::to_string(track_) + ", only " + std::to_string(count) +
           " counted from 0";
  }
  constexpr std::size_t most_named = 8;
  std::string text = "it has no H.264, H.265, H.266, AVS2 or AVS3 video, only";
  for (const Listing& stream : std::span(streams_).first(std::min(streams_.size(), most_named))) {
    text += (&stream == streams_.data() ? " " : ", ") + describe(stream);
  }
  return streams_.size() > most_named ? text + " and more" : text;
}

// Bytes before the first packet are no fault: a capture starts anywhere.
void TsVideo::count(Event /*event*/) {
  if (has_packets_) note_loss("the transport stream loses sync", packets_.offset());
}

void TsVideo::read_packets() {
  while (const auto slot = packets_.next()) {
    has_packets_ = true;
    if (probing_) {
      probe(*slot);
    } else {
      read(*slot);
    }
  }
}

void TsVideo::probe(const PlacedPacket& slot) {
  if (directory_.read(slot.packet)) streams_ = directory_.streams();
  probe_clock_.read(slot.packet);
  probe_.push_back(slot);
  if (directory_.is_complete() || probe_.size() >= most_probed_packets ||
      (probe_clock_.now() >= longest_probe && video_count() > track_)) {
    end_probe();
  }
}

// So the pictures that came before their PMT are read too.
void TsVideo::end_probe() {
  if (!std::exchange(probing_, false)) return;
  choose();
  for (; !probe_.empty(); probe_.pop_front()) read(probe_.front());
}

// The same PID, else the programme's first video, else the same track of a new multiplex.
void TsVideo::choose() {
  std::vector<Listing> videos;
  std::ranges::copy_if(streams_, std::back_inserter(videos), &Listing::is_video);
  auto next = videos.end();
  if (chosen_) {
    next = std::ranges::find(videos, chosen_->pid, &Listing::pid);
    if (next == videos.end()) {
      next = std::ranges::find(videos, chosen_->programme, &Listing::programme);
    }
  }
  const bool is_off_air =
      chosen_ && std::ranges::count(streams_, chosen_->programme, &Listing::programme) > 0;
  if (next == videos.end() && track_ < videos.size() && !is_off_air) {
    next = videos.begin() + static_cast<std::ptrdiff_t>(track_);
  }
  if (next == videos.end() || *next == chosen_) return;

  if (!chosen_ || chosen_->pid != next->pid || chosen_->type != next->type) {
    flush();
    pes_ = PesReader(latest_time_);
    framer_ = codecs::Framer(codec_of(static_cast<StreamType>(next->type)));
    added_ = 0;
    offsets_.clear();
    stamps_.clear();
    for (auto& fault : faults_) fault.at = 0;
    breaks_.assign(chosen_ ? 1 : 0, 0);
  }
  chosen_ = *next;
  if (const auto excess = directory_.excess()) note_fault(added_, *excess, packets_.offset());
  if (outlets_.stream) outlets_.stream(*next);
}

void TsVideo::read(const PlacedPacket& slot) {
  if (chosen_ && slot.packet.pid() == chosen_->pid) {
    read_video(slot);
    return;
  }
  read_pcr(slot.packet);
  if (directory_.read(slot.packet)) {
    streams_ = directory_.streams();
    choose();
  }
  if (outlets_.packet) outlets_.packet(slot, nullptr);
  if (++packets_since_video_ == longest_silence) flush();
}

void TsVideo::read_pcr(const Packet& packet) {
  if (!chosen_ || packet.pid() != chosen_->pcr_pid) return;
  if (const auto pcr = pcr_of(packet)) pcr_ = pcr;
}

void TsVideo::read_video(const PlacedPacket& slot) {
  PesPiece piece = pes_.read(slot.packet);
  if (piece.loss) pcr_.reset();
  read_pcr(slot.packet);
  if (piece.stamps) piece.stamps->lead = lead_of(piece.stamps->dts, pcr_);
  if (outlets_.packet) outlets_.packet(slot, &piece);
  if (piece.loss) note_loss(piece.loss, slot.offset);
  if (piece.damage) note_fault(added_, piece.damage, slot.offset);
  if (piece.kind == PesPiece::Kind::scrambled && !std::exchange(scrambled_, true)) {
    note_loss("the video is scrambled, and cannot be read", slot.offset);
    flush();
  }
  if (piece.kind != PesPiece::Kind::inside) {
    if (++packets_since_video_ == longest_silence) flush();
    return;
  }
  scrambled_ = false;
  packets_since_video_ = 0;
  if (piece.starts || piece.stamps) {
    if (!stamps_.empty() && stamps_.back().at == added_) stamps_.pop_back();
    stamps_.push_back({added_, piece.stamps});
    if (piece.stamps) latest_time_ = piece.stamps->dts;
  }
  if (piece.data.empty()) return;
  offsets_.push_back({added_, slot.offset + slot.size() - piece.data.size()});
  framer_.add(piece.data);
  added_ += piece.data.size();
  give_units();
}

void TsVideo::note_fault(std::uint64_t at, std::string_view what, std::uint64_t offset) {
  if (faults_.size() >= most_waiting_faults) return;
  faults_.push_back({at, "TS: " + std::string(what) + ", at offset " + std::to_string(offset)});
}

// The fault is that of the unit before the gap, and the break that of the next to start.
void TsVideo::note_loss(std::string_view what, std::uint64_t offset) {
  note_fault(added_ - std::min<std::uint64_t>(added_, 1), what, offset);
  if (breaks_.empty() || breaks_.back() != added_) breaks_.push_back(added_);
}

void TsVideo::give_units() {
  while (const auto framed = framer_.next()) {
    Unit unit{.data = framed->data};
    take_marks(*framed, unit);
    if (framed->fault) unit.faults.push_back(std::string("TS: ") + framed->fault);
    outlets_.unit(unit);
  }
}

void TsVideo::take_marks(const codecs::Framer::Unit& framed, Unit& unit) {
  while (offsets_.size() > 1 && offsets_[1].at <= framed.offset) offsets_.pop_front();
  unit.offset = offsets_.front().value + (framed.offset - offsets_.front().at);

  // A PES packet's stamps are those of the first unit that starts in it (H.222.0 2.4.3.7).
  const std::uint64_t end = framed.offset + framed.data.size();
  const std::uint64_t start =
      std::min(framed.offset + codecs::find_start_code(framed.data, 0), end - 1);
  for (; !stamps_.empty() && stamps_.front().at <= start; stamps_.pop_front()) {
    unit.stamps = stamps_.front().value;
  }
  const auto following = std::ranges::find(stamps_, end, &decltype(stamps_)::value_type::at);
  if (unit.stamps && following != stamps_.end()) {
    const auto step = following->value.value_or(*unit.stamps).dts - unit.stamps->dts;
    if (step > Duration::zero() && step <= std::chrono::seconds(1)) unit.duration = step;
  }

  for (; !breaks_.empty() && breaks_.front() <= start; breaks_.pop_front()) {
    unit.discontinuity = true;
  }
  for (; !faults_.empty() && faults_.front().at < end; faults_.pop_front()) {
    unit.faults.push_back(std::move(faults_.front().value));
  }
}

void TsVideo::flush() {
  framer_.flush();
  give_units();
  if (outlets_.pause) outlets_.pause();
}

}  // namespace hdrcast::ts
