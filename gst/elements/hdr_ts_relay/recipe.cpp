#include "elements/hdr_ts_relay/recipe.h"

#include <charconv>
#include <stdexcept>
#include <thread>

#include "containers/ts/relay/recoder.h"
#include "containers/ts/video.h"
#include "core/analysis/analyzer.h"
#include "core/translation/translator.h"
#include "elements/hdr_ts_relay/chain.h"

namespace hdrcast::elements::ts_relay {
namespace {

using std::to_string;

constexpr metadata::FormatSet sl_hdr1 = only(metadata::Format::sl_hdr1);
constexpr std::chrono::seconds longest_latency{10};
// Each further thread of a decoder holds back a picture. Live, they may hold back this much.
constexpr std::chrono::milliseconds threading_delay{80};
constexpr std::int64_t most_threads = 8;
constexpr std::chrono::seconds longest_gop{2};

std::set<std::uint16_t> parse_programmes(const std::string& text) {
  std::set<std::uint16_t> numbers;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find_first_of(",+", at), text.size());
    std::uint16_t number = 0;
    const auto [stop, error] = std::from_chars(&text[at], &text[end], number);
    if (error != std::errc{} || stop != &text[end] || number == 0) {
      throw std::invalid_argument("program takes numbers from 1 to 65535, as in 1,2, and not '" +
                                  text + "'.");
    }
    numbers.insert(number);
    at = end + 1;
  }
  return numbers;
}

std::unique_ptr<Chain> try_out(const std::string& launch, const std::string& subject) {
  try {
    return std::make_unique<Chain>(launch, Chain::Outlets{});
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(subject + " cannot be set up: " + error.what() + ".");
  }
}

}  // namespace

Recipe::Recipe(Settings settings, bool live)
    : settings_(std::move(settings)),
      plan_{.formats = settings_.formats & ~settings_.strip,
            .strip = settings_.strip,
            .from = settings_.from,
            .programmes = parse_programmes(settings_.program),
            .live = live} {
  if (settings_.latency > longest_latency) {
    throw std::invalid_argument("latency is past the limit of " +
                                to_string(longest_latency.count()) + " s.");
  }
  if (settings_.latency > ts::Time::zero()) plan_.delay = settings_.latency;
  if (plan_.from.any()) {
    if (!has_own_encoder() || !settings_.tuning.empty()) {
      throw std::invalid_argument(
          "from translates with no decoding, so it takes no encoder or tuning.");
    }
    translation::require_translatable(plan_.from, plan_.formats);
    return;
  }
  if (plan_.formats != sl_hdr1 && analysis::makeable(plan_.formats) != plan_.formats) {
    throw std::invalid_argument(
        "formats takes sl-hdr1 alone, which goes with a new SDR picture, or any of " +
        metadata::names_of(analysis::makeable(metadata::FormatSet().set())) + ".");
  }
  if (plan_.formats.none()) {
    if (has_own_encoder()) return;
    throw std::invalid_argument("encoder is set, but there are no formats to make.");
  }
  if (settings_.tuning.find('!') != std::string::npos) {
    throw std::invalid_argument("tuning takes properties, as in target-peak=600, and no elements.");
  }
  try_out(maker(plan_.formats), "tuning");
  try_out(decoder(codecs::Id::h265, {}), "The decoder");
  if (plan_.formats == sl_hdr1 || !has_own_encoder()) plan_.encoding = find_encoding();
}

ts::StreamType Recipe::find_encoding() const {
  constexpr std::int64_t any_rate = 1'000'000;
  const auto caps =
      try_out("identity ! " + bare_encoder(any_rate, {}) + " ! identity", "The encoder")
          ->output_caps();
  const bool has_type = gst_caps_get_size(caps.get()) > 0;
  const auto codec = codecs::id_of_media_type(
      has_type ? gst_structure_get_name(gst_caps_get_structure(caps.get(), 0)) : "");
  if (codec == codecs::Id::h264) return ts::StreamType::avc;
  if (codec == codecs::Id::h265) return ts::StreamType::hevc;
  throw std::invalid_argument("The encoder must give H.264 or H.265, as x264enc and x265enc do.");
}

std::string Recipe::decoder(codecs::Id codec, codecs::FrameRate rate) const {
  const std::string key = codecs::names_of(codec).key;
  auto threads = std::clamp<std::int64_t>(std::thread::hardware_concurrency(), 1, most_threads);
  if (plan_.live && !plan_.encoding) {
    // What the user's latency has beyond a second may go to more of them.
    const ts::Time spare = plan_.delay.value_or(ts::Time{}) - std::chrono::seconds(1);
    threads = std::min(threads, 1 + std::max<ts::Time>(threading_delay, spare) / rate.period());
  }
  return key + "parse ! sei-parse ! avdec_" + key +
         " max-errors=-1 thread-type=frame max-threads=" + to_string(threads);
}

std::string Recipe::maker(metadata::FormatSet formats) const {
  if (formats == sl_hdr1) return "slhdr-pre " + settings_.tuning;
  return "hdr-analyze n-threads=1 coarse=true formats=" + metadata::names_of(formats, "+") + ' ' +
         settings_.tuning;
}

std::string Recipe::bare_encoder(std::int64_t bit_rate, codecs::FrameRate rate) const {
  if (!has_own_encoder()) return settings_.encoder;
  const std::int64_t kilobits = bit_rate / 1000;
  // The rest of the lead is for the uneven places that the multiplex has.
  const std::int64_t buffer = kilobits * (ts::relay::Recoder::lead * 4 / 5).count() / 1000;
  // The signal is the service's, whatever is on at the start.
  return "video/x-raw,format=I420_10LE,colorimetry=bt2020-10 ! x265enc speed-preset=ultrafast "
         "log-level=none bitrate=" +
         to_string(kilobits) +
         " key-int-max=" + to_string(std::max<std::int64_t>(longest_gop / rate.period(), 1)) +
         " option-string=open-gop=0:info=0:vbv-init=0.5:vbv-maxrate=" + to_string(kilobits) +
         ":vbv-bufsize=" + to_string(buffer);
}

std::string Recipe::encoder(std::int64_t bit_rate, codecs::FrameRate rate) const {
  const codecs::Names& names =
      codecs::names_of(ts::codec_of(plan_.encoding.value_or(ts::StreamType::hevc)));
  const std::string strip =
      plan_.strip.any() ? " strip=" + metadata::names_of(plan_.strip, "+") : "";
  // A launch line cannot start with caps, which the user's may.
  return "identity ! " + bare_encoder(bit_rate, rate) + " ! " + names.key + "parse ! " +
         names.media_type + ",stream-format=byte-stream,alignment=au ! sei-insert" + strip;
}

}  // namespace hdrcast::elements::ts_relay
