#include "cli/survey/pass.h"

#include "cli/errors.h"

namespace hdrcast::survey {

bool Pass::add(const io::Track& track, const io::Sample& sample) {
  const std::size_t known_faults = follower_.loose_faults().size();
  const io::PictureFollower::Seen seen = follower_.add(track, sample);
  losses_.decode(track, sample, seen);
  const bool faulty = !sample.faults.empty() || follower_.loose_faults().size() > known_faults;
  const bool is_lost = faulty && !seen.shows_picture;
  if (damage_) damage_->lost += is_lost;
  outages_.decode(samples_++, sample, is_lost);
  return give_pictures();
}

std::vector<std::string> Pass::finish(const std::string& dead_end) {
  follower_.finish();
  losses_.end();
  if (!give_pictures()) return {};
  record(outages_.finish());
  std::vector<std::string> faults = follower_.loose_faults();
  if (!dead_end.empty()) faults.push_back(dead_end);
  return faults;
}

bool Pass::give_pictures() {
  while (auto picture = follower_.take()) {
    if (const auto after = losses_.show(*picture)) outages_.note_loss_before(*after);
    record(outages_.show(*picture));
    if (!take_(*picture)) return false;
  }
  return true;
}

void Pass::record(const std::vector<Outage>& outages) {
  if (!damage_) return;
  for (const Outage& outage : outages) damage_->add(outage);
}

std::vector<std::string> read_pictures(io::Reader& reader, const Pass::Take& take) {
  Pass pass(take);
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
