// What comes over a cable: a display's description, HDMI and GPMI packets, and SDI's ancillary
// data. The first byte of an input says which.
#include <zlib.h>

#include <algorithm>

#include "cli/link/view.h"
#include "common/gst_ptr.h"
#include "common/vanc.h"
#include "containers/sdi/line.h"
#include "containers/sdi/packets.h"
#include "containers/sdi/receiver.h"
#include "core/link/bytes.h"
#include "core/link/sender.h"
#include "fuzz/payloads.h"
#include "fuzz/target.h"

namespace hdrcast::fuzz {
namespace {

using colour::Transfer;
using link::PacketType;

enum class Cable : std::uint8_t { description, link_packets, sdi_packets, sd_line, hd_line, count };

// Left alone, checksums would stop nearly every mutation at the door.
bool mends_checksums(unsigned job) { return job > 0; }

void require_readable(const link::Signalling& signalling, const link::Display& display) {
  link::Packets packets;
  if (accepted<syntax::Error>([&] { packets = write_packets(signalling, display); })) {
    require(accepted<syntax::Error>([&] { read_packets(packets); }), "our packets can be read");
  }
}

bool read_description(Bytes bytes, unsigned job) {
  constexpr std::size_t block = 128;
  if (mends_checksums(job) && !bytes.empty() && bytes[0] == 0) {
    for (std::size_t end = block; end <= bytes.size(); end += block) {
      bytes[end - 1] -= link::byte_sum(ByteView(bytes).subspan(end - block, block));
    }
  }
  static const std::vector<Bytes> payloads = sample_payloads();
  const metadata::MessagePtr message = message_in(payloads[job]);
  metadata::PictureMetadata picture;
  picture.add(message);
  const bool is_sdr = message->kind.format == metadata::Format::sl_hdr1;

  const link::DisplayReading reading = link::read_display(bytes);
  adapt::Adapter adapter;
  const link::Transmission sent =
      link::transmit(adapter, picture, {is_sdr ? Transfer::sdr : Transfer::pq}, {}, {},
                     reading.display, {{static_cast<link::Mode>(bytes.size() % 5)}});
  require(!sent.decision.adapts || (sent.decision.display_peak >= colour::sdr_peak &&
                                    sent.decision.display_peak <= colour::pq_peak &&
                                    sent.decision.display_black < sent.decision.display_peak),
          "pictures are adapted to a possible display");
  require(accepted<syntax::Error>([&] { read_packets(sent.packets); }), "our packets can be read");
  const cli::LinkView view{sent.source, reading, sent.decision, sent.packets};
  job % 2 == 0 ? to_text(view) : to_json(view);
  return reading.usable;
}

void mend_checksum(link::Packet& packet) {
  auto& [type, bytes] = packet;
  if (bytes.size() < 4 || type == PacketType::vivid_emds || type > PacketType::gpmi_dynamic) return;
  if (type < PacketType::gpmi_static) {
    bytes[3] -= link::byte_sum(bytes);
    return;
  }
  const std::size_t size = bytes.size() - 4;
  const uLong crc = crc32_z(0, bytes.data(), size);
  for (std::size_t at = 0; at < 4; ++at) bytes[size + at] = crc >> (24 - 8 * at);
}

// One for each way of sending.
std::array<link::Display, 3> displays() {
  const link::VividBlock vivid{.peak = 700, .monitor_mode = true, .receiver_mode = true};
  return {{{.vivid = vivid},
           {.vendors = {{metadata::Format::hdr10plus, {1}}}, .vivid = vivid},
           {.interface = link::Interface::gpmi, .vivid = vivid}}};
}

// Each packet follows a byte for its type and one for its size.
bool read_link_packets(ByteView rest, unsigned job) {
  constexpr int types = static_cast<int>(PacketType::extended_st2094_40) + 1;
  link::Packets packets;
  while (!rest.empty()) {
    const auto type = static_cast<PacketType>(take_byte(rest) % types);
    const ByteView bytes = take(rest, take_byte(rest));
    packets.push_back({type, {bytes.begin(), bytes.end()}});
    if (mends_checksums(job)) mend_checksum(packets.back());
  }
  link::Signalling signalling;
  if (!accepted<syntax::Error>([&] { signalling = read_packets(packets); })) return false;
  require((signalling.message != nullptr) == (signalling.mode == link::Mode::receiver),
          "there is a message in mode receiver, and only then");
  require_readable(signalling, displays()[job % 3]);
  return true;
}

// Each packet follows a byte for its size. An empty one ends a picture.
bool read_sdi_packets(ByteView rest) {
  sdi::Receiver receiver;
  std::vector<std::string> faults;
  while (!rest.empty()) {
    std::vector<Bytes> packets;
    for (ByteView bytes; !(bytes = take(rest, take_byte(rest))).empty();) {
      packets.emplace_back(bytes.begin(), bytes.end());
    }
    receiver.read(packets, std::chrono::milliseconds(400), faults);
    const std::vector<sdi::Frame> frames = sdi::unpack(packets, faults);
    require(sdi::unpack(sdi::pack(frames), faults) == frames, "SDI packets keep their frames");
  }
  return faults.empty();
}

class VancLine {
 public:
  // The line starts with these bytes of v210, and the rest is blank.
  VancLine(Cable cable, ByteView start) {
    // Buffers need no plugins.
    g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE);
    gst_init(nullptr, nullptr);
    GstVideoInfo info;
    gst_video_info_set_format(&info, GST_VIDEO_FORMAT_v210, cable == Cable::sd_line ? 96 : 1280, 1);
    buffer_ = common::own(gst_buffer_new_allocate(nullptr, info.size, nullptr));
    gst_buffer_memset(buffer_.get(), 0, 0, info.size);
    rows_ = std::make_unique<common::VancRows>(buffer_.get(), info, GST_MAP_READWRITE);
    rows_->blank(1);
    std::ranges::copy(take(start, rows_->row(0).size()), rows_->row(0).begin());
  }
  const common::VancRows* operator->() const { return rows_.get(); }

