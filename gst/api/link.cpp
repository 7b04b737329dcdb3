#include "api/descriptions.h"
#include "api/plan_cache.h"
#include "core/link/sender.h"

namespace hdrcast::api {
namespace {

using colour::Transfer;
using link::Gamut;

// The C enums have the core's order.
static_assert(HDRCAST_MODE_SDR == static_cast<int>(link::Mode::sdr));
static_assert(HDRCAST_PACKET_EXTENDED_ST2094_40 ==
              static_cast<int>(link::PacketType::extended_st2094_40));

constexpr std::size_t most_link_packets = 16;

Gamut gamut_from(int primaries) {
  if (primaries == 0) return Gamut::automatic;
  if (primaries == 1) return Gamut::bt709;
  if (primaries == 6) return Gamut::bt601;
  if (primaries == 9) return Gamut::bt2020;
  throw Failure(HDRCAST_BAD_ARGUMENT, "settings.sdr_primaries must be 0, 1, 6 or 9");
}

int code_of(Transfer transfer, int sdr_code) {
  if (transfer == Transfer::sdr) return sdr_code;
  return transfer == Transfer::hlg ? metadata::ColourCodes::hlg : metadata::ColourCodes::pq;
}

HdrcastSignal link_signal(const link::Decision& decision, const HdrcastLinkSettings& settings) {
  // H.273 has one number for each of these gamuts and its matrix.
  int code = decision.gamut == Gamut::bt601 ? 6 : 1;
  int sdr_code = code;
  if (decision.gamut == Gamut::bt2020) {
    code = 9;
    sdr_code = 14;
  }
  return {code, code_of(decision.transfer, sdr_code), settings.rgb ? 0 : code,
          settings.full_range != 0, settings.depth == 0 ? 10 : settings.depth};
}

link::Settings link_settings_from(const HdrcastLinkSettings& given, adapt::Preference order) {
  require_range(given.mode, HDRCAST_MODE_AUTO, HDRCAST_MODE_SDR, "settings.mode");
  signal_from(link_signal({}, given), "settings");
  const auto levels = levels_from({.peak = given.peak,
                                   .reference_white = given.reference_white,
                                   .graphics_level = given.graphics_level},
                                  "settings");
  return {{static_cast<link::Mode>(given.mode), gamut_from(given.sdr_primaries), given.peak,
           given.converts_hlg == 0},
          levels.reference_white,
          levels.graphics_level,
          order};
}

link::Packets packets_from(const HdrcastPacket* packets, std::size_t count) {
  require_range(count, 0, most_link_packets, "count");
  if (count > 0) given(packets, "packets");
  link::Packets result;
  for (const HdrcastPacket& packet : std::span(packets, count)) {
    require_range(packet.type, 0, HDRCAST_PACKET_EXTENDED_ST2094_40, "a packet's type");
    require_range(packet.size, 0, metadata::max_payload_size, "a packet's size");
    const ByteView bytes = given_bytes(packet.data, packet.size, "a packet's data");
    result.push_back({static_cast<link::PacketType>(packet.type), {bytes.begin(), bytes.end()}});
  }
  return result;
}

}  // namespace
}  // namespace hdrcast::api

namespace api = hdrcast::api;
namespace links = hdrcast::link;

struct HdrcastTransmission : api::Pinned {
  HdrcastTransmission(links::Transmission made, HdrcastPlan its_plan, const HdrcastSignal& signal)
      : sent(std::move(made)),
        plan(std::move(its_plan)),
        reason(api::joined(sent.decision.reasons, " ")),
        decision{static_cast<HdrcastMode>(sent.decision.mode),
                 signal,
                 api::statics_for_c(sent.statics),
                 sent.decision.adapts,
                 sent.decision.display_peak,
                 reason.c_str(),
                 sent.decision.refusal ? sent.decision.refusal->c_str() : nullptr} {
    for (const auto& [type, bytes] : sent.packets) {
      packets.push_back({static_cast<HdrcastPacketType>(type), bytes.data(), bytes.size()});
    }
  }

