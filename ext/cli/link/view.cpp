#include "cli/link/view.h"

#include "cli/survey/json.h"
#include "cli/survey/words.h"
#include "core/link/packets.h"

namespace hdrcast::cli {
namespace {

using survey::append;
using survey::format_names;
using survey::Json;
using survey::nits_text;
using survey::or_null;
using survey::title_of;

Json display_json(const link::Display& display) {
  const auto block = [](const auto& part, const auto& fields) {
    return part ? fields(*part) : Json();
  };
  Json dynamic = Json::array();
  for (const auto& [type, version, formats] : display.dynamic_hdr) {
    dynamic.push_back({{"type", type}, {"version", version}, {"formats", format_names(formats)}});
  }
  Json json{{"interface", display.interface == link::Interface::gpmi ? "gpmi" : "hdmi"},
            {"name", display.name},
            {"receives", format_names(display.received_formats())},
            {"colorimetry",
             {{"bt2020_constant_luminance", display.colorimetry.bt2020_constant_luminance},
              {"bt2020_ycc", display.colorimetry.bt2020_ycc},
              {"bt2020_rgb", display.colorimetry.bt2020_rgb}}},
            {"static_hdr", block(display.static_hdr,
                                 [](const link::StaticBlock& b) {
                                   return Json{{"sdr_gamma", b.sdr_gamma},
                                               {"hdr_gamma", b.hdr_gamma},
                                               {"pq", b.pq},
                                               {"hlg", b.hlg},
                                               {"type_1", b.type_1},
                                               {"peak", or_null(b.peak)},
                                               {"frame_average", or_null(b.frame_average)},
                                               {"black", or_null(b.black)}};
                                 })},
            {"dynamic_hdr", dynamic}};
  for (const metadata::Format format : metadata::all_formats) {
    if (link::vendor_link_of(format)) json[name_of(format)] = nullptr;
  }
  for (const auto& [format, b] : display.vendors) {
    json[name_of(format)] = {{"application_version", b.application_version},
                             {"peak", or_null(b.peak)}};
  }
  json["hdr_vivid"] = block(display.vivid, [](const link::VividBlock& b) {
    return Json{{"system_start_code", b.system_start_code},
                {"version_code", b.version_code},
                {"peak", b.peak},
                {"black", b.black},
                {"monitor_mode", b.monitor_mode},
                {"receiver_mode", b.receiver_mode}};
  });
  return json;
}

std::string signal_text(colour::Transfer transfer, link::Gamut gamut) {
  return std::string(title_of(transfer)) + ", BT." + std::string(name_of(gamut)).substr(2);
}

std::string view_row(std::string label, const std::string& text) {
  label.resize(12, ' ');
  return survey::wrapped(label, text.empty() ? "none" : text);
}

std::string display_text(const link::Display& display) {
  const link::StaticBlock statics = display.static_hdr.value_or(link::StaticBlock{});
  std::string signals = "SDR";
  if (statics.pq) append(signals, "PQ");
  if (statics.hlg) append(signals, "HLG");
  if (display.has_bt2020()) append(signals, "BT.2020");
  if (statics.peak) append(signals, "peak " + nits_text(*statics.peak));
  if (statics.black) append(signals, "black " + nits_text(*statics.black));
  std::string received;
  for (const metadata::Format format : metadata::all_formats) {
    if (display.received_formats()[index_of(format)]) append(received, title_of(format));
  }
  std::string name = display.name;
  append(name, display.interface == link::Interface::gpmi ? "GPMI" : "HDMI");
  std::string text =
      view_row("Display", name) + view_row("Signals", signals) + view_row("Metadata", received);
  if (display.vivid && display.vivid->monitor_mode) {
    text += view_row("Monitor", "peak " + nits_text(display.vivid->peak) + ", black " +
                                    nits_text(display.vivid->black));
  }
  return text;
}

std::string reason_of(const link::Decision& decision) {
  std::string text;
  for (const std::string& reason : decision.reasons) append(text, reason, " ");
  return text;
}

}  // namespace

std::string to_text(const LinkView& view) {
  const link::Decision& decision = view.decision;
  std::string source = view.source.format ? title_of(*view.source.format) : "";
  append(source, title_of(view.source.transfer));
  std::string text = view.reading.usable ? display_text(view.reading.display)
                                         : view_row("Display", "unknown, so taken as BT.709 SDR");
  text += "\n" + view_row("Source", source) + view_row("Mode", name_of(decision.mode)) +
          view_row("Picture", signal_text(decision.transfer, decision.gamut)) +
          view_row("Why", reason_of(decision));
  if (view.packets && !view.packets->empty()) {
    text += '\n';
    for (const auto& [type, bytes] : *view.packets) {
      text += std::string(name_of(type)) + "  " + to_hex(bytes) + '\n';
    }
  }
  return text;
}

std::string to_json(const LinkView& view) {
  const link::Decision& decision = view.decision;
  const auto level = [&](double nits) {
    return decision.mode == link::Mode::receiver ? Json() : Json(nits);
  };
  Json packets = view.packets ? Json::array() : Json();
  for (const auto& [type, bytes] : view.packets.value_or(link::Packets{})) {
    packets.push_back({{"type", name_of(type)}, {"bytes", to_hex(bytes)}});
  }
  return survey::dumped(
      {{"mode", name_of(decision.mode)},
       {"display_peak", level(decision.display_peak)},
       {"display_black", level(decision.display_black)},
       {"transfer", link::transfer_name(decision.transfer)},
       {"gamut", name_of(decision.gamut)},
       {"adapts", decision.adapts},
       {"reason", reason_of(decision)},
       {"refusal", or_null(decision.refusal)},
       {"packets", packets},
       {"display", view.reading.usable ? display_json(view.reading.display) : Json()},
       {"faults", view.reading.faults}});
}

}  // namespace hdrcast::cli
