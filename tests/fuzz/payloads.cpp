#include "fuzz/payloads.h"

#include "fuzz/target.h"
#include "support/dolby_vision.h"
#include "support/messages.h"

namespace hdrcast::fuzz {

std::vector<Bytes> sample_payloads() {
  using namespace metadata;
  using namespace st2094_10;
  const std::vector<Block> blocks{ContentRange{7, 3079, 1229}, TrimPass{2081, 1900, 2100, 2200},
                                  ContentRangeOffsets{},       FilteredLevel{1200, 300},
                                  UnknownBlock{254, {1, 2}},   ActiveArea{2, 4, 0, 1}};
  std::vector<Bytes> payloads{
      test::slhdr_persistent(115),
      test::slhdr_cancel(),
      vivid::write(test::vivid_statistics()),
      vivid::write(test::vivid_with_curve()),
      test::hdr10plus_payload(1000),
      test::st2094_10_payload(7),
      write(test::dolby_profile_5()),
      write(Data{.blocks = blocks}),
      write(Data{.itu_t_t35_provider_code = dolby_wrapper, .blocks = blocks})};

  slhdr::Info with_gamut = test::slhdr_info();
  with_gamut.target_picture = {.primaries = slhdr::target_bt709};
  with_gamut.gamut_mapping_mode = slhdr::gamut_explicit;
  with_gamut.gamut_mapping_params = slhdr::preset_2;
  payloads.push_back(slhdr::write(with_gamut));

  test::Random random(1);
  for (int round = 0; round < 6; ++round) {
    slhdr::Info info = test::random_slhdr(random);
    info.sl_hdr_mode_value_minus1 = std::max(0, round - 3);
    payloads.push_back(slhdr::write(info));
    payloads.push_back(vivid::write(test::random_vivid(random)));
    hdr10plus::Metadata windows = test::random_hdr10plus(random);
    // The grids have up to 625 values each, and would take most of the mutations.
    windows.targeted_system_display_actual_peak_luminance.reset();
    windows.mastering_display_actual_peak_luminance.reset();
    if (round == 0) windows.mastering_display_actual_peak_luminance = {{1, 2}, {3, 4}};
    payloads.push_back(hdr10plus::write(windows));
  }
  return payloads;
}

metadata::MessagePtr message_in(ByteView payload,
                                const std::optional<metadata::MasteringDisplay>& mastering) {
  metadata::MessagePtr message;
  accepted<syntax::Error>([&] { message = metadata::read_message(payload, mastering); });
  return message;
}

}  // namespace hdrcast::fuzz
