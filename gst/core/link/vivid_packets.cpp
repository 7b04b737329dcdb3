#include "core/link/vivid_packets.h"

#include <algorithm>
#include <cmath>

#include "core/formats/vivid/graphics.h"
#include "core/formats/vivid/syntax.h"
#include "core/link/bytes.h"
#include "core/link/infoframes.h"

namespace hdrcast::link {
namespace {

namespace coded = vivid;
using colour::Transfer;

constexpr int link_version_code = 1;

// system_start_code, then version_code and monitor_mode_enable. The picture is always PQ.
constexpr std::uint8_t monitor_mode_enable = 0x08;
constexpr std::array<std::uint8_t, 2> monitor_fields{1,
                                                     link_version_code << 4 | monitor_mode_enable};

// The fields that table 15 has from PB10 on, and tables 18 and 19 from DB3 on.
struct VividFields {
  static constexpr std::size_t hdmi_size = 53;  // It lacks the last field.

  coded::Metadata statistics;
  int version_code = link_version_code;
  int target = 0;
  bool hlg = false;
  bool has_base = false;
  coded::BaseCurve base;
  bool has_splines = false;
  int spline_num = 0;  // The count less 1, as in the stream.
  std::array<coded::Spline, 2> splines;
  int gain_count = 0;
  std::array<int, 8> gains{};
  int graphics_code = 0;
  int mastering_peak = 0;   // cd/m²
  int mastering_black = 0;  // 0.0001 cd/m²

