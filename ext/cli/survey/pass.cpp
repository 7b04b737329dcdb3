#include "cli/survey/pass.h"

#include "cli/errors.h"

namespace hdrcast::survey {

std::vector<std::string> read_pictures(io::Reader& reader,
                                       const std::function<bool(const io::Picture&)>& take,
                                       std::uint64_t* lost) {
  io::PictureFollower follower;
  io::Sample sample;
  std::optional<std::string> dead_end;
  for (bool more = true; more;) {
    try {
      more = reader.next(sample);
    } catch (const cli::InputError& error) {
      dead_end = error.what();
      more = false;
    }
    if (more) {
      const std::size_t known_faults = follower.loose_faults().size();
      const bool shown = follower.add(reader.track(), sample).shows_picture;
      const bool faulty = !sample.faults.empty() || follower.loose_faults().size() > known_faults;
      if (lost && faulty && !shown) ++*lost;
    } else {
      follower.finish();
    }
    while (const auto picture = follower.take()) {
      if (!take(*picture)) return {};
    }
  }
  std::vector<std::string> faults = follower.loose_faults();
  if (dead_end) faults.push_back(*dead_end);
  return faults;
}

}  // namespace hdrcast::survey