 private:
  common::Ptr<GstBuffer> buffer_;
  std::unique_ptr<common::VancRows> rows_;
};

std::vector<Bytes> static_sdi_packets() {
  return sdi::pack(std::array{sdi::frame_of(metadata::MasteringDisplay::bt2020(1000, 0)),
                              sdi::frame_of(metadata::ContentLightLevel{1000, 400})});
}

bool read_sdi_line(Cable cable, ByteView v210) {
  const VancLine line(cable, v210);
  std::vector<std::string> faults;
  const bool had_packets = !line->read(1, faults).empty();
  std::vector<Bytes> packets = static_sdi_packets();
  packets.resize(line->write(1, packets));
  require(line->read(1, faults) == packets, "a line has just the packets that were written");
  return had_packets;
}

bool run_links(ByteView input, unsigned job) {
  const auto cable = static_cast<Cable>(take_byte(input) % static_cast<int>(Cable::count));
  if (cable == Cable::description) return read_description({input.begin(), input.end()}, job);
  if (cable == Cable::link_packets) return read_link_packets(input, job);
  return cable == Cable::sdi_packets ? read_sdi_packets(input) : read_sdi_line(cable, input);
}

Bytes seed_for(Cable cable) { return {static_cast<std::uint8_t>(cable)}; }

void add_link_seed(std::vector<Bytes>& all, const link::Signalling& signalling,
                   const link::Display& display) {
  Bytes seed = seed_for(Cable::link_packets);
  for (const auto& [type, bytes] : write_packets(signalling, display)) {
    if (bytes.size() > 0xFF) return;
    append(seed, Bytes{static_cast<std::uint8_t>(type), static_cast<std::uint8_t>(bytes.size())});
    append(seed, bytes);
  }
  if (std::ranges::count(all, seed) == 0) all.push_back(seed);
}

// seeds.py adds the descriptions, which we never write.
std::vector<Bytes> link_seeds() {
  std::vector<Bytes> all;
  const metadata::StaticMetadata statics{metadata::MasteringDisplay::bt2020(1000, 0.005)};
  for (const Bytes& payload : sample_payloads()) {
    const metadata::MessagePtr message = message_in(payload);
    if (message->effect() == metadata::Effect::cancels) continue;
    if (message->kind.format == metadata::Format::dolby_vision) continue;  // No link has it.
    for (const link::Display& display : displays()) {
      for (const link::Mode mode : {link::Mode::receiver, link::Mode::monitor}) {
        accepted<syntax::Error>(
            [&] { add_link_seed(all, {mode, Transfer::pq, message, statics, 203}, display); });
      }
    }
    std::vector<Bytes> packets = static_sdi_packets();
    if (!accepted<syntax::Error>(
            [&] { packets.push_back(sdi::pack(std::array{sdi::frame_of(message)}).front()); })) {
      continue;
    }
    Bytes& seed = all.emplace_back(seed_for(Cable::sdi_packets));
    for (const Bytes& packet : packets) {
      seed.push_back(packet.size());
      append(seed, packet);
    }
  }
  for (const Cable cable : {Cable::sd_line, Cable::hd_line}) {
    const VancLine line(cable, {});
    require(line->write(1, std::vector(2, static_sdi_packets().front())) == 2, "packets fit");
    append(all.emplace_back(seed_for(cable)), line->row(0).first(256));
  }
  return all;
}

}  // namespace

const Target links_target{"links", run_links, link_seeds};

}  // namespace hdrcast::fuzz
