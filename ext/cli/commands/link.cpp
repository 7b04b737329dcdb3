// hdrcast link: what would a box send to this display, and why?
#include <algorithm>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/link/view.h"
#include "core/formats/vivid/syntax.h"
#include "core/link/hex_dump.h"
#include "core/link/sender.h"

namespace hdrcast::cli {
namespace {

using colour::Transfer;
using link::Gamut;
using link::Mode;
using metadata::Format;

constexpr std::array modes{Mode::automatic, Mode::receiver, Mode::monitor, Mode::hdr, Mode::sdr};
constexpr std::array gamuts{Gamut::automatic, Gamut::bt2020, Gamut::bt709, Gamut::bt601};
constexpr std::array plain{Transfer::sdr, Transfer::pq, Transfer::hlg};

template <class Enum, std::size_t size>
std::vector<std::string> names_in(const std::array<Enum, size>& values, const char* (*name)(Enum)) {
  std::vector<std::string> names;
  std::ranges::transform(values, std::back_inserter(names), name);
  return names;
}

template <class Enum, std::size_t size>
Enum value_named(const std::string& text, const std::array<Enum, size>& values,
                 const char* (*name)(Enum)) {
  return *std::ranges::find(values, text, name);
}

class Link final : public Command {
 public:
  Description describe() override {
    const auto transfers = names_in(plain, link::transfer_name);
    auto sources = names_in(metadata::all_formats, metadata::name_of);
    sources.insert(sources.end(), transfers.begin(), transfers.end());
    return {
        .name = "link",
        .summary = "Choose the mode for a display from its EDID",
        .details =
            "Reads what a display can do, and explains what hdr-link would send it: the mode, the "
            "signal and the peak. EDID is binary or a hex dump, and may also be the HDR Vivid "
            "block "
            "of a GPMI display's DCCD.\n\n"
            "With --payload it also prints the link packets of a picture that has this message.",
        .parameters = {{.names = "EDID",
                        .help = "A file, or - for the standard input",
                        .target = &edid_,
                        .required = true},
                       {.names = "--source",
                        .value = "SOURCE",
                        .help = "What the stream is, in place of hdr-vivid",
                        .target = &source_,
                        .choices = sources},
                       {.names = "--transfer",
                        .value = "TRANSFER",
                        .help = "That of the pictures, since HDR Vivid also goes with HLG",
                        .target = &transfer_,
                        .choices = transfers},
                       {.names = "--mode",
                        .value = "MODE",
                        .help = "Use this mode if the display allows it",
                        .target = &mode_,
                        .choices = names_in(modes, link::name_of)},
                       {.names = "--sdr-gamut",
                        .value = "GAMUT",
                        .help = "The colours of mode sdr",
                        .target = &gamut_,
                        .choices = names_in(gamuts, link::name_of)},
                       {.names = "--display-peak",
                        .value = "NITS",
                        .help = "In place of the peak that the display states",
                        .target = &display_peak_,
                        .range = {{colour::sdr_peak, colour::pq_peak}}},
                       {.names = "--hlg-as-pq",
                        .help = "In mode hdr, adapt HLG to PQ even if the display takes HLG",
                        .target = &hlg_as_pq_},
                       {.names = "--payload",
                        .value = "HEX",
                        .help = "A T.35 message, as extract writes it",
                        .target = &payload_},
                       {.names = "--mastering-peak",
                        .value = "NITS",
                        .help = "The stream's, for the packets",
                        .target = &mastering_peak_,
                        .range = {{colour::sdr_peak, colour::pq_peak}}},
                       {.names = "--graphics-level",
                        .value = "NITS",
                        .help = "That of menus and subtitles, for the packets",
                        .target = &graphics_level_,
                        .range = {{0, colour::pq_peak}}}},
        .examples = {
            {"Ask the connected display", "hdrcast link /sys/class/drm/card0-HDMI-A-1/edid"},
            {"See what becomes of HLG", "hdrcast link --source hlg tv.edid"}}};
  }

  Exit run(const CommonOptions& options) override {
    metadata::StaticMetadata statics;
    if (mastering_peak_)
      statics.mastering = metadata::MasteringDisplay::bt2020(*mastering_peak_, 0);
    const metadata::MessagePtr message = read_payload(statics);
    LinkView view{.source = source_of(message),
                  .reading = link::load_display(edid_ == "-" ? "/dev/stdin" : edid_)};
    view.decision = choose_mode(
        view.reading.display, view.source,
        {value_named(mode_, modes, link::name_of), value_named(gamut_, gamuts, link::name_of),
         display_peak_.value_or(0), !hlg_as_pq_});
    if (message || view.decision.mode != link::Mode::receiver) {
      view.packets = write_packets(
          signalling_for(view.decision, message, statics, graphics_level_.value_or(0)),
          view.reading.display);
    }
    for (const std::string& fault : view.reading.faults) warn(edid_ + ": " + fault);
    if (view.decision.refusal) warn(*view.decision.refusal);
    if (!message && !options.json) view.packets.reset();
    print(options.json ? to_json(view) : to_text(view));
    return view.reading.usable ? Exit::success : Exit::input;
  }

 private:
  [[nodiscard]] metadata::MessagePtr read_payload(const metadata::StaticMetadata& statics) const {
    if (payload_.empty()) return nullptr;
    auto message = metadata::read_message(link::read_hex_dump(payload_).bytes, statics.mastering);
    if (!message || message->kind.version > 1 || message->effect() == metadata::Effect::cancels) {
      throw UsageError(
          "--payload takes the hex digits of a message that applies to a picture, from its T.35 "
          "country code on");
    }
    return message;
  }

  [[nodiscard]] link::Feed source_of(const metadata::MessagePtr& message) const {
    const std::string usual = name_of(message ? message->kind.format : Format::hdr_vivid);
    const std::string name = source_.empty() ? usual : source_;
    if (message && name != usual) throw UsageError("--payload is " + usual + " and not " + name);

    link::Feed source{.format = metadata::format_named(name)};
    const auto transfer = [](const std::string& text) {
      return value_named(text, plain, link::transfer_name);
    };
    const std::array named{source.format ? Transfer{} : transfer(name)};
    const auto allowed = source.format ? definition_of(*source.format).transfers : named;
    source.transfer = transfer_.empty() ? allowed.front() : transfer(transfer_);
    if (std::ranges::count(allowed, source.transfer) == 0) {
      throw UsageError(name + " does not go with --transfer " + transfer_);
    }
    if (name == "sdr") source.gamut = link::Gamut::bt709;
    if (const auto* data = message ? message->find<vivid::Metadata>() : nullptr) {
      source.system_start_code = data->system_start_code;
    }
    return source;
  }

  std::string edid_;
  std::string source_;
  std::string transfer_;
  std::string mode_ = "auto";
  std::string gamut_ = "auto";
  std::optional<double> display_peak_;
  bool hlg_as_pq_ = false;
  std::string payload_;
  std::optional<double> mastering_peak_;
  std::optional<double> graphics_level_;
};

}  // namespace

std::unique_ptr<Command> make_link() { return std::make_unique<Link>(); }

}  // namespace hdrcast::cli