  void walk(syntax::Walker& w) {
    // Most fields lie at the low end of one or two bytes.
    const auto aligned = [&](std::string_view name, int& value, int bits) {
      w.padding("reserved", -bits & 7);
      w.u(name, value, bits);
    };
    w.u("system_start_code", statistics.system_start_code, 8, syntax::usable(1, 7));
    w.u("version_code", version_code, 4);
    w.u("minimum_maxrgb_pq", statistics.minimum_maxrgb_pq, 12);
    aligned("average_maxrgb_pq", statistics.average_maxrgb_pq, 12);
    aligned("variance_maxrgb_pq", statistics.variance_maxrgb_pq, 12);
    aligned("maximum_maxrgb_pq", statistics.maximum_maxrgb_pq, 12);
    aligned("targeted_system_display_maximum_luminance_pq", target, 12);
    w.flag("transfer_character", hlg);
    w.flag("base_enable_flag", has_base);
    w.u("base_param_m_p", base.m_p, 14);
    aligned("base_param_m_m", base.m_m, 6);
    aligned("base_param_m_a", base.m_a, 10);
    aligned("base_param_m_b", base.m_b, 10);
    aligned("base_param_m_n", base.m_n, 6);
    w.padding("reserved", 2);
    w.u("base_param_K1", base.k1, 2);
    w.u("base_param_K2", base.k2, 2);
    w.u("base_param_K3", base.k3, 2);
    aligned("base_param_Delta_enable_mode", base.delta_mode, 3);
    aligned("base_param_enable_Delta", base.delta, 7);
    w.padding("reserved", 3);
    w.u("3Spline_enable_num", spline_num, 2);
    w.flag("3Spline_enable_flag", has_splines);
    w.each(splines, [&](coded::Spline& spline) {
      if (&spline != splines.data()) w.padding("reserved", 6);
      w.u("3Spline_TH_enable_mode", spline.mode, 2);
      w.u("3Spline_TH_enable_MB", spline.mb, 8);
      aligned("3Spline_TH_enable", spline.th, 12);
      aligned("3Spline_TH_enable_Delta1", spline.delta1, 10);
      aligned("3Spline_TH_enable_Delta2", spline.delta2, 10);
      w.u("3Spline_enable_Strength", spline.strength, 8);
    });
    aligned("color_saturation_enable_num", gain_count, 3);
    w.u_each("color_saturation_enable_gain", gains, 8);
    w.u("graphic_source_display_value_pq", graphics_code, 8);
    w.padding("reserved", 8);
    w.u("max_display_mastering_luminance", mastering_peak, 16);
    w.u("min_display_mastering_luminance", mastering_black, 16);
  }
};

const coded::ParameterSet* set_to_send(const coded::Metadata& metadata, const Display& display) {
  const double stated = display.vivid ? display.vivid->peak : 0;
  const double fallback =
      display.static_hdr.value_or(StaticBlock{}).peak.value_or(assumed_display_peak);
  return vivid::set_for(metadata, {.peak = stated > 0 ? stated : fallback});
}

VividFields vivid_fields_of(const Signalling& signalling, const Display& display) {
  const auto& metadata = signalling.message->get<coded::Metadata>();
  VividFields fields{.statistics = metadata,
                     .hlg = signalling.transfer == Transfer::hlg,
                     .graphics_code = vivid::graphics_code(signalling.graphics_level)};
  if (const coded::ParameterSet* set = set_to_send(metadata, display)) {
    fields.target = set->targeted_system_display_maximum_luminance_pq;
    fields.has_base = set->base.has_value();
    fields.base = set->base.value_or(coded::BaseCurve{});
    if (fields.base.k3 > 3) fields.base.k3 = 1;  // A reserved code, which counts as 1.
    fields.has_splines = !set->splines.empty();
    fields.spline_num = set->splines.size() > 1 ? 1 : 0;
    std::ranges::copy(set->splines, fields.splines.begin());
  }
  if (const auto& gains = metadata.color_saturation_gain) {
    fields.gain_count = gains->size();
    std::ranges::copy(*gains, fields.gains.begin());
  }
  if (const auto& mastering = signalling.statics.mastering) {
    fields.mastering_peak = std::lround(std::min(mastering->peak_nits(), 65535.0));
    fields.mastering_black = std::min(mastering->min_display_mastering_luminance, 0xFFFFU);
  }
  return fields;
}

// 11.3.4.2.5 to 11.3.4.2.7 give the flags and the count that are not sent.
coded::Metadata vivid_metadata_of(const VividFields& fields) {
  coded::Metadata metadata = fields.statistics;
  if (fields.has_base) {
    const int count = fields.has_splines ? std::min(fields.spline_num + 1, 2) : 0;
    metadata.sets.push_back(
        {fields.target, fields.base, {fields.splines.begin(), fields.splines.begin() + count}});
  }
  if (fields.gain_count > 0) {
    metadata.color_saturation_gain.emplace(fields.gains.begin(),
                                           fields.gains.begin() + fields.gain_count);
  }
  return metadata;
}

// How an interface cuts a run of bytes into packets.
struct Framing {
  std::vector<Bytes> headers;
  std::size_t body_size;
  Bytes lead;  // Comes before the fields.
  bool has_crc;
};

constexpr std::size_t crc_size = 4;

Framing framing_of(PacketType type) {
  if (type == PacketType::gpmi_static) return {{{0x04, 0, 0x10, 0x05}}, 32, {0, 0, 0}, true};
  if (type == PacketType::gpmi_dynamic) {
    return {{{0x04, 0, 0x11, 0x20}, {0x04, 1, 0x11, 0x1A}}, 32, {0, 0, 0}, true};
  }
  // The lead has the flags of a new data set, its tag 2, its length, and the OUI.
  return {{{0x7F, 0x80, 0}, {0x7F, 0, 1}, {0x7F, 0x40, 2}},
          28,
          {0x96, 0, 0, 0, 0x02, 0, 0x38, 0x03, 0x75, 0x04},
          false};
}

// 11.4.5, with the high byte first.
Bytes gpmi_crc(ByteView bytes) {
  constexpr std::uint32_t reflected_polynomial = 0xEDB88320;
  std::uint32_t crc = 0xFFFFFFFF;
  for (const std::uint8_t byte : bytes) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1 ? reflected_polynomial : 0);
  }
  syntax::BitWriter writer;
  writer.write(~crc, 32);
  return writer.bytes();
}

