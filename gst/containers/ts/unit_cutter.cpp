#include "containers/ts/unit_cutter.h"

#include <algorithm>

#include "codecs/nal.h"
#include "containers/ts/clock.h"

namespace hdrcast::ts {
namespace {

constexpr std::array<std::pair<StreamType, codecs::Id>, 5> stream_types{
    {{StreamType::avc, codecs::Id::h264},
     {StreamType::hevc, codecs::Id::h265},
     {StreamType::vvc, codecs::Id::h266},
     {StreamType::avs2, codecs::Id::avs2},
     {StreamType::avs3, codecs::Id::avs3}}};

// With so many packets of other PIDs in a row, the video has stopped.
constexpr std::size_t longest_silence = (8 << 20) / Packet::size;
constexpr std::size_t most_waiting_faults = 16;

// Empty unless both can be times of one clock.
std::optional<Time> lead_of(Time dts, std::optional<Time> pcr) {
  if (!pcr) return std::nullopt;
  const Time lead = between(*pcr, dts);
  return lead >= Time::zero() && lead <= longest_lead ? std::optional(lead) : std::nullopt;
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

bool UnitCutter::follow(const Listing& video) {
  if (video == video_) return false;
  if (!video_ || video_->pid != video.pid || video_->type != video.type) {
    flush();
    pes_ = PesReader(latest_time_);
    framer_ = codecs::Framer(codec_of(static_cast<StreamType>(video.type)));
    added_ = 0;
    offsets_.clear();
    stamps_.clear();
    new_time_base_at_.reset();
    for (auto& fault : faults_) fault.at = 0;
    breaks_.assign(video_ ? 1 : 0, 0);
  }
  video_ = video;
  if (outlets_.stream) outlets_.stream(video);
  return true;
}

void UnitCutter::read(const PlacedPacket& slot) {
  if (video_ && slot.packet.pid() == video_->pid) {
    read_video(slot);
    return;
  }
  read_pcr(slot.packet);
  if (outlets_.packet) outlets_.packet(slot, nullptr);
  if (++packets_since_video_ == longest_silence) flush();
}

void UnitCutter::read_pcr(const Packet& packet) {
  if (!video_ || packet.pid() != video_->pcr_pid) return;
  if (packet.is_discontinuous()) new_time_base_at_ = added_;
  if (const auto pcr = pcr_of(packet)) pcr_ = pcr;
}

void UnitCutter::read_video(const PlacedPacket& slot) {
  PesPiece piece = pes_.read(slot.packet);
  if (piece.loss) pcr_.reset();
  read_pcr(slot.packet);
  if (piece.stamps) piece.stamps->lead = lead_of(piece.stamps->dts, pcr_);
  if (outlets_.packet) outlets_.packet(slot, &piece);
  if (piece.loss) note_loss(piece.loss, slot.offset);
  if (piece.damage) mark_fault(added_, piece.damage, slot.offset);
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

void UnitCutter::mark_fault(std::uint64_t at, std::string_view what, std::uint64_t offset) {
  if (faults_.size() >= most_waiting_faults) return;
  faults_.push_back({at, "TS: " + std::string(what) + ", at offset " + std::to_string(offset)});
}

// The fault is that of the unit before the gap, and the break that of the next to start.
void UnitCutter::note_loss(std::string_view what, std::uint64_t offset) {
  mark_fault(added_ - std::min<std::uint64_t>(added_, 1), what, offset);
  if (breaks_.empty() || breaks_.back() != added_) breaks_.push_back(added_);
}

void UnitCutter::give_units() {
  while (const auto framed = framer_.next()) {
    Unit unit{.data = framed->data};
    take_marks(*framed, unit);
    if (framed->fault) unit.faults.push_back(std::string("TS: ") + framed->fault);
    outlets_.unit(unit);
  }
}

void UnitCutter::take_marks(const codecs::Framer::Unit& framed, Unit& unit) {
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
  unit.new_time_base = new_time_base_at_ && *new_time_base_at_ <= start;
  if (unit.new_time_base) new_time_base_at_.reset();
  for (; !faults_.empty() && faults_.front().at < end; faults_.pop_front()) {
    unit.faults.push_back(std::move(faults_.front().value));
  }
}

void UnitCutter::flush() {
  framer_.flush();
  give_units();
  if (outlets_.pause) outlets_.pause();
}

}  // namespace hdrcast::ts
