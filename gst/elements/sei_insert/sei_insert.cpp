// sei-insert: writes each coded picture's meta into its access unit, and static metadata
// into every random access point. Any encoder carries the meta to the right access unit. It also
// writes what encoders leave out: captions, AFD, time codes, delimiters, chroma siting and
// interlace.
//
//   gst-launch-1.0 filesrc location=in.mp4 ! qtdemux ! h265parse ! sei-parse ! avdec_h265
//       ! x265enc option-string=open-gop=0 ! h265parse ! sei-insert ! mpegtsmux
//       ! filesink location=out.ts
#include "codecs/stream_writer.h"
#include "common/coded_filter.h"
#include "core/metadata/syntax.h"
#include "core/translation/translator.h"
#include "elements/elements.h"
#include "elements/sei_insert/ancillary.h"
#include "elements/sei_insert/delimiters.h"
#include "elements/sei_insert/headers.h"
#include "elements/sei_insert/sequence_starter.h"
#include "elements/sei_insert/spliced_buffer.h"
#include "elements/sei_insert/x265_start.h"
#include "hdrmeta/content.h"
#include "hdrmeta/stock_meta.h"
#include "media/video_caps.h"

namespace hdrcast::elements {
namespace {

using common::own;
using common::Ptr;
using metadata::ColourCodes;

bool is_ictcp(const ColourCodes& colour) { return colour.matrix == media::ictcp_matrix; }

class SeiInsert final : public common::CodedFilter {
 public:
  static constexpr common::Description description{
      "sei-insert", "GstSeiInsert", "Dynamic HDR metadata inserter", "Codec/Filter/Video",
      "Writes dynamic and static HDR metadata into coded video"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    CodedFilter::init_class(klass);
    common::PropertyTable table(properties, &SeiInsert::settings_);
    table.add({"strip", "Strip", "Formats to remove from the stream and the meta"},
              &Settings::strip);
    table.add({"from", "From", "A format of the meta to translate into those of \"formats\""},
              &Settings::from);
    table.add({"formats", "Formats", "What to translate into"}, &Settings::formats);
    table.add({"signal-hlg", "Signal HLG",
               "Write the alternative transfer SEI for HLG, even if the caps do not say HLG"},
              &Settings::signal_hlg);
  }

  explicit SeiInsert(GstElement* element) : CodedFilter(element, {media::dynamic_hdr_field}) {}

  void start() override {
    CodedFilter::start();
    state_ = {};
  }

 private:
  struct Settings {
    metadata::FormatSet strip;
    metadata::FormatSet from;
    metadata::FormatSet formats;
    bool signal_hlg = false;
  };

  struct State {
    codecs::StreamWriter writer;
    codecs::StreamWriter::Options options;
    sei_insert::X265Start x265_start;
    sei_insert::Headers headers;
    sei_insert::SequenceStarter starter;
    std::string reason;  // For which a sequence was last asked.
    std::optional<translation::Translator> translator;
    std::pair<metadata::FormatSet, metadata::FormatSet> translation;  // Its from and formats.
    metadata::FormatSet withdrawn;
    std::optional<bool> delimits;
    bool relayed = false;
    bool newly_encoded = false;  // The last picture with meta was not the one it was read from.
    std::optional<ColourCodes> agreed_colour;  // The stream's, when the meta last fitted.
    // Fixed by the first picture, since mp4mux stops if a field of its caps changes.
    std::optional<metadata::FormatSet> announced;
  };

  [[nodiscard]] bool may_feed_a_file() const override { return true; }

  void read_caps(const GstStructure* caps) override {
    state_.headers.read_caps(codec_id(), caps);
    if (codec_id() == codecs::Id::h265) state_.x265_start.expect(state_.headers.length_size());
    state_.options.has_idrs = has_nal_units(codec_id()) || codec_id() == codecs::Id::av1;
    state_.options.form = message_form_of(codec_id());
    state_.options.stated = {
        .mastering = media::mastering_of(caps),
        .light_level = media::light_level_of(caps),
        .hlg = media::colorimetry_of(caps).transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67};
  }

  void follow(GstEventType event) override {
    if (event == GST_EVENT_FLUSH_STOP) {
      state_.writer.restart();
      state_.starter = {};
      state_.x265_start = {};
    }
    if (event == GST_EVENT_STREAM_START) {
      state_.writer.forget_source();
      state_.newly_encoded = false;
    }
  }

  Ptr<GstCaps> output_caps(const GstCaps* input) override {
    auto caps = own(gst_caps_copy(input));
    media::announce_formats(gst_caps_get_structure(caps.get(), 0), state_.announced.value_or(0));
    meta::drop_stock_field(gst_caps_get_structure(caps.get(), 0), state_.withdrawn);
    state_.headers.describe(gst_caps_get_structure(caps.get(), 0));
    HDRCAST_LOG(*this, INFO, "announces the formats of its first picture: %" GST_PTR_FORMAT,
                caps.get());
    return caps;
  }

