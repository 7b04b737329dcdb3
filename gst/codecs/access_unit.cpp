#include "codecs/access_unit.h"

#include <numeric>

namespace hdrcast::codecs {
namespace {

// A country code and a provider code.
constexpr std::size_t shortest_t35_payload = 3;

std::string describe_cut(const metadata::SeiMessage& message) {
  const auto kind = message.kind();
  const std::string name =
      kind ? name_of(kind->format) : "SEI type " + std::to_string(static_cast<int>(message.type));
  return name + ": payloadSize reaches " + std::to_string(message.missing) +
         " bytes past the end of the NAL unit";
}

}  // namespace

std::optional<FrameRate> FrameRate::of(std::uint64_t ticks_per_second,
                                       std::uint64_t ticks_per_picture) {
  if (ticks_per_second == 0 || ticks_per_picture == 0 ||
      ticks_per_second / ticks_per_picture > 1000 || ticks_per_picture / ticks_per_second > 3600) {
    return std::nullopt;
  }
  const std::uint64_t common = std::gcd(ticks_per_second, ticks_per_picture);
  const std::uint64_t numerator = ticks_per_second / common;
  const std::uint64_t denominator = ticks_per_picture / common;
  if (!std::in_range<int>(numerator) || !std::in_range<int>(denominator)) return std::nullopt;
  return FrameRate{static_cast<int>(numerator), static_cast<int>(denominator)};
}

void AccessUnit::add_damage(std::string_view part, std::size_t offset, std::string_view complaint) {
  constexpr std::size_t most_faults = 8;
  damaged = true;
  if (faults.size() >= most_faults) return;
  faults.push_back(std::string(part) + ": " + std::string(complaint) + ", at offset " +
                   std::to_string(offset) + " of the access unit");
}

void add_framing_faults(const AccessUnit& unit, std::vector<std::string>& faults) {
  faults.insert(faults.end(), unit.faults.begin(), unit.faults.end());
  if (unit.damaged && unit.faults.empty()) {
    faults.emplace_back("a NAL unit's length reaches past the access unit");
  }
  if (unit.sei.size() > metadata::max_sei_messages) {
    faults.push_back("the picture has more than " + std::to_string(metadata::max_sei_messages) +
                     " SEI messages, and the rest are not read");
  }
  for (const metadata::SeiMessage& message : unit.sei) {
    if (message.missing > 0) {
      faults.push_back(describe_cut(message));
    } else if (message.type == metadata::SeiType::registered_user_data &&
               message.payload.size() < shortest_t35_payload) {
      faults.emplace_back("T.35 message: terminal_provider_code lies past the end of the message");
    }
  }
}

}  // namespace hdrcast::codecs
