#include "bench/messages.h"

#include <map>

#include "support/dolby_vision.h"
#include "support/st2094.h"

namespace hdrcast::bench {
namespace {

Bytes slhdr_message(int frame) { return slhdr::write(test::slhdr_info(100 + frame % 32)); }

Bytes slhdr_with_k(int frame) {
  auto info = test::slhdr_info(100 + frame % 32);
  info.k_coefficient_value = {33, 58, 203};
  return slhdr::write(info);
}

Bytes slhdr_from_bt709(int frame) {
  auto info = test::slhdr_info(150 + frame % 32, 400);
  info.target_picture = {.primaries = slhdr::target_bt709};
  info.matrix_coefficient_value = {915, 464, 392, 987};
  return slhdr::write(info);
}

Bytes slhdr_gamut_mapped(int frame) {
  auto info = slhdr::read(slhdr_from_bt709(frame));
  info.src_mdcv.value().primaries = metadata::bt2020_primaries;
  info.gamut_mapping_mode = 3;
  return slhdr::write(info);
}

Bytes vivid_message(int frame) {
  auto metadata = test::vivid_with_curve();
  metadata.average_maxrgb_pq += frame % 32;
  return vivid::write(metadata);
}

// With a trim for SDR in which no value is neutral, which costs the most.
Bytes st2094_10_message(int frame) {
  namespace coded = st2094_10;
  coded::Data data;
  data.blocks = {coded::ContentRange{7, 3079, 1500 + frame % 32},
                 coded::TrimPass{2081, 2100, 2030, 1900, 2100, 2200}};
  return write(data);
}

Bytes hdr10plus_message(int frame) {
  const hdr10plus::ToneCurve curve{200, 500, {300, 500, 650, 760, 840, 900, 945, 975, 1000}};
  return write(test::hdr10plus_scene(1000 + frame % 32, 400, curve));
}

Bytes dolby_vision_message(int frame) { return write(test::dolby_profile_5(1500 + frame % 32)); }

}  // namespace

MessageMaker message_maker(const std::string& name) {
  const std::map<std::string, MessageMaker> makers{
      {"sl-hdr1", slhdr_message},          {"sl-hdr1-k", slhdr_with_k},
      {"sl-hdr1-bt709", slhdr_from_bt709}, {"sl-hdr1-annex-d", slhdr_gamut_mapped},
      {"hdr-vivid", vivid_message},        {"st2094-10", st2094_10_message},
      {"hdr10plus", hdr10plus_message},    {"dolby-vision-5", dolby_vision_message}};
  const auto found = makers.find(name);
  if (found == makers.end()) throw std::runtime_error("there is no message called " + name);
  return found->second;
}

}  // namespace hdrcast::bench