  Ptr<GstBuffer> process(Ptr<GstBuffer> buffer) override {
    buffer = state_.x265_start.mend(std::move(buffer));
    if (!buffer) return nullptr;
    const Settings settings = settings_.copy();
    state_.options.strip = settings.strip;
    state_.options.stated.force_hlg = settings.signal_hlg;
    set_up_translation(settings);
    buffer = translated(std::move(buffer));
    leave_out_what_cannot_be_carried(meta::content_of(buffer.get()));
    if (auto edited = write(buffer.get())) buffer = std::move(edited);
    const metadata::FormatSet stripped = state_.options.strip;
    state_.withdrawn = stripped | meta::content_of(buffer.get()).removed();
    if (stripped.any()) {
      buffer = own(gst_buffer_make_writable(buffer.release()));
      if (meta::find(buffer.get())) meta::edit(buffer.get()).remove(stripped);
      meta::drop_stock_meta(buffer.get(), stripped);
    }
    return buffer;
  }

  void set_up_translation(const Settings& settings) {
    const std::pair wanted(settings.from, settings.formats);
    if (std::exchange(state_.translation, wanted) == wanted) return;
    state_.translator.reset();
    try {
      if (settings.from.any() || settings.formats.any()) {
        state_.translator.emplace(settings.from, analysis::Recipe{.formats = settings.formats});
      }
    } catch (const std::invalid_argument& error) {
      // The two cannot be set at once, so while playing it may only be half done.
      const std::string text = std::string("from and formats: ") + error.what();
      if (!state_.announced) throw std::invalid_argument(text);
      notice(text);
    }
  }

  Ptr<GstBuffer> translated(Ptr<GstBuffer> buffer) {
    if (!state_.translator) return buffer;
    if (!meta::find(buffer.get())) {
      notice("from is set, but a picture has no meta to translate. Put sei-parse upstream.");
      return buffer;
    }
    const auto [messages, refusal, losses] =
        state_.translator->translate(meta::content_of(buffer.get()), 0);
    if (refusal) notice(*refusal + ".");
    for (const std::string& loss : losses) notice(loss + ".");
    buffer = own(gst_buffer_make_writable(buffer.release()));
    metadata::PictureMetadata& content = meta::edit(buffer.get());
    for (const metadata::MessagePtr& message : messages) {
      if (message == content.own().find(message->kind.format)) continue;
      meta::drop_stock_meta(buffer.get(), only(message->kind.format));
      content.add(message);
    }
    return buffer;
  }

  void leave_out_what_cannot_be_carried(const metadata::PictureMetadata& metadata) {
    for (const metadata::Format format : metadata::all_formats) {
      const bool carried = can_carry(codec_id(), format);
      state_.options.uncarried.set(index_of(format), !carried);
      if (carried || state_.options.strip.test(index_of(format)) ||
          !metadata.standing(format).in_force())
        continue;
      notice(why_not_carried(codec_id(), format) + ". It is left out.");
      if (metadata.essential()) notice(metadata::why_essential(only(format)) + ".");
    }
  }

  void leave_out_hlg_signal(codecs::SeiChanges& changes) {
    const auto is_transfer = [](const metadata::SeiMessage& message) {
      return message.type == metadata::SeiType::alternative_transfer;
    };
    if (std::erase_if(changes.put, is_transfer) == 0) return;
    notice(std::string(name_of(codec_id())) +
           " has no alternative transfer message, so HLG is not signalled. Have the encoder state "
           "HLG in the sequence header.");
  }

