// Reads what the relay needs of each access unit of one video.
#pragma once

#include "codecs/codec.h"
#include "containers/ts/unit_cutter.h"
#include "core/colour/transfer.h"

namespace hdrcast::ts::relay {

struct Unit {
  std::uint64_t number = 0;  // Of the frame that it belongs to.
  codecs::Id codec{};
  std::shared_ptr<const Bytes> data;
  std::size_t passed = 0;  // So many bytes had to leave before it was whole.
  codecs::AccessUnit coded;
  metadata::PictureMetadata metadata;
  metadata::FormatSet kept;  // They were to be stripped, but the picture cannot do without them.
  std::vector<codecs::Splice> stripping;
  colour::Transfer transfer = colour::Transfer::sdr;
  codecs::FrameRate rate;
  std::optional<Stamps> stamps;
  std::uint64_t place = 0;  // The offset of its first byte.
  // The start of its sequence was lost, so a decoder would mix it up with the pictures before.
  bool lacks_start = false;
  bool ends_damage = false;  // It is the first IDR picture after a loss.
  bool is_given = false;     // To a worker.
};

class Feed {
 public:
  explicit Feed(metadata::FormatSet strip) : strip_(strip) {}

  // Before the first unit, and for another codec.
  void restart(codecs::Id codec);
  Unit read(const UnitCutter::Unit& cut);
  // The start of the next unit. read() will give it again, with that much `passed`.
  Unit read_unfinished(ByteView start);

 private:
  Unit make_unit(ByteView data, codecs::Codec& codec, codecs::StreamReader& reader) const;

  metadata::FormatSet strip_;
  codecs::Id id_{};
  std::unique_ptr<codecs::Codec> codec_;
  codecs::StreamReader reader_;
  std::size_t passed_ = 0;
  std::uint64_t frames_ = 0;
  bool is_damaged_ = false;
  std::optional<Time> dts_;
  colour::Transfer transfer_ = colour::Transfer::sdr;
  codecs::FrameRate stepped_rate_;  // As the decoding times show it.
};

}  // namespace hdrcast::ts::relay
