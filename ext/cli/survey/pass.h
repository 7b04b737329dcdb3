// One pass over a stream, which gets as far as the damage lets it.
#pragma once

#include <functional>

#include "cli/survey/damage.h"
#include "cli/survey/losses.h"

namespace hdrcast::survey {

class Pass {
 public:
  // Given each picture in display order, until it returns false.
  using Take = std::function<bool(const io::Picture&)>;

  // `damage` gets the lost pictures and the outages.
  explicit Pass(Take take, Damage* damage = nullptr) : take_(std::move(take)), damage_(damage) {}

  // False once `take` has had enough.
  bool add(const io::Track& track, const io::Sample& sample);
  // Returns the faults that no picture has. The last is `dead_end`, unless that is empty: why the
  // container could not be followed to its end.
  std::vector<std::string> finish(const std::string& dead_end);

 private:
  bool give_pictures();
  void record(const std::vector<Outage>& outages);

  Take take_;
  Damage* damage_;
  std::uint64_t samples_ = 0;
  io::PictureFollower follower_;
  LossFinder losses_;
  OutageFinder outages_;
};

// A whole pass over one track. Returns what Pass::finish() does.
std::vector<std::string> read_pictures(io::Reader& reader, const Pass::Take& take);

// For Input::listen_for.
inline std::optional<Duration> duration_from(std::optional<double> seconds) {
  if (!seconds) return std::nullopt;
  return std::chrono::round<Duration>(std::chrono::duration<double>(*seconds));
}

}  // namespace hdrcast::survey