  // Null if the access unit is right as it is.
  Ptr<GstBuffer> write(GstBuffer* buffer) {
    const common::MappedBuffer mapped(buffer);
    const ByteView bytes = mapped.bytes();
    codecs::AccessUnit unit = codec().read_head(bytes);
    const metadata::PictureMetadata& metadata = meta::content_of(buffer);
    if (state_.writer.needs_tail(unit, metadata, state_.options)) codec().read_tail(bytes, unit);
    const bool is_frame = unit.is_frame();
    if (is_frame) state_.relayed = unit.relays(metadata);
    if (is_frame && meta::find(buffer)) state_.newly_encoded = !state_.relayed;

    const auto retyped = state_.starter.follow(codec_id(), bytes, unit, state_.relayed);
    const auto time = is_frame ? sei_insert::time_code_of(buffer) : std::nullopt;
    auto result = state_.writer.write(unit, metadata, state_.options);
    state_.options.strip &= ~result.kept;
    const auto headers = state_.headers.write(bytes, unit,
                                              {.relayed = state_.relayed,
                                               .newly_encoded = state_.newly_encoded,
                                               .has_time_code = time.has_value(),
                                               .is_ictcp = is_ictcp(metadata.colour)},
                                              state_.options.strip);
    if (result.kept.any()) {
      notice(metadata::names_of(result.kept) + " is not stripped. " +
             metadata::why_essential(result.kept) + ".");
    }
    if (!has_nal_units(codec_id())) {
      leave_out_hlg_signal(result.changes);
    } else if (is_frame) {
      result.changes.add = sei_insert::lacking_user_data(buffer, unit);
      std::ranges::move(state_.headers.editor().messages_for(unit, time),
                        std::back_inserter(result.changes.put));
    }
    auto edit = codec().edit(bytes, unit, result.changes, result.faults);
    for (const auto& splice : std::views::reverse(headers.splices))
      add_splice_ahead(edit.splices, splice);
    for (const auto& splice : retyped) add_splice(edit, splice);
    if (has_nal_units(codec_id()) && !unit.layout.length_size) {
      if (unit.entry_point || !state_.delimits)
        state_.delimits = sei_insert::needs_delimiters(sink_pad(), source_pad());
      if (*state_.delimits) sei_insert::add_delimiter(codec_id(), bytes, unit, edit.splices);
    }

    if (result.outlasting.any())
      ask_for_sequence("the end of " + metadata::names_of(result.outlasting));
    if (result.statics_wait) ask_for_sequence("new static metadata");
    if (headers.is_waiting)
      ask_for_sequence("a new matrix, chroma siting, interlace or time codes");
    HDRCAST_LOG(*this, LOG, "%" GST_TIME_FORMAT ": %s picture leaves with [%s]",
                GST_TIME_ARGS(GST_BUFFER_PTS(buffer)), state_.relayed ? "a relayed" : "a new",
                metadata::names_of(result.formats).c_str());
    warn_of_stream();
    report_faults(result.faults);
    if (unit.picture) warn_of_set_up(metadata.colour, result);
    keep_count(result.formats, edit);
    if (edit.splices.empty()) return nullptr;
    return sei_insert::spliced(buffer, bytes, edit.splices);
  }

  void keep_count(metadata::FormatSet formats, const codecs::SeiEdit& edit) {
    for (const metadata::Format format : metadata::all_formats) {
      if (formats.test(index_of(format))) count(format);
    }
    inserted_ += edit.inserted;
    replaced_ += edit.replaced;
    removed_ += edit.removed;
    if (!state_.announced) {
      state_.announced = formats;
      renew_caps();
    }
  }

  void ask_for_sequence(std::string reason) {
    if (!state_.options.has_idrs || !state_.starter.ask(sink_pad())) return;
    HDRCAST_LOG(*this, DEBUG, "asks the encoder for a key frame, for %s", reason.c_str());
    state_.reason = std::move(reason);
  }

  void warn_of_stream() {
    if (state_.starter.is_overdue()) {
      notice("A new coded sequence is needed for " + state_.reason +
             ", and no encoder has given the key frame that was asked for. Have the encoder make "
             "IDR pictures, with no intra refresh.");
    }
    if (state_.headers.guesses_field_order()) {
      notice(
          "The video is interlaced, and its caps state no field-order; signalling the top field as "
          "first. Set field-order in the raw caps if that is wrong.");
    }
  }

  void warn_of_set_up(const ColourCodes& described, const codecs::StreamWriter::Result& result) {
    const auto name = [](const ColourCodes& codes) {
      return media::to_string(meta::to_colorimetry(codes));
    };
    const bool pq = result.colour.transfer == ColourCodes::pq;
    if (result.meta_ignored) {
      const char* advice = "Encode the picture with no colour conversion.";
      if (state_.agreed_colour == result.colour) {
        advice =
            "The picture's colorimetry changed while playing, and the encoder keeps its first one. "
            "Put hdr-analyze or slhdr-pre before it, which keep one signal.";
      } else if (described.transfer == ColourCodes::hlg && !pq) {
        advice =
            "Encode the picture with no colour conversion, or set signal-hlg if it is still HLG.";
      }
      notice("The metadata describes colorimetry " + name(described) + ", but the stream is " +
             name(result.colour) + ", so it is not written. " + advice);
    } else if (result.formats.any() && described.transfer != ColourCodes::unspecified) {
      state_.agreed_colour = result.colour;
    }
    const bool is_mended =
        state_.headers.editor().wanted().matrix && result.colour.matrix != ColourCodes::unspecified;
    if (is_ictcp(described) && !is_ictcp(result.colour) && !is_mended) {
      notice(
          "The pictures are ICtCp, but the stream does not say so. Set the encoder's matrix, or "
          "put hdr-convert before it.");
    }
    if (!state_.options.stated.force_hlg) return;
    if (pq) {
      notice("signal-hlg is set, but the stream is PQ, so it has no effect.");
    } else if (result.known_as_sdr) {
      notice("signal-hlg is set, but the metadata describes an SDR picture, so it has no effect.");
    }
  }

  common::Shared<Settings> settings_;
  State state_;
  Counter inserted_{*this, "inserted"};
  Counter replaced_{*this, "replaced"};
  Counter removed_{*this, "removed"};
};

}  // namespace

bool register_sei_insert(GstPlugin* plugin) {
  return common::GObjectType<SeiInsert>::register_in(plugin);
}

}  // namespace hdrcast::elements
