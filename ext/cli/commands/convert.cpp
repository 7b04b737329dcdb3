#include <fmt/format.h>
#include <gst/video/video.h>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/editing/results.h"
#include "cli/io/filter.h"
#include "cli/io/tracks.h"
#include "cli/parameters.h"
#include "cli/render/look.h"
#include "cli/render/outlet.h"
#include "cli/render/turn.h"
#include "cli/survey/json.h"
#include "core/adapt/preference.h"

namespace hdrcast::cli {
namespace {

constexpr std::pair<double, double> any_frame{0, 1e15};

class Convert final : public Command {
 public:
  Description describe() override {
    return {
        .name = "convert",
        .summary = "Render for a given display, to a video or to PNG stills",
        .details =
            "Each picture goes through hdr-auto, which applies whatever metadata it has. With "
            "--method, --sdr-white or --lut it goes through hdr-convert, which applies none. A "
            "video "
            "is H.265, in the container that the extension names. HDR stills have 16 bits and a "
            "cICP chunk.",
        .parameters =
            joined({input_parameters(input_),
                    destination_.parameters(
                        "A video, or a .png name with %d or %04d for the frame number. "
                        "Without that or a choice of frames, the still is of frame 0"),
                    {{.names = "--to",
                      .value = "SIGNAL",
                      .help = "By default pq if --display-peak is above 100, else sdr",
                      .target = &to_,
                      .choices = {"sdr", "pq", "hlg"}},
                     {.names = "--display-peak",
                      .value = "NITS",
                      .help = "The HDR display's peak (default 1000)",
                      .target = &display_peak_,
                      .range = {{100, 10000}}},
                     {.names = "--display-black",
                      .value = "NITS",
                      .help = "Its black (default 0)",
                      .target = &display_black_,
                      .range = {{0, 10}}},
                     {.names = "--prefer",
                      .value = "FORMAT",
                      .help = "The format to apply where there are several",
                      .target = &prefer_,
                      .choices = adapt::rival_names()}},
                    look_.parameters(),
                    {{.names = "--frame",
                      .value = "N",
                      .help = "Only this frame",
                      .target = &frame_,
                      .range = any_frame},
                     {.names = "--first",
                      .value = "N",
                      .help = "The first frame",
                      .target = &first_,
                      .range = any_frame},
                     {.names = "--last",
                      .value = "N",
                      .help = "The last frame",
                      .target = &last_,
                      .range = any_frame},
                     {.names = "--every",
                      .value = "N",
                      .help = "For stills: one frame in N",
                      .target = &every_,
                      .range = {{1, 1e15}}},
                     {.names = "--width",
                      .value = "PIXELS",
                      .help = "Scale to this width, keeping the shape",
                      .target = &width_,
                      .range = {{16, 16384}}},
                     {.names = "--crf",
                      .value = "N",
                      .help = "For a video: x265's quality, where lower is better (default 18)",
                      .target = &crf_,
                      .range = {{0, 51}}},
                     editing::video_only_parameter(video_only_)}}),
        .examples = {{"What a 600 cd/m² television shows",
                      "hdrcast convert in.ts --display-peak 600 -o out.mp4"},
                     {"HLG to SDR by the house's own table",
                      "hdrcast convert in.ts --lut house.cube -o out.mp4"},
                     {"An SDR still of every 250th frame",
                      "hdrcast convert in.mp4 --every 250 -o still-%05d.png"}}};
  }

  Exit run(const CommonOptions& options) override {
    const std::string output = destination_.resolve({input_.location, look_.lut()});
    const bool stills = extension_of(output) == ".png";
    settle_frames(stills, output);
    look_.check();
    input_ = io::with_readable_track(input_);
    const auto outlet =
        stills
            ? make_stills(output, !first_picture_only_ && last_ != first_.value_or(0), range(),
                          [&](const std::string& still) { destination_.require_no_input(still); })
            : weaving_fields(render::make_video(
                  output, {range(), crf_, input_, first_ || last_, video_only_}));
    const io::Selection chosen = selection();
    io::Decoder decoder(input_, chosen);
    const io::Turn turn = decoder.track().turn;
    std::uint64_t due = 0;
    decoder.on_picture = [&](const io::Picture& picture) {
      if (!chosen.wanted || chosen.wanted(picture.frame)) ++due;
    };

    std::optional<io::Filter> filter;
    std::optional<std::pair<int, int>> size;
    bool makes_fields = false;
    std::uint64_t pictures = 0;
    {
      Progress progress("Rendering");
      while (const auto frame = decoder.next()) {
        const bool is_field = is_lone_field(frame->picture.unit.fields);
        if (!size) size = size_for(frame->sample.get(), turn, stills, is_field);
        // A still of a field has the whole height.
        if (!filter || makes_fields != (is_field && !stills)) {
          makes_fields = is_field && !stills;
          filter.emplace(chain(*outlet, {size->first, size->second / (makes_fields ? 2 : 1)}));
          look_.set_on(filter->element("adapter"));
        }
        outlet->put(frame->picture, render::turned(filter->run(frame->sample.get()), turn).get());
        ++pictures;
        if (first_picture_only_) break;
        progress.show(decoder.progress());
      }
    }
    if (pictures == 0) {
      throw InputError(fmt::format("{} has no picture that can be decoded from frame {} on",
                                   input_.location, first_.value_or(0)));
    }
    if (pictures < due && !first_picture_only_) {
      warn(fmt::format("{} of {} pictures cannot be decoded, and are left out", due - pictures,
                       due));
    }
    report(outlet->finish(), pictures, options);
    return Exit::success;
  }

