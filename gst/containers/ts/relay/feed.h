// Cuts the packets of one video PID into access units, and reads what the relay needs of each.
#pragma once

#include <deque>

#include "codecs/codec.h"
#include "codecs/framer.h"
#include "containers/ts/pes.h"
#include "core/colour/transfer.h"

namespace hdrcast::ts::relay {

struct Unit {
  // A frame, or its first field.
  [[nodiscard]] bool is_frame() const {
    return coded.fingerprint && !(coded.picture && coded.picture->second_field);
  }

  std::uint64_t number = 0;  // Of the frame that it belongs to.
  codecs::Id codec{};
  std::shared_ptr<const Bytes> data;
  std::size_t passed = 0;  // So many bytes had to leave before it was whole.
  codecs::AccessUnit coded;
  std::vector<codecs::Splice> stripping;
  colour::Transfer transfer = colour::Transfer::sdr;
  codecs::FrameRate rate;
  std::optional<Stamps> stamps;
  std::uint64_t place = 0;  // The offset and the arrival of its PES packet.
  Time arrival{};
  bool is_given = false;  // To a worker.
};

class Feed {
 public:
  Feed(codecs::Id codec, metadata::FormatSet strip) : strip_(strip) { restart(codec); }

  // Once all units have been taken after flush().
  void restart(codecs::Id codec);
  PesPiece read(const Packet& packet) { return pes_.read(packet); }
  // Take all units with next() before adding more.
  void add(const PesPiece& piece, std::uint64_t place, Time arrival);
  void flush() { framer_.flush(); }
  std::optional<Unit> next();
  // What has come of the unit in hand. next() will give it again, with that much `passed`.
  Unit unfinished();

  [[nodiscard]] codecs::Id codec() const { return id_; }
  // Of the unit in hand.
  [[nodiscard]] std::optional<Time> arrival() const;

 private:
  // The start of a PES packet.
  struct Mark {
    std::uint64_t at = 0;
    std::optional<Stamps> stamps;
    std::uint64_t place = 0;
    Time arrival{};
  };

  Unit make_unit(ByteView data, codecs::Codec& codec, codecs::StreamReader& reader) const;
  void take_marks(const codecs::Framer::Unit& framed, Unit& unit);

  metadata::FormatSet strip_;
  codecs::Id id_{};
  PesReader pes_;
  codecs::Framer framer_{codecs::Id::h265};
  std::unique_ptr<codecs::Codec> codec_;
  codecs::StreamReader reader_;
  std::deque<Mark> marks_;
  std::uint64_t added_ = 0;
  std::size_t passed_ = 0;
  std::uint64_t frames_ = 0;
  colour::Transfer transfer_ = colour::Transfer::sdr;
  codecs::FrameRate stepped_rate_;  // As the decoding times show it.
};

}  // namespace hdrcast::ts::relay
