#include "cli/survey/services.h"

#include "cli/survey/pass.h"

namespace hdrcast::survey {

std::deque<Surveyed> survey_services(const io::Input& input, io::LiveSource* live,
                                     const ServiceListener& listener) {
  std::deque<Surveyed> all;
  std::deque<Pass> passes;
  const io::Track* track_at_hand = nullptr;
  const auto begin = [&] {
    Surveyed& one = all.emplace_back(Surveyed{.index = all.size()});
    const auto take = [&listener, &track_at_hand, &one](const io::Picture& picture) {
      one.summary.add(picture);
      listener.picture(one, *track_at_hand, picture);
      return true;
    };
    passes.emplace_back(take, &one.summary.damage);
  };
  const auto service = [&](std::size_t index, const io::Service& now) {
    if (index == all.size()) begin();
    all[index].service = now;
    listener.service(all[index]);
  };
  const auto sample = [&](std::size_t index, const io::Track& track, const io::Sample& next) {
    track_at_hand = &track;
    passes[index].add(track, next);
  };
  const auto lapse = [&](std::size_t index, const ts::Lapse& what) {
    listener.lapse(all[index], what);
  };
  const auto end = [&](std::size_t index, const io::Track& track, const std::string& dead_end) {
    track_at_hand = &track;
    all[index].track = track;
    all[index].loose_faults = passes[index].finish(dead_end);
  };
  io::read_services(input, live, {service, sample, lapse, end, listener.progress});
  return all;
}

}  // namespace hdrcast::survey
