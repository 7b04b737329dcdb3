// sei-parse: gives each coded picture a meta with its dynamic HDR metadata, and leaves the
// bytes alone. Any decoder carries the meta to the right frame.
//
//   gst-launch-1.0 -m filesrc location=in.ts ! tsdemux ! h265parse ! sei-parse post-messages=true
//       ! fakesink
#include <cstring>

#include "common/coded_filter.h"
#include "common/pads.h"
#include "elements/elements.h"
#include "elements/sei_parse/announcements.h"
#include "elements/sei_parse/time_code.h"
#include "hdrmeta/content.h"
#include "media/video_caps.h"

namespace hdrcast::elements {
namespace {

using common::own;
using common::Ptr;

// Whether the coded pictures reach a muxer before any decoder.
bool feeds_muxer(GstPad* source) {
  bool muxes = false;
  common::leads_to(source, [&](GstPad* pad) {
    const auto element = own(gst_pad_get_parent_element(pad));
    const char* kind =
        element ? gst_element_get_metadata(element.get(), GST_ELEMENT_METADATA_KLASS) : nullptr;
    muxes = kind && std::strstr(kind, "Muxer");
    return muxes || (kind && std::strstr(kind, "Decoder"));
  });
  return muxes;
}

class SeiParse final : public common::CodedFilter {
 public:
  static constexpr common::Description description{
      "sei-parse", "GstSeiParse", "Dynamic HDR metadata parser", "Codec/Parser/Video",
      "Attaches the dynamic HDR messages of coded video as meta"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    CodedFilter::init_class(klass);
    common::PropertyTable(properties, &SeiParse::settings_)
        .add({"post-messages", "Post messages", "Post a bus message for every picture"},
             &Settings::post_messages);
  }

  explicit SeiParse(GstElement* element)
      : CodedFilter(element, {media::dynamic_hdr_field, "colorimetry"}) {}

  void start() override {
    CodedFilter::start();
    state_ = {};
  }

 private:
  struct Settings {
    bool post_messages = false;
  };

  struct State {
    codecs::StreamReader reader;
    sei_parse::CapsAdditions findings;  // Those in the output caps.
    bool has_caps = false;
    bool decoder_is_fresh = true;
    std::uint32_t programme = 0;
    metadata::FormatSet posted_formats;
    std::uint64_t shown = 0;
  };

  void follow(GstEventType event) override {
    if (event == GST_EVENT_FLUSH_STOP) {
      state_.reader.timeline() = {};
    } else {
      end_sequence();
    }
    if (event == GST_EVENT_STREAM_START) state_.reader = {};
    if (event != GST_EVENT_EOS) state_.decoder_is_fresh = true;
  }

  Ptr<GstCaps> output_caps(const GstCaps* input) override {
    auto [caps, remark] = correct_caps(input, state_.findings);
    if (remark) notice(*remark);
    HDRCAST_LOG(*this, INFO, "the bitstream turns %" GST_PTR_FORMAT " into %" GST_PTR_FORMAT, input,
                caps.get());
    return std::move(caps);
  }

  void end_sequence() {
    state_.reader.timeline().end_sequence();
    post_settled_pictures();
  }

  Ptr<GstBuffer> process(Ptr<GstBuffer> buffer) override {
    const bool keyframe = !GST_BUFFER_FLAG_IS_SET(buffer.get(), GST_BUFFER_FLAG_DELTA_UNIT);
    // A jump without a flush, as in reverse play: what came before says nothing about this part.
    if (keyframe && GST_BUFFER_IS_DISCONT(buffer.get())) end_sequence();

    const auto unit = codec().read(common::MappedBuffer(buffer.get()).bytes());
    auto result = state_.reader.read(unit, media::duration_of(buffer.get(), input_caps()),
                                     media::timestamp_of(buffer.get()));
    report_faults(result.faults);
    // What comes with a hidden AV1 frame is counted when it reaches the shown one.
    if (unit.fingerprint || codec_id() != codecs::Id::av1) {
      for (const auto& message : result.metadata.own()) count(message->kind.format);
    }

    if (std::exchange(state_.programme, result.metadata.programme) != result.metadata.programme) {
      HDRCAST_LOG(*this, DEBUG, "programme %u starts at %" GST_TIME_FORMAT, state_.programme,
                  GST_TIME_ARGS(GST_BUFFER_PTS(buffer.get())));
    }
    if (result.steps_back) drain_decoder();
    if (update_findings(result, unit, keyframe)) renew_caps();
    post_settled_pictures();

    buffer = own(gst_buffer_make_writable(buffer.release()));
    if (codec_id() == codecs::Id::h265)
      sei_parse::restate_time_code(buffer.get(), unit, input_caps());
    meta::edit(buffer.get()) = std::move(result.metadata);
    return buffer;
  }

  // A decoder would sort the two programmes' pictures into one order, and drop those whose places
  // clash. A still frame makes it give up what it holds, and start afresh.
  void drain_decoder() {
    HDRCAST_LOG(*this, DEBUG, "the picture order steps back with no IDR: draining the decoder");
    for (const bool still : {true, false}) forward(own(gst_video_event_new_still_frame(still)));
    state_.decoder_is_fresh = true;
  }

  // New caps reset the decoder, which loses nothing only at an IDR. At another random access point
  // it loses the leading pictures: too much for a hint, but better than staying in the wrong
  // colour.
  bool update_findings(const codecs::StreamReader::Result& result, const codecs::AccessUnit& unit,
                       bool keyframe) {
    const sei_parse::CapsAdditions before = state_.findings;
    const bool harmless = std::exchange(state_.decoder_is_fresh, false) || unit.idr;
    // mp4mux stops if a field of its caps changes.
    if (const auto formats = result.metadata.formats();
        harmless && formats != before.formats && !(state_.has_caps && feeds_muxer(source_pad()))) {
      state_.findings.formats = formats;
    }
    state_.has_caps = true;
    if (harmless) state_.findings.woven = unit.woven;
    if (harmless || keyframe) {
      state_.findings.colour = result.metadata.colour;
      state_.findings.alternative_transfer = result.alternative_transfer;
      state_.findings.outdated = sei_parse::unless_declared(result.outdated, sink_pad());
    }
    return state_.findings != before;
  }

  void post_settled_pictures() {
    for (const metadata::OutputPicture& picture : state_.reader.timeline().take_settled()) {
      const metadata::FormatSet present = sei_parse::formats_of(picture);
      HDRCAST_LOG(*this, LOG, "%" GST_PTR_FORMAT,
                  sei_parse::picture_message(picture, state_.shown).get());
      if (std::exchange(state_.posted_formats, present) != present) {
        HDRCAST_LOG(*this, DEBUG, "from frame %" G_GUINT64_FORMAT " the formats are: %s",
                    state_.shown, metadata::names_of(present).c_str());
        post(sei_parse::formats_message(picture, state_.shown));
      }
      if (settings_.copy().post_messages) post(sei_parse::picture_message(picture, state_.shown));
      ++state_.shown;
    }
  }

  common::Shared<Settings> settings_;
  State state_;
};

}  // namespace

bool register_sei_parse(GstPlugin* plugin) {
  return common::GObjectType<SeiParse>::register_in(plugin);
}

}  // namespace hdrcast::elements
