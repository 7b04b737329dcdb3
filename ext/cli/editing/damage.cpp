#include "cli/editing/damage.h"

#include <fmt/core.h>

#include "cli/console.h"

namespace hdrcast::editing {
namespace {

constexpr std::uint64_t most_told = 5;

}  // namespace

void DamageReport::add(const std::string& place, const std::vector<std::string>& faults) {
  for (const std::string& fault : faults) {
    if (faults_++ < most_told) cli::warn(fmt::format("{}: {}", place, fault));
  }
}

void DamageReport::add(const io::Picture& picture) {
  if (!picture.hidden) ++pictures_;
  if (picture.faults.empty()) return;
  add(fmt::format("At or before frame {} (offset {})", picture.frame, picture.offset),
      picture.faults);
}

void DamageReport::finish(const io::PictureReader& reader) {
  add("After the last picture", reader.loose_faults());
  if (faults_ == 0) return;
  std::string text =
      fmt::format("The input is damaged: {} fault{}", faults_, faults_ == 1 ? "" : "s");
  if (const std::uint64_t coded = reader.samples() - reader.hidden(); coded > pictures_) {
    text += fmt::format(
        ", and {} of its {} coded pictures cannot be shown. Frame numbers count the other {}",
        coded - pictures_, coded, pictures_);
  }
  cli::warn(text);
}

}  // namespace hdrcast::editing
