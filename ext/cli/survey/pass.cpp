#include "cli/survey/pass.h"

#include "cli/errors.h"

namespace hdrcast::survey {

bool Pass::add(const io::Track& track, const io::Sample& sample) {
  const std::size_t known_faults = follower_.loose_faults().size();
  const io::PictureFollower::Seen seen = follower_.add(track, sample);
  losses_.decode(track, sample, seen);
  const bool faulty = !sample.faults.empty() || follower_.loose_faults().size() > known_faults;
  if (lost_ && faulty && !seen.shows_picture) ++*lost_;
  return give_pictures();
}

std::vector<std::string> Pass::finish(const std::string& dead_end) {
  follower_.finish();
  losses_.end();
  if (!give_pictures()) return {};
  std::vector<std::string> faults = follower_.loose_faults();
  if (!dead_end.empty()) faults.push_back(dead_end);
  return faults;
}

bool Pass::give_pictures() {
  while (auto picture = follower_.take()) {
    losses_.show(*picture);
    if (!take_(*picture)) return false;
  }
  return true;
}

std::vector<std::string> read_pictures(io::Reader& reader, const Pass::Take& take,
                                       std::uint64_t* lost) {
  Pass pass(take, lost);
  for (io::Sample sample;;) {
    try {
      if (!reader.next(sample)) break;
    } catch (const cli::InputError& error) {
      return pass.finish(error.what());
    }
    if (!pass.add(reader.track(), sample)) return {};
  }
  return pass.finish({});
}

}  // namespace hdrcast::survey