 private:
  [[nodiscard]] render::Range range() const {
    if (to_ == "hlg") return render::Range::hlg;
    const bool pq = to_.empty() ? display_peak_.value_or(0) > 100 : to_ == "pq";
    return pq ? render::Range::pq : render::Range::sdr;
  }

  void settle_frames(bool stills, const std::string& output) {
    if (input_.is_live()) throw UsageError("convert takes files. For a live feed, use hdr-auto");
    if (!stills && output == "-") throw UsageError("convert writes files, not the standard output");
    if (frame_ && (first_ || last_)) throw UsageError("Give either --frame, or --first and --last");
    if (every_ && !stills) throw UsageError("--every is for stills: end the output's name in .png");
    if (last_ && *last_ < first_.value_or(0)) throw UsageError("--last comes before --first");
    if (frame_) first_ = last_ = frame_;
    // That is not frame 0 in H.264 that starts between key frames.
    first_picture_only_ =
        stills && !first_ && !last_ && !every_ && !render::has_number_place(output);
  }

  [[nodiscard]] io::Selection selection() const {
    if (!first_ && !last_ && !every_) return {};
    const std::uint64_t first = first_.value_or(0);
    const std::uint64_t every = every_.value_or(1);
    return {[=, last = last_](std::uint64_t frame) {
              return frame >= first && (frame - first) % every == 0 &&
                     (!last || std::cmp_less_equal(frame, *last));
            },
            last_};
  }

  // Before the turn. It stays that of the first frame, which an encoder needs.
  [[nodiscard]] std::pair<int, int> size_for(GstSample* first, io::Turn turn, bool square_pixels,
                                             bool is_field) const {
    GstVideoInfo info;
    gst_video_info_from_caps(&info, gst_sample_get_caps(first));
    if (is_field) {
      info.height *= 2;
      info.par_n *= 2;
    }
    const double stretch = square_pixels ? 1.0 * info.par_n / info.par_d : 1;
    const double width = info.width * stretch;
    if (!width_) return {static_cast<int>(std::lround(width)), info.height};
    const auto across = static_cast<int>(*width_);
    const double shape = turn.transposed ? width / info.height : info.height / width;
    const int down = std::max(2, 2 * static_cast<int>(std::lround(0.5 * across * shape)));
    return turn.transposed ? std::pair(down, across) : std::pair(across, down);
  }

  // Scaling comes last, because ST 2094-10's areas are in the source's pixels.
  [[nodiscard]] std::string chain(const render::Outlet& outlet, std::pair<int, int> size) const {
    return fmt::format(
        "{} name=adapter display-peak={} display-black={} ! video/x-raw,{} ! videoscale "
        "method=lanczos ! video/x-raw,width={},height={}",
        look_.is_given() ? "hdr-convert" : "hdr-auto prefer=" + prefer_,
        display_peak_.value_or(look_.is_given() ? 0 : 1000), display_black_, outlet.caps_fields(),
        size.first, size.second);
  }

  static void report(const std::vector<std::string>& files, std::uint64_t pictures,
                     const CommonOptions& options) {
    if (options.json) {
      const survey::Json result{{"pictures", pictures}, {"outputs", files}};
      print(survey::dumped(result, /*one_line=*/true));
      return;
    }
    const std::string names =
        files.size() > 1 ? files.front() + " to " + files.back() : files.front();
    print(printable(fmt::format("{}: {} picture{}\n", names, pictures, pictures == 1 ? "" : "s")));
  }

  io::Input input_;
  Destination destination_;
  std::string to_;
  std::optional<double> display_peak_;
  double display_black_ = 0;
  std::string prefer_ = adapt::rival_names().front();
  render::Look look_;
  std::optional<std::int64_t> frame_;
  std::optional<std::int64_t> first_;
  std::optional<std::int64_t> last_;
  std::optional<std::int64_t> every_;
  std::optional<std::int64_t> width_;
  double crf_ = 18;
  bool video_only_ = false;
  bool first_picture_only_ = false;
};

}  // namespace

std::unique_ptr<Command> make_convert() { return std::make_unique<Convert>(); }

}  // namespace hdrcast::cli