Packets framed(PacketType type, ByteView fields) {
  const Framing framing = framing_of(type);
  Bytes run(framing.headers.size() * framing.body_size);
  std::ranges::copy(fields, std::ranges::copy(framing.lead, run.begin()).out);
  Packets packets;
  for (Bytes bytes : framing.headers) {
    const ByteView body =
        ByteView(run).subspan(packets.size() * framing.body_size, framing.body_size);
    bytes.insert(bytes.end(), body.begin(), body.end());
    if (framing.has_crc) std::ranges::copy(gpmi_crc(bytes), std::back_inserter(bytes));
    packets.push_back({type, std::move(bytes)});
  }
  return packets;
}

Bytes unframed(PacketType type, std::span<const ByteView> packets) {
  const Framing framing = framing_of(type);
  if (packets.size() != framing.headers.size()) {
    throw syntax::Error("the picture has " + std::to_string(packets.size()) +
                        " of these packets and not " + std::to_string(framing.headers.size()));
  }
  Bytes run;
  for (std::size_t i = 0; i < packets.size(); ++i) {
    const std::string which = "packet " + std::to_string(i + 1);
    const Bytes& header = framing.headers[i];
    const std::size_t size = header.size() + framing.body_size;
    require_size(packets[i], size + (framing.has_crc ? crc_size : 0));
    if (const Bytes crc = gpmi_crc(packets[i].first(size));
        framing.has_crc && !std::ranges::equal(packets[i].last(crc_size), crc)) {
      throw syntax::Error(which + " has a wrong CRC: 0x" + to_hex(packets[i].last(crc_size)) +
                          ", where its bytes give 0x" + to_hex(crc));
    }
    if (!std::ranges::equal(packets[i].first(header.size()), header)) {
      throw syntax::Error(which + " has the header " + to_hex(packets[i].first(header.size())) +
                          " and not " + to_hex(header));
    }
    const ByteView body = packets[i].subspan(header.size(), framing.body_size);
    run.insert(run.end(), body.begin(), body.end());
  }
  const ByteView oui = ByteView(run).first(framing.lead.size()).last(oui_size);
  if (type == PacketType::vivid_emds && little_endian(oui) != vivid_oui) {
    throw syntax::Error("the packets have another vendor's OUI, " + to_hex(oui));
  }
  run.erase(run.begin(), run.begin() + std::ssize(framing.lead));
  return run;
}

}  // namespace

Packet write_vivid_monitor(Interface interface) {
  if (interface == Interface::gpmi) return framed(PacketType::gpmi_static, monitor_fields).front();
  return {PacketType::vivid_vsif, write_vendor_infoframe(vivid_oui, monitor_fields)};
}

void read_vivid_monitor(PacketType type, ByteView packet, Signalling& result) {
  const std::uint8_t flags = type == PacketType::gpmi_static
                                 ? unframed(type, {&packet, 1})[1]
                                 : read_vendor_infoframe(vivid_oui, packet)[1];
  if ((flags & monitor_mode_enable) == 0) return;
  result.mode = Mode::monitor;
  result.transfer = Transfer::pq;
}

Packets write_vivid_dynamic(const Signalling& signalling, const Display& display) {
  syntax::Writer writer(syntax::Strictness::lenient);
  vivid_fields_of(signalling, display).walk(writer);
  const ByteView fields = writer.bits().bytes();
  return display.interface == Interface::gpmi
             ? framed(PacketType::gpmi_dynamic, fields)
             : framed(PacketType::vivid_emds, fields.first(VividFields::hdmi_size));
}

void read_vivid_dynamic(PacketType type, std::span<const ByteView> packets, Signalling& result) {
  const Bytes run = unframed(type, packets);
  VividFields fields;
  syntax::Reader reader(run);
  fields.walk(reader);
  result.mode = Mode::receiver;
  result.transfer = fields.hlg ? Transfer::hlg : Transfer::pq;
  result.message =
      metadata::read_message(coded::write(vivid_metadata_of(fields), syntax::Strictness::lenient));
  result.graphics_level = vivid::graphics_level(fields.graphics_code);
  if (fields.mastering_peak > 0) {
    const double black = type == PacketType::gpmi_dynamic ? fields.mastering_black : 0;
    result.statics.mastering = metadata::MasteringDisplay::bt2020(
        fields.mastering_peak, black / metadata::MasteringDisplay::units_per_nit);
  }
}

}  // namespace hdrcast::link
