// hdr-anc-parse: gives each SDI picture a meta with what its ST 2108-1 ancillary packets say.
//
//   gst-launch-1.0 filesrc location=sdi.v210 ! rawvideoparse format=v210 width=1920 height=1082
//       ! hdr-anc-parse vanc-lines=2 remove-lines=true ! hdr-auto ! fakesink
#include "common/vanc_filter.h"
#include "containers/sdi/receiver.h"
#include "elements/elements.h"
#include "hdrmeta/content.h"
#include "media/video_caps.h"

namespace hdrcast::elements {
namespace {

using common::Ptr;
using metadata::Format;

class HdrAncParse final : public common::VancFilter {
 public:
  static constexpr common::Description description{
      "hdr-anc-parse", "GstHdrAncParse", "SDI HDR metadata parser", "Filter/Analyzer/Video",
      "Attaches the static, ST 2094-10 and SL-HDR1 metadata of ST 2108-1 packets as meta"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    VancFilter::init_class(klass);
    common::PropertyTable table(properties, &HdrAncParse::settings_);
    table.add({"vanc-lines", "VANC lines", "Rows at the top of the frame that are VANC lines"},
              &Settings::vanc_lines, most_rows);
    table.add({"remove-lines", "Remove lines", "Give out the picture without those rows"},
              &Settings::remove_lines);
  }

  explicit HdrAncParse(GstElement* element)
      : VancFilter(element, {media::mastering_field, media::light_level_field}) {}

 private:
  struct Settings {
    unsigned vanc_lines = 0;
    bool remove_lines = false;
  };

  [[nodiscard]] Rows wanted_rows() const override {
    const Settings settings = settings_.copy();
    const int lines = static_cast<int>(settings.vanc_lines);
    return {lines, settings.remove_lines ? 0 : lines};
  }

  void forget_pictures() override { receiver_ = {}; }

  Ptr<GstBuffer> process(Ptr<GstBuffer> buffer) override {
    std::vector<std::string> faults;
    const std::vector<Bytes> found =
        rows().input == 0
            ? common::take_ancillary_meta(buffer.get(), faults)
            : common::VancRows(buffer.get(), input_info(), GST_MAP_READ).read(rows().input, faults);
    auto metadata = receiver_.read(found, media::duration_of(buffer.get(), input_caps()), faults);
    metadata.colour = meta::to_codes(media::colorimetry_of(input_caps()));
    report_faults(faults);
    packets += found.size();
    for (const metadata::MessagePtr& message : metadata.own()) {
      HDRCAST_LOG(*this, LOG, "found %s, %s", name_of(message->kind.format),
                  to_hex(message->payload).c_str());
    }
    if (metadata.own().find(Format::sl_hdr1)) ++sl_hdr1_;
    if (metadata.own().find(Format::st2094_10)) ++st2094_10_;

    const metadata::StaticMetadata statics{metadata.mastering, metadata.light_level};
    if (std::exchange(statics_, statics) != statics) {
      HDRCAST_LOG(*this, DEBUG, "the static metadata changes, and the caps with it");
      renew_caps();
    }
    buffer = resized(std::move(buffer));
    meta::edit(buffer.get()) = std::move(metadata);
    return buffer;
  }

  void describe(GstStructure* caps) const override { media::describe_light(caps, {}, statics_); }

  common::Shared<Settings> settings_;
  sdi::Receiver receiver_;
  metadata::StaticMetadata statics_;  // Those in the output caps.
  Counter sl_hdr1_{*this, name_of(Format::sl_hdr1)};
  Counter st2094_10_{*this, name_of(Format::st2094_10)};
};

}  // namespace

bool register_hdr_anc_parse(GstPlugin* plugin) {
  return common::GObjectType<HdrAncParse>::register_in(plugin);
}

}  // namespace hdrcast::elements
