#include "cli/io/remux/stints.h"

#include "cli/io/streams/ts_samples.h"
#include "cli/io/tracks.h"

namespace hdrcast::io::remux {
namespace {

class Historian {
 public:
  explicit Historian(const Input& input) : input_(input), programme_(input.programme()) {}

  void read(const ts::PlacedPacket& slot) {
    if (directory_.read(slot.packet)) follow_tables(slot.offset);
    if (!slot.packet.starts_unit() || !slot.packet.has_payload()) return;
    const auto [first, last] = current_.equal_range(slot.packet.pid());
    for (auto entry = first; entry != last; ++entry) {
      Stint& stint = stints_[entry->second];
      if (!stint.first_data) stint.first_data = slot.offset;
      ++stint.pes_packets;
      stint.is_scrambled = stint.is_scrambled || slot.packet.scrambled();
    }
    if (first == last && !directory_.is_complete()) early_.insert(slot.packet.pid());
  }

  ServiceHistory finish() && {
    std::erase_if(stints_, [](const Stint& stint) { return !stint.first_data; });
    ServiceHistory history;
    const auto has_data = [&](const ts::Listing& video) {
      return std::ranges::any_of(stints_, [&](auto& one) { return one.stream.pid == video.pid; });
    };
    if (std::cmp_less(input_.track, videos_.size())) {
      programme_ = videos_[input_.track].programme;
    }
    for (std::int64_t track = 0; track < std::ssize(videos_); ++track) {
      const ts::Listing& video = videos_[track];
      if (video.programme != programme_ || !has_data(video)) continue;
      history.videos.emplace_back(
          track == input_.track ? input_ : with_track(input_, track, input_.programme()),
          video.pid);
    }
    if (history.videos.empty()) history.videos.emplace_back(input_, ts::no_pid);
    const bool is_one_feed = !was_multiplex_ && input_.programmes.empty();
    auto next_place =
        std::max<std::int64_t>(1, std::ranges::count(videos_, programme_, &ts::Listing::programme));
    for (const auto& [place, video] : video_places_) {
      const bool is_ours = is_one_feed || video.programme == programme_;
      if (place.first < next_place || !is_ours || !has_data(video)) continue;
      history.videos.emplace_back(with_track(input_, place.first, video.programme), video.pid);
      next_place = place.first + 1;
    }

    // A feed of one programme may go on under a new number.
    const auto is_ours = [&](const Stint& stint) { return stint.stream.programme == programme_; };
    history.has_others = was_multiplex_ && !std::ranges::all_of(stints_, is_ours);
    if (was_multiplex_ || !input_.programmes.empty()) std::erase_if(stints_, std::not_fn(is_ours));
    history.stints = std::move(stints_);
    return history;
  }

 private:
  void follow_tables(std::uint64_t offset) {
    const std::vector<ts::ProgrammeListing> programmes = directory_.programmes();
    was_multiplex_ = was_multiplex_ || programmes.size() > 1;
    auto before = std::exchange(current_, {});
    for (const ts::ProgrammeListing& programme : programmes) {
      std::int64_t place = 0;
      for (ts::Listing stream : programme.streams) {
        stream.programme = programme.number;
        if (stream.is_video()) video_places_.try_emplace({place++, programme.number}, stream);
        follow(stream, offset, before);
      }
    }
    for (const auto& [pid, index] : before) stints_[index].end = offset;
    if (was_complete_ && std::cmp_less(input_.track, videos_.size())) return;
    videos_ = directory_.streams(input_.programme());
    std::erase_if(videos_, std::not_fn(&ts::Listing::is_video));
    was_complete_ = directory_.is_complete();
  }

  using Places = std::multimap<ts::Pid, std::size_t>;

  void follow(const ts::Listing& stream, std::uint64_t offset, Places& before) {
    const auto [first, last] = before.equal_range(stream.pid);
    const auto same = std::find_if(first, last, [&](const auto& entry) {
      const ts::Listing& known = stints_[entry.second].stream;
      return known.programme == stream.programme && known.type == stream.type &&
             describe(known) == describe(stream);
    });
    if (same != last) {
      current_.insert(before.extract(same));
      return;
    }
    // What comes before the first tables belongs to the streams that they list.
    const bool is_first = listed_.insert(stream.pid).second && !was_complete_;
    current_.emplace(stream.pid, stints_.size());
    stints_.push_back({.stream = stream, .begin = is_first ? 0 : offset});
    if (is_first && early_.contains(stream.pid)) stints_.back().first_data = 0;
  }

  const Input& input_;
  std::optional<std::uint16_t> programme_;
  ts::Directory directory_;
  std::vector<Stint> stints_;
  Places current_;
  std::set<ts::Pid> listed_;
  std::set<ts::Pid> early_;          // With data before their tables.
  std::vector<ts::Listing> videos_;  // As Input::track counts them.
  // By place within the service, and then by service. A video track may join at any time.
  std::map<std::pair<std::int64_t, std::uint16_t>, ts::Listing> video_places_;
  bool was_complete_ = false;
  bool was_multiplex_ = false;
};

}  // namespace

ServiceHistory history_of(const Input& input) {
  Historian historian(input);
  PacketReader packets(input.file());
  while (const auto slot = packets.next()) historian.read(*slot);
  return std::move(historian).finish();
}

}  // namespace hdrcast::io::remux
