#include <gst/codecparsers/gstvp9parser.h>

#include "codecs/codec.h"
#include "core/base/header_bits.h"

namespace hdrcast::codecs {
namespace {

using syntax::HeaderBits;

// It holds no metadata, and every shown frame is the next in display order.
class Vp9 final : public Codec {
 public:
  AccessUnit read_head(ByteView sample) override {
    AccessUnit unit;
    if (sample.empty()) return unit;
    GstVp9SuperframeInfo index{};
    if (gst_vp9_parser_parse_superframe_info(parser_.get(), &index, sample.data(), sample.size()) !=
        GST_VP9_PARSER_OK) {
      unit.add_damage("VP9 superframe", 0, "its index cannot be read");
      return unit;
    }
    std::size_t offset = 0;
    try {
      for (const std::size_t size :
           std::span(index.frame_sizes).first(index.frames_in_superframe)) {
        if (size > sample.size() - offset) throw syntax::Error("it reaches past its superframe");
        if (size > 0) read_frame(sample.subspan(offset, size), unit);
        offset += size;
      }
    } catch (const syntax::Error& error) {
      unit.add_damage("VP9 frame", offset, error.what());
    }
    return unit;
  }

  [[nodiscard]] SeiEdit edit(ByteView /*sample*/, const AccessUnit& /*unit*/,
                             const SeiChanges& changes,
                             std::vector<std::string>& faults) const override {
    if (!changes.put.empty()) faults.emplace_back("VP9: only its container can hold metadata");
    return {};
  }

  void restart() override { started_ = false; }

 private:
  // The start of uncompressed_header(), 6.2.
  void read_frame(ByteView frame, AccessUnit& unit) {
    HeaderBits bits(frame);
    bits.u("frame_marker", 2, 2, 2);
    int profile = bits.u(1);
    profile += 2 * bits.u(1);
    if (profile == 3) bits.skip(1);
    const bool shows_existing = bits.flag();
    const bool key = !shows_existing && !bits.flag();
    const bool shown = shows_existing || bits.flag();
    if (key) {
      read_key_frame(bits, profile);
      unit.idr = unit.entry_point = true;
    }
    if (!shown || unit.picture) return;
    unit.fingerprint = fingerprint_of(frame);
    unit.picture = {.order = ++shown_,
                    .starts_sequence = !std::exchange(started_, true) || unit.idr,
                    .random_access = unit.idr};
    unit.format = format_;
  }

  // VP9 names a matrix but no transfer or primaries, so the colour is left to the container.
  void read_key_frame(HeaderBits& bits, int profile) {
    constexpr int sync_code = 0x498342;
    constexpr int rgb = 7;
    bits.skip(1);
    bits.u("frame_sync_code", 24, sync_code, sync_code);
    VideoFormat format{.bit_depth = profile < 2 ? 8 : 10 + 2 * bits.u(1), .chroma_format = 444};
    const bool any_chroma = profile % 2 == 1;
    if (bits.u(3) != rgb) {
      bits.skip(1);
      format.chroma_format = std::array{444, 0, 422, 420}[any_chroma ? bits.u(2) : 3];
    }
    if (any_chroma) bits.skip(1);
    format.width = bits.u(16) + 1;
    format.height = bits.u(16) + 1;
    format_ = format;
  }

  std::unique_ptr<GstVp9Parser, decltype(&gst_vp9_parser_free)> parser_{gst_vp9_parser_new(),
                                                                        gst_vp9_parser_free};
  VideoFormat format_;
  std::int64_t shown_ = 0;
  bool started_ = false;
};

}  // namespace

std::unique_ptr<Codec> make_vp9() { return std::make_unique<Vp9>(); }

}  // namespace hdrcast::codecs
