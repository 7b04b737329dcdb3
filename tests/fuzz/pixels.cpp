// From metadata to pixels: any message that is accepted gives finite tables and legal codes.
//
// An input is four bytes that choose the signals and the display, the payloads of a mastering
// display and a light level, and a T.35 payload.
#include <cmath>

#include "core/adapt/adapter.h"
#include "core/pixel/renderer.h"
#include "core/plan/reference.h"
#include "fuzz/payloads.h"
#include "fuzz/target.h"
#include "support/image.h"

namespace hdrcast::fuzz {
namespace {

using colour::Transfer;
using metadata::Format;
using pixel::Layout;

constexpr int width = 32;
constexpr int height = 2;

template <class T, std::size_t size>
T chosen(const std::array<T, size>& options, unsigned choice) {
  return options[choice % size];
}

bool are_finite(const auto&... values) { return (std::isfinite(values) && ...); }

void require_finite(const plan::Look& look) {
  const plan::RationalCurve curve = look.trimmed_curve();
  require(are_finite(curve.c1, curve.c2, curve.c3, look.toe_end(), look.trim.power,
                     look.trim.chroma_weight, look.trim.saturation_gain),
          "a look is finite");
}

void require_finite(const plan::Plan& plan) {
  if (const auto* tables = std::get_if<plan::Reconstruction>(&plan.source)) {
    for (int y = 0; y < plan::Reconstruction::table_size; ++y) {
      require(are_finite(tables->lut_map_y.at(y), tables->lut_cc.at(y)),
              "SL-HDR's tables are finite");
    }
  }
  if (plan.tone) {
    for (const auto& [level, saturation] : plan.tone->nodes) {
      require(are_finite(level, saturation), "a tone map is finite");
    }
  }
  if (plan.grade) {
    require_finite(plan.grade->elsewhere);
    for (const plan::AreaLooks::Area& area : plan.grade->areas) require_finite(area.look);
  }
}

// Four levels of luma with the corners of chroma and greys, then codes at random.
test::Image source_picture(Layout layout) {
  test::Image image(layout, width, height);
  test::Random random(1);
  image.randomise(random);
  const int top = info_of(layout).top_code();
  const std::array chroma{0, top / 2 + 1, top};
  for (int x = 0; x < width; ++x) {
    image.set(0, x, 0, std::array{0, top / 16 + 1, top / 2, top}[x % 4]);
    image.set(1, x, 0, chroma[x / 4 % 3]);
    image.set(2, x, 0, chroma[x / 12]);
  }
  return image;
}

// Rounding to a code would hide a NaN.
void require_finite_pixels(const plan::Plan& plan) {
  const plan::ReferenceMapper mapper(plan);
  for (const double y : {-0.07, 0.0, 0.01, 0.5, 1.09}) {
    for (const auto [cb, cr] : {std::array{0.0, 0.0}, {-0.57, 0.57}, {0.57, 0.1}, {-0.2, -0.57}}) {
      const auto [first, second, third] = mapper({y, cb, cr}, {width / 2, 0});
      require(are_finite(first, second, third), "the reference gives finite pixels");
    }
  }
}

void require_legal_codes(const plan::Plan& plan, pixel::Backend backend, Layout from, Layout to) {
  static const std::array sources{source_picture(Layout::i444_10), source_picture(Layout::i444_12)};
  test::Image output(to, width, height);
  pixel::Renderer renderer;
  renderer.prepare(plan, backend);
  renderer.render(sources[from == Layout::i444_12].source(), output.target(), 1);
  require(output.padding_is_untouched(), "only the picture is written");
  // From the words themselves, since Image::code() leaves out the bits above the depth.
  const pixel::SourceFrame frame = output.source();
  // BT.2100 table 9. A plan that keeps the signal may pass on whatever codes came.
  const bool whole = plan.output.full_range || plan::keeps_signals(plan);
  const int reserved = whole ? 0 : 1 << (depth_of(to) - 8);
  output.for_each_sample([&](int component, int x, int y) {
    const std::uint8_t* word = frame.row(component, y) + 2 * x;
    const int code = word[0] | word[1] << 8;
    require(code >= reserved && code <= frame.info().top_code() - reserved, "a code is legal");
  });
}

Transfer transfer_for(Format format, bool hlg) {
  if (format == Format::sl_hdr1) return Transfer::sdr;
  const bool allows_hlg = format == Format::hdr_vivid || format == Format::sl_hdr3;
  return hlg && allows_hlg ? Transfer::hlg : Transfer::pq;
}

bool run_pixels(ByteView input, unsigned job) {
  const std::bitset<8> flags = take_byte(input);
  const unsigned output_choice = take_byte(input);
  const unsigned display_choice = take_byte(input);
  const adapt::Settings display{
      .display_peak = 100 * std::pow(100, take_byte(input) / 255.0),
      .display_black = chosen(std::array{0.0, 0.005, 0.1, 10.0}, display_choice),
      .reference_white = chosen(std::array{203.0, 50.0, 1000.0}, display_choice / 4),
      .graphics_level = chosen(std::array{0.0, 203.0, 1.0, 10000.0}, display_choice / 12)};

  metadata::PictureMetadata picture;
  const ByteView mastering = take(input, 24);
  const ByteView light_level = take(input, 4);
  if (input.empty()) return false;
  accepted<syntax::Error>([&] {
    if (flags[0]) picture.mastering = metadata::read_mastering_display(mastering);
    if (flags[1]) picture.light_level = metadata::read_content_light_level(light_level);
  });
  const metadata::MessagePtr message = message_in(input, picture.mastering);
  if (!message) return false;
  picture.add(message);

  const Layout from = flags[2] ? Layout::i444_12 : Layout::i444_10;
  const Layout to = flags[3] ? Layout::i444_12 : Layout::i444_10;
  const colour::Signal source{.transfer = transfer_for(message->kind.format, flags[4]),
                              .full_range = flags[5],
                              .depth = depth_of(from)};
  colour::Signal target{
      .transfer = chosen(std::array{Transfer::pq, Transfer::sdr, Transfer::hlg}, output_choice),
      .full_range = flags[6],
      .depth = depth_of(to)};
  if (target.transfer == Transfer::sdr && flags[7]) {
    target.primaries = colour::bt709;
    target.weights = colour::bt709_weights;
  }

  const adapt::Choice choice = adapt::Adapter().follow(picture, {source.transfer}, {});
  const plan::Plan plan = make_plan(choice, {source, target, display, {width, height}}).plan;
  require_finite(plan);
  require_finite_pixels(plan);
  using enum pixel::Backend;
  require_legal_codes(plan, chosen(std::array{highway, orc, reference}, job), from, to);
  return true;
}

std::vector<Bytes> pixel_seeds() {
  std::vector<Bytes> all;
  for (const Bytes& payload : sample_payloads()) {
    const auto number = static_cast<std::uint8_t>(all.size());
    Bytes& seed = all.emplace_back(Bytes{0x83, static_cast<std::uint8_t>(number % 4 * 3 / 2), 1,
                                         static_cast<std::uint8_t>(9 * number)});
    append(seed, write(metadata::MasteringDisplay::bt2020(4000, 0.005)));
    append(seed, write(metadata::ContentLightLevel{1000, 400}));
    append(seed, payload);
  }
  return all;
}

}  // namespace

const Target pixels_target{"pixels", run_pixels, pixel_seeds};

}  // namespace hdrcast::fuzz
