#include <fmt/core.h>
#include <spng.h>

#include "cli/errors.h"
#include "cli/io/mapped_frame.h"
#include "cli/render/outlet.h"

namespace hdrcast::render {
namespace {

void require(int status) {
  if (status != 0)
    throw cli::OutputError(std::string("Cannot make a PNG: ") + spng_strerror(status));
}

// PNG's rows have no padding, and we have no use for alpha.
Bytes packed_rgb(const io::MappedFrame& picture) {
  const GstVideoInfo& info = picture.info();
  const int rgb_size = 3 * static_cast<int>(info.finfo->depth[0]) / 8;
  Bytes packed(static_cast<std::size_t>(info.width) * info.height * rgb_size);
  auto next = packed.begin();
  for (int y = 0; y < info.height; ++y) {
    for (int x = 0; x < info.width; ++x) next = std::copy_n(picture.pixel(0, x, y), rgb_size, next);
  }
  return packed;
}

void write_png(GstSample* picture, Range range, files::OutputFile& file) {
  const io::MappedFrame frame(picture);
  const GstVideoInfo& info = frame.info();
  const std::unique_ptr<spng_ctx, decltype(&spng_ctx_free)> png(spng_ctx_new(SPNG_CTX_ENCODER),
                                                                spng_ctx_free);
  require(spng_set_option(png.get(), SPNG_ENCODE_TO_BUFFER, 1));
  require(spng_set_option(png.get(), SPNG_IMG_COMPRESSION_LEVEL, 2));
  spng_ihdr header{.width = static_cast<std::uint32_t>(info.width),
                   .height = static_cast<std::uint32_t>(info.height),
                   .bit_depth = static_cast<std::uint8_t>(info.finfo->depth[0]),
                   .color_type = SPNG_COLOR_TYPE_TRUECOLOR};
  require(spng_set_ihdr(png.get(), &header));

  // PNG, third edition, 11.3.2.6: BT.2020 primaries, the transfer, RGB, full range.
  const int transfer = range == Range::pq ? metadata::ColourCodes::pq : metadata::ColourCodes::hlg;
  std::array<std::uint8_t, 4> codes{9, static_cast<std::uint8_t>(transfer), 0, 1};
  spng_unknown_chunk chunk{{'c', 'I', 'C', 'P'}, codes.size(), codes.data(), SPNG_AFTER_IHDR};
  if (range != Range::sdr) require(spng_set_unknown_chunks(png.get(), &chunk, 1));

  const Bytes pixels = packed_rgb(frame);
  require(spng_encode_image(png.get(), pixels.data(), pixels.size(), SPNG_FMT_PNG,
                            SPNG_ENCODE_FINALIZE));
  std::size_t size = 0;
  int status = 0;
  const std::unique_ptr<void, decltype(&std::free)> bytes(
      spng_get_png_buffer(png.get(), &size, &status), std::free);
  require(status);
  file.write({static_cast<const std::uint8_t*>(bytes.get()), size});
}

struct NumberPlace {
  std::size_t offset = 0;
  std::size_t size = 0;
  int digits = 1;
};

// The last %d, or %01d to %09d. Any other percent sign, as in "my%20demo", is part of the name.
std::optional<NumberPlace> number_place_in(const std::string& name) {
  std::optional<NumberPlace> place;
  for (std::size_t at = 0; (at = name.find('%', at)) != std::string::npos; ++at) {
    const std::string_view rest = std::string_view(name).substr(at + 1);
    if (rest.starts_with('d')) place = {at, 2, 1};
    if (rest.size() > 2 && rest[0] == '0' && rest[1] >= '1' && rest[1] <= '9' && rest[2] == 'd') {
      place = {at, 4, rest[1] - '0'};
    }
  }
  return place;
}

class Stills final : public Outlet {
 public:
  Stills(const std::string& name, bool several, Range range,
         std::function<void(const std::string&)> approve)
      : before_(name), range_(range), approve_(std::move(approve)) {
    if (const auto place = number_place_in(name)) {
      digits_ = place->digits;
      before_ = name.substr(0, place->offset);
      after_ = name.substr(place->offset + place->size);
    } else if (several) {
      digits_ = 6;
      before_ = name.substr(0, name.rfind('.')) + '-';
      after_ = name.substr(name.rfind('.'));
    }
  }

  [[nodiscard]] std::string caps_fields() const override {
    // Full range and RGB, with the transfer and the primaries, as GStreamer numbers them.
    if (range_ == Range::sdr) return "format=RGB,colorimetry=1:1:5:1";
    return fmt::format("format=RGBA64_LE,colorimetry=1:1:{}:7", range_ == Range::pq ? 14 : 15);
  }

  void put(const io::Picture& picture, GstSample* rendered) override {
    const std::string number = digits_ > 0 ? fmt::format("{:0{}}", picture.frame, digits_) : "";
    approve_(before_ + number + after_);
    files::OutputFile file(before_ + number + after_);
    write_png(rendered, range_, file);
    file.commit();
    written_.push_back(file.path());
  }

  std::vector<std::string> finish() override { return written_; }

 private:
  std::string before_;
  std::string after_;
  int digits_ = 0;
  Range range_;
  std::function<void(const std::string&)> approve_;
  std::vector<std::string> written_;
};

}  // namespace

bool has_number_place(const std::string& name) { return number_place_in(name).has_value(); }

std::unique_ptr<Outlet> make_stills(const std::string& name, bool several, Range range,
                                    std::function<void(const std::string&)> approve) {
  return std::make_unique<Stills>(name, several, range, std::move(approve));
}

}  // namespace hdrcast::render