  links::Transmission sent;
  HdrcastPlan plan;
  std::string reason;
  HdrcastDecision decision;
  std::vector<HdrcastPacket> packets;
};

struct HdrcastLink {
  void configure(const HdrcastLinkSettings* given) {
    const HdrcastLinkSettings wanted = given ? *given : HdrcastLinkSettings{};
    settings = api::link_settings_from(wanted, settings.preference);
    coding = wanted;
  }

  HdrcastTransmission next(const HdrcastPicture& picture) {
    const hdrcast::adapt::PictureSize size = api::size_from(picture);
    const hdrcast::colour::Signal input = api::signal_from(picture.signal, "picture.signal");
    links::Transmission now = transmit(adapter, api::metadata_from(picture), input, size,
                                       api::elapsed_from(picture), display, settings);
    const HdrcastSignal signal = api::link_signal(now.decision, coding);
    HdrcastPlan plan = cache.plan_for(
        adapter, {now.input, api::signal_from(signal, "settings"), now.target, size});
    return {std::move(now), std::move(plan), signal};
  }

  links::Display display;
  links::Settings settings;
  HdrcastLinkSettings coding{};
  hdrcast::adapt::Adapter adapter;
  api::PlanCache cache;
};

HdrcastStatus hdrcast_link_new(const HdrcastEdid* edid, const HdrcastLinkSettings* settings,
                               HdrcastLink** link) {
  return api::hand_out(link, "link", [&] {
    HdrcastLink made{api::given(edid, "edid").display};
    made.configure(settings);
    return made;
  });
}

void hdrcast_link_free(HdrcastLink* link) { api::take_back(link); }

HdrcastStatus hdrcast_link_set_edid(HdrcastLink* link, const HdrcastEdid* edid) {
  return api::guarded([&] { api::given(link, "link").display = api::given(edid, "edid").display; });
}

HdrcastStatus hdrcast_link_set_settings(HdrcastLink* link, const HdrcastLinkSettings* settings) {
  return api::guarded([&] { api::given(link, "link").configure(settings); });
}

HdrcastStatus hdrcast_link_set_preference(HdrcastLink* link, const char* formats) {
  return api::guarded([&] {
    api::given(link, "link").settings.preference =
        hdrcast::adapt::parse_preference(&api::given(formats, "formats"));
  });
}

HdrcastStatus hdrcast_link_next(HdrcastLink* link, const HdrcastPicture* picture,
                                HdrcastTransmission** transmission) {
  return api::hand_out(transmission, "transmission", [&] {
    return api::given(link, "link").next(api::given(picture, "picture"));
  });
}

void hdrcast_link_reset(HdrcastLink* link) {
  if (link) link->adapter.forget();
}

void hdrcast_transmission_free(HdrcastTransmission* transmission) { api::take_back(transmission); }

const HdrcastDecision* hdrcast_transmission_get_decision(const HdrcastTransmission* transmission) {
  return transmission ? &transmission->decision : nullptr;
}

const HdrcastPlan* hdrcast_transmission_get_plan(const HdrcastTransmission* transmission) {
  return transmission ? &transmission->plan : nullptr;
}

const HdrcastPacket* hdrcast_transmission_get_packets(const HdrcastTransmission* transmission,
                                                      size_t* count) {
  if (count) *count = transmission ? transmission->packets.size() : 0;
  return transmission ? transmission->packets.data() : nullptr;
}

HdrcastStatus hdrcast_packets_read(const HdrcastPacket* packets, size_t count,
                                   HdrcastSignalling* signalling, HdrcastMessage** message) {
  return api::guarded([&] {
    api::given(message, "message") = nullptr;
    api::given(signalling, "signalling");
    const links::Signalling read = links::read_packets(api::packets_from(packets, count));
    if (read.message) *message = new HdrcastMessage(read.message, read.statics.mastering);
    *signalling = {static_cast<HdrcastMode>(read.mode), api::code_of(read.transfer, 1),
                   api::statics_for_c(read.statics), read.graphics_level};
  });
}
