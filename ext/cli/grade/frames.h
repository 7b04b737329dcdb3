// Any frame of a clip, decoded and scaled down. The last few are kept.
#pragma once

#include "cli/io/decoder.h"
#include "cli/io/filter.h"

namespace hdrcast::grade {

struct Size {
  int width = 0;
  int height = 0;

  bool operator==(const Size&) const = default;
};

class Frames {
 public:
  struct Settings {
    Size largest;
    std::uint64_t read_ahead = 0;  // So many frames after one can follow without a new start.
    std::uint64_t read_back = 0;   // So many before it are kept when the user steps backwards.
    bool keeps_whole = false;
  };

  struct Kept {
    io::Picture picture;
    common::Ptr<GstSample> scaled;
    common::Ptr<GstSample> whole;  // As decoded, if the settings ask for it.
  };

  Frames(io::Input input, const Settings& settings)
      : input_(std::move(input)), settings_(settings) {}

  // Null if it cannot be decoded. It lasts until the next call.
  const Kept* at(std::uint64_t frame);

 private:
  [[nodiscard]] const Kept* find(std::uint64_t frame) const;
  void decode_up_to(std::uint64_t frame);
  void keep(io::Frame frame);

  io::Input input_;
  Settings settings_;
  std::optional<io::Decoder> decoder_;
  std::uint64_t next_ = 0;  // The decoder can give the frames from this to `last_`.
  std::uint64_t last_ = 0;
  std::optional<io::Filter> scaler_;
  Size scaled_size_;
  std::deque<Kept> kept_;
};

}  // namespace hdrcast::grade
