// hdr-es-parse: cuts an elementary stream of H.264, H.265, H.266, AV1, AVS2 or AVS3 into access
// units, with timestamps from picture order and the frame rate.
//
//   gst-launch-1.0 -m filesrc location=in.avs3 ! hdr-es-parse ! sei-parse post-messages=true
//       ! fakesink
#include "codecs/framer.h"
#include "codecs/pacer.h"
#include "common/unit_source.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using codecs::FrameRate;

struct Settings {
  double frame_rate = 0;
};

class HdrEsParse final : public common::UnitSource {
 public:
  static constexpr common::Description description{
      "hdr-es-parse", "GstHdrEsParse", "Elementary stream framer", "Codec/Parser/Video",
      "Cuts H.264, H.265, H.266, AV1, AVS2 or AVS3 into access units with timestamps"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    UnitSource::init_class(klass, "ANY", /*with_av1=*/true);
    common::PropertyTable table(properties, &HdrEsParse::settings_);
    table.add({"frame-rate", "Frame rate", "In Hz (0: the stream's own, or else 25)"},
              &Settings::frame_rate, 0, 1000);
  }

  explicit HdrEsParse(GstElement* element) : UnitSource(element) {}

 private:
  struct State {
    Bytes start;  // Held until it shows the codec.
    codecs::Id codec{};
    std::optional<codecs::Framer> framer;
    codecs::Pacer pacer;
    std::optional<FrameRate> rate;
    std::deque<Output> waiting;
    std::optional<Duration> lead;  // Of the first decoding time, which would else be negative.
  };

  void reset() override { state_ = State(); }

  bool take(ByteView bytes) override {
    constexpr std::size_t telling_size = 1 << 16;
    if (state_.framer) {
      frame(*state_.framer, bytes);
      return true;
    }
    state_.start.insert(state_.start.end(), bytes.begin(), bytes.end());
    return (state_.start.size() < telling_size && !announced_codec()) || begin();
  }

  bool finish() override {
    if (!state_.framer && !begin()) return false;
    if (state_.framer) {
      state_.framer->flush();
      frame(*state_.framer, {});
    }
    state_.pacer.finish();
    send_ready();
    return true;
  }

  bool begin() {
    const auto codec =
        announced_codec() ? announced_codec() : codecs::recognise_stream(state_.start);
    if (!codec || codec == codecs::Id::vp9) {
      refuse(
          "The input is not an elementary stream of H.264, H.265, H.266, AV1, AVS2 or AVS3. For a "
          "transport stream use hdr-ts-video, and for IVF ivfparse.");
      return false;
    }
    state_.codec = *codec;
    HDRCAST_LOG(*this, INFO, "takes the input as %s, by its %s", name_of(*codec),
                announced_codec() ? "caps" : "first bytes");
    frame(state_.framer.emplace(*codec), std::exchange(state_.start, {}));
    return true;
  }

  void frame(codecs::Framer& framer, ByteView bytes) {
    const double hertz = settings_.copy().frame_rate;
    framer.add(bytes);
    while (const auto framed = framer.next()) {
      if (framed->fault)
        report_fault(framed->fault, units_sent() + state_.waiting.size(), "Damage");
      codecs::AccessUnit unit;
      Output& output = state_.waiting.emplace_back(make_output(state_.codec, framed->data, unit));
      const FrameRate rate =
          codecs::to_fraction(hertz).value_or(unit.format.frame_rate.value_or(FrameRate{}));
      output.format.frame_rate = rate;
      if (std::exchange(state_.rate, rate) != rate) {
        const char* stated = unit.format.frame_rate ? "the stream states" : "none is stated";
        HDRCAST_LOG(*this, INFO, "times pictures at %d/%d Hz, as %s", rate.numerator,
                    rate.denominator, hertz > 0 ? "frame-rate says" : stated);
      }
      state_.pacer.add(unit.picture, rate);
      send_ready();
    }
  }

  void send_ready() {
    for (; state_.pacer.is_ready(); state_.waiting.pop_front()) {
      GstBuffer* buffer = state_.waiting.front().buffer.get();
      if (const auto times = state_.pacer.take()) {
        if (!state_.lead) start_segment(state_.lead.emplace(-times->dts), {});
        const Duration lead = state_.lead.value_or(Duration());
        GST_BUFFER_PTS(buffer) = (times->pts + lead).count();
        GST_BUFFER_DTS(buffer) = (times->dts + lead).count();
        GST_BUFFER_DURATION(buffer) = times->duration.count();
      }
      HDRCAST_LOG(*this, LOG, "unit %" G_GUINT64_FORMAT ": %" GST_PTR_FORMAT, units_sent(), buffer);
      send(std::move(state_.waiting.front()));
    }
  }

  common::Shared<Settings> settings_;
  State state_;
};

}  // namespace

bool register_hdr_es_parse(GstPlugin* plugin) {
  return common::GObjectType<HdrEsParse>::register_in(plugin);
}

}  // namespace hdrcast::elements
