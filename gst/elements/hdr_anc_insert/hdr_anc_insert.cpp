// hdr-anc-insert: writes each picture's metadata as ST 2108-1 ancillary packets for SDI.
//
//   gst-launch-1.0 filesrc location=in.ts ! tsdemux ! h265parse ! sei-parse ! avdec_h265
//       ! videoconvert ! hdr-anc-insert add-lines=2 ! filesink location=sdi.v210
#include <algorithm>

#include "common/raw_picture.h"
#include "common/vanc_filter.h"
#include "containers/sdi/packets.h"
#include "core/adapt/message_hold.h"
#include "elements/elements.h"
#include "media/video_caps.h"

namespace hdrcast::elements {
namespace {

using common::Ptr;
using metadata::Format;
using metadata::PictureMetadata;

class HdrAncInsert final : public common::VancFilter {
 public:
  static constexpr common::Description description{
      "hdr-anc-insert", "GstHdrAncInsert", "SDI HDR metadata inserter", "Filter/Video",
      "Writes static, ST 2094-10 and SL-HDR1 metadata as ST 2108-1 ancillary packets"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    VancFilter::init_class(klass);
    common::PropertyTable table(properties, &HdrAncInsert::settings_);
    table.add({"vanc-lines", "VANC lines", "Rows at the top of the input that are VANC lines"},
              &Settings::vanc_lines, most_rows);
    table.add({"add-lines", "Add lines", "Blank VANC lines to put above the input"},
              &Settings::add_lines, most_rows);
    table.add({"line", "Line", "The SDI line that GstAncillaryMeta names"}, &Settings::line, 0x7FF);
  }

  explicit HdrAncInsert(GstElement* element) : VancFilter(element, {}) {}

 private:
  struct Settings {
    unsigned vanc_lines = 0;
    unsigned add_lines = 0;
    unsigned line = 10;
  };

  [[nodiscard]] Rows wanted_rows() const override {
    const Settings settings = settings_.copy();
    return {static_cast<int>(settings.vanc_lines),
            static_cast<int>(settings.vanc_lines + settings.add_lines)};
  }

  void forget_pictures() override { holds_ = {}; }

  Ptr<GstBuffer> process(Ptr<GstBuffer> buffer) override {
    std::vector<std::string> faults;
    const PictureMetadata metadata = metadata_of(buffer.get());
    std::vector<sdi::Frame> frames =
        frames_for(metadata, media::duration_of(buffer.get(), input_caps()), faults);
    const auto packed_with = [&](const std::vector<Bytes>& old) {
      keep_others(sdi::unpack(old, faults), metadata, frames);
      return sdi::pack(frames);
    };

    buffer = resized(std::move(buffer));
    if (const int count = rows().output; count > 0) {
      const common::VancRows lines(buffer.get(), output_info(), GST_MAP_READWRITE);
      const auto packed = packed_with(lines.read(count, faults));
      const std::size_t written = lines.write(count, packed);
      packets += written;
      if (written < packed.size()) {
        faults.emplace_back("ST 2108-1: the VANC lines have no room for a packet. Raise add-lines");
      }
    } else {
      const auto packed = packed_with(common::take_ancillary_meta(buffer.get(), faults));
      common::add_ancillary_meta(buffer.get(), packed, settings_.copy().line,
                                 GST_VIDEO_INFO_IS_INTERLACED(&input_info()));
      packets += packed.size();
    }
    report_faults(faults);
    return buffer;
  }

  PictureMetadata metadata_of(GstBuffer* buffer) {
    common::ValidMetadata valid = common::valid_metadata(buffer, input_caps());
    if (!valid.mismatch.empty()) notice(valid.mismatch + ", so it is not written.");
    if (valid.left_out) valid.picture.remove(metadata::FormatSet().set());
    return std::move(valid.picture);
  }

  // SDI is switched between any two pictures, so each gets all that applies to it.
  std::vector<sdi::Frame> frames_for(const PictureMetadata& metadata, Duration duration,
                                     std::vector<std::string>& faults) {
    std::vector<sdi::Frame> frames;
    if (metadata.mastering) frames.push_back(sdi::frame_of(*metadata.mastering));
    if (metadata.light_level) frames.push_back(sdi::frame_of(*metadata.light_level));
    const metadata::FormatSet present = metadata.formats();
    for (const Format format : metadata::all_formats) {
      const std::size_t index = index_of(format);
      if (!sdi::frame_type_of(format)) {
        if (present.test(index)) {
          notice(std::string("ST 2108-1 cannot hold ") + name_of(format) +
                 ", so it is left out. SDI carries sl-hdr1, st2094-10 and static metadata.");
        }
        continue;
      }
      if (metadata.removed().test(index)) holds_[index] = {};
      const metadata::Standing standing = holds_[index].follow(metadata.standing(format), duration);
      if (!standing.in_force()) continue;
      try {
        // What came from a stream is passed on, whatever liberties it takes.
        if (metadata.attached().test(index)) {
          metadata::require_legal(*standing.message, metadata.mastering);
        }
        frames.push_back(sdi::frame_of(standing.message));
        HDRCAST_LOG(*this, LOG, "writing %s, %s", name_of(format),
                    to_hex(standing.message->payload).c_str());
        ++(format == Format::sl_hdr1 ? sl_hdr1_ : st2094_10_);
      } catch (const syntax::Error& error) {
        faults.push_back(std::string(error.what()) + ", so the message is not written");
        holds_[index] = {};
      }
    }
    std::ranges::sort(frames, {}, &sdi::Frame::type);
    return frames;
  }

  // Of the frames that came in, those stay that the meta says nothing about.
  static void keep_others(std::vector<sdi::Frame> old, const PictureMetadata& metadata,
                          std::vector<sdi::Frame>& frames) {
    std::erase_if(old, [&](const sdi::Frame& frame) {
      const auto is_overruled = [&](Format format) {
        return sdi::frame_type_of(format) == frame.type &&
               (metadata.removed().test(index_of(format)) ||
                metadata.standing(format).status != metadata::Standing::Status::absent);
      };
      return std::ranges::count(frames, frame.type, &sdi::Frame::type) > 0 ||
             std::ranges::any_of(metadata::all_formats, is_overruled);
    });
    std::ranges::move(old, std::back_inserter(frames));
  }

  common::Shared<Settings> settings_;
  std::array<adapt::MessageHold, metadata::all_formats.size()> holds_;
  Counter sl_hdr1_{*this, name_of(Format::sl_hdr1)};
  Counter st2094_10_{*this, name_of(Format::st2094_10)};
};

}  // namespace

bool register_hdr_anc_insert(GstPlugin* plugin) {
  return common::GObjectType<HdrAncInsert>::register_in(plugin);
}

}  // namespace hdrcast::elements
