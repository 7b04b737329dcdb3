// bytes -> Scanner -> a UnitCutter for each service, and the Watchdog
#include "cli/io/streams/multiplex.h"

#include <fmt/core.h>

#include "cli/console.h"
#include "cli/io/streams/live.h"
#include "cli/io/streams/rate_meter.h"
#include "cli/io/streams/service_name.h"
#include "cli/io/streams/ts_samples.h"
#include "cli/io/tracks.h"
#include "containers/ts/watchdog.h"

namespace hdrcast::io {
namespace {

using State = Service::State;
using Kind = ts::Lapse::Kind;

// Those that have left are remembered, and count.
constexpr std::size_t most_services = 256;

// One service, and the way from its packets to its samples.
class Follower {
 public:
  Follower(std::size_t index, Service first, const ServiceOutlets& outlets)
      : index_(index), outlets_(&outlets), service_(std::move(first)) {
    outlets.service(index, service_);
  }

  [[nodiscard]] const Service& service() const { return service_; }
  [[nodiscard]] bool has_samples() const { return has_samples_; }
  ts::UnitCutter& cutter() { return cutter_; }

  void follow(const ts::ProgrammeListing& programme, std::int64_t track, const ts::Listing* video,
              std::size_t videos) {
    Service next{programme.number, service_name(programme.name), track, service_.state,
                 service_.reason};
    track_.video_tracks = static_cast<std::int64_t>(videos);
    if (video) {
      next.state = State::watched;
      next.reason.clear();
      cutter_.follow(*video);
    } else if (!has_samples_) {
      const auto other = std::ranges::find_if(programme.streams, ts::carries_pictures);
      const bool has_other = other != programme.streams.end();
      next.state = has_other ? State::unread : State::no_video;
      next.reason = has_other ? "its " + describe(*other) + " cannot be read" : "it has no video";
    }
    change(next);
    if (!video && has_samples_) leave("the PMT no longer lists its video");
  }

  void leave(const std::string& how) {
    if (service_.state == State::left) return;
    cutter_.flush();
    tell({.kind = Kind::departure, .text = service_.title() + " has left: " + how});
    change(State::left, how);
  }

  void read(const ts::PlacedPacket& slot) {
    cutter_.read(slot);
    const std::optional<ts::Listing>& video = cutter_.video();
    if (video && cutter_.is_scrambled() && !has_samples_ && service_.state == State::watched) {
      change(State::unread, "its " + describe(*video) + " is scrambled");
    }
  }

  void tell(const ts::Lapse& lapse) {
    if (service_.state == State::left) return;
    const std::optional<ts::Listing>& video = cutter_.video();
    if (lapse.kind == Kind::video && video && lapse.pid == video->pid) cutter_.flush();
    outlets_->lapse(index_, lapse);
  }

  void change(State state, const std::string& reason) {
    change({service_.id, service_.name, service_.track, state, reason});
  }

  void end() { outlets_->end(index_, track_, {}); }

 private:
  void change(const Service& next) {
    if (std::exchange(service_, next) != next) outlets_->service(index_, service_);
  }

  void take(ts::UnitCutter::Unit& unit) {
    has_samples_ = true;
    if (service_.state == State::unread) change(State::watched, {});
    fill_sample(unit, sample_);
    meter_.add(track_, sample_);
    track_.frame_rate = meter_.rate();
    outlets_->sample(index_, track_, sample_);
  }

  std::size_t index_;
  const ServiceOutlets* outlets_;
  Service service_;
  Track track_{.container = Container::transport_stream};
  RateMeter meter_;
  Sample sample_;
  bool has_samples_ = false;
  ts::UnitCutter cutter_{
      {.stream = [this](const auto& video) { track_ = track_of(video, track_.video_tracks); },
       .unit = [this](auto& unit) { take(unit); }}};
};

class MultiplexReader {
 public:
  MultiplexReader(const Input& input, const ServiceOutlets& outlets)
      : input_(input), outlets_(&outlets) {
    scanner_.on_table(std::bind_front(&ts::Watchdog::note_table, &watchdog_));
    for (const std::int64_t id : input.programmes) {
      if (!find(static_cast<std::uint16_t>(id), input.track)) add({id, {}, input.track});
    }
    if (followers_.empty()) add({});
  }

  void read_file() {
    files::Chunks chunks(input_.file());
    for (ByteView chunk = chunks.next(); !chunk.empty(); chunk = chunks.next()) {
      scanner_.push(chunk);
      outlets_->progress(chunks.progress());
    }
    scanner_.finish();
    flush();
    // The reader of one track refuses what has no video, with the reason.
    if (!has_samples()) open(with_track(input_, input_.track, first_named()));
    for (Follower& follower : followers_) {
      const auto& video = follower.cutter().video();
      if (follower.service().state != State::watched || follower.has_samples()) continue;
      if (!video) open(with_track(input_, follower.service().track, follower.service().id));
      if (video && !watchdog_.has_seen(video->pid)) {
        follower.change(State::unread, "the file lacks its " + describe(*video));
      }
    }
    for (Follower& follower : followers_) follower.end();
  }

  // The unit in hand at the end is cut by our leaving, unless the sender had fallen silent.
  void listen(LiveSource& source) {
    using News = LiveSource::News;
    bool warned = false;
    for (News news = News::none; news != News::end; outlets_->progress(source.progress())) {
      news = source.receive(std::bind_front(&ts::Scanner::push, &scanner_));
      if (news == News::silence) {
        scanner_.hurry();
        flush();
      }
      if (warned || has_samples() || (news != News::end && !is_hopeless())) continue;
      warned = true;
      cli::warn("No video from " + public_name(input_) + ": " +
                (source.has_received() ? why_no_video() : "nothing has arrived"));
    }
    for (Follower& follower : followers_) follower.end();
  }

 private:
  [[nodiscard]] bool has_samples() const {
    return std::ranges::any_of(followers_, &Follower::has_samples);
  }

  [[nodiscard]] std::optional<std::uint16_t> first_named() const {
    return input_.programmes.empty() ? std::nullopt : followers_.front().service().id;
  }

  bool is_hopeless() {
    return scanner_.directory().is_complete() && std::ranges::all_of(followers_, [](Follower& one) {
             return !one.cutter().video() || one.cutter().is_scrambled();
           });
  }

  std::string why_no_video() {
    for (Follower& follower : followers_) {
      const ts::UnitCutter& cutter = follower.cutter();
      if (!cutter.video()) continue;
      return "its " + describe(*cutter.video()) +
             (cutter.is_scrambled() ? " is scrambled" : " has no pictures");
    }
    return scanner_.why_no_video(input_.track, first_named());
  }

  Follower* find(std::uint16_t id, std::int64_t track) {
    const auto found = std::ranges::find_if(followers_, [&](const Follower& one) {
      return one.service().id == id && one.service().track == track;
    });
    return found == followers_.end() ? nullptr : &*found;
  }

  Follower& add(Service service) {
    return followers_.emplace_back(followers_.size(), std::move(service), *outlets_);
  }

  // Null if it is not wanted, or one too many.
  Follower* follower_for(std::uint16_t id, std::int64_t track, const ts::Listing* video) {
    if (Follower* known = find(id, track)) return known;
    Follower& first = followers_.front();
    const bool is_named = std::ranges::count(input_.programmes, id) > 0;
    if (!input_.programmes.empty() && !(is_named && input_.is_unchosen)) return nullptr;
    if (!first.service().id) {
      return input_.is_unchosen || (video && is_chosen_track(*video)) ? &first : nullptr;
    }
    // A feed of one programme goes on under its new number.
    const bool is_free = followers_.size() == 1 && first.service().state == State::left;
    if (is_free && !was_multiplex_ && !is_named) return &first;
    if (!input_.is_unchosen) return nullptr;
    if (followers_.size() < most_services) return &add({id, {}, track});
    first.cutter().note_fault(
        fmt::format("there have been more than the limit of {} services, and the rest are not read",
                    most_services),
        scanner_.offset());
    return nullptr;
  }

  [[nodiscard]] bool is_chosen_track(const ts::Listing& video) const {
    std::int64_t track = 0;
    for (const ts::Listing& stream : scanner_.streams()) {
      if (stream.is_video() && track++ == input_.track) return stream.pid == video.pid;
    }
    return false;
  }

  void follow_tables() {
    const std::vector<ts::ProgrammeListing> programmes = scanner_.directory().programmes();
    watchdog_.follow(programmes);
    was_multiplex_ = was_multiplex_ || programmes.size() > 1;
    routes_.clear();
    std::set<const Follower*> listed;
    for (const ts::ProgrammeListing& programme : programmes) {
      if (!programme.has_pmt) continue;
      std::vector<const ts::Listing*> videos;
      for (const ts::Listing& stream : programme.streams) {
        if (stream.is_video()) videos.push_back(&stream);
      }
      if (videos.empty()) videos.push_back(nullptr);
      for (std::int64_t track = 0; track < std::ssize(videos); ++track) {
        const ts::Listing* video = videos[track];
        Follower* follower = follower_for(programme.number, track, video);
        if (!follower) continue;
        listed.insert(follower);
        follower->follow(programme, track, video, scanner_.video_count());
        if (!video) continue;
        routes_.emplace(video->pid, follower);
        if (video->pcr_pid != video->pid) routes_.emplace(video->pcr_pid, follower);
      }
    }
    dismiss_all_but(listed, programmes);
    if (const auto excess = scanner_.directory().excess();
        excess != std::exchange(excess_, excess)) {
      if (excess) followers_.front().cutter().note_fault(*excess, scanner_.offset());
    }
  }

  void dismiss_all_but(const std::set<const Follower*>& listed,
                       const std::vector<ts::ProgrammeListing>& programmes) {
    for (Follower& follower : followers_) {
      if (listed.contains(&follower) || !has_been_listed_.contains(&follower)) continue;
      const auto own =
          std::ranges::find(programmes, follower.service().id, &ts::ProgrammeListing::number);
      follower.leave(own == programmes.end() ? "the PAT no longer lists it"
                                             : "the PMT no longer lists its video");
    }
    has_been_listed_.insert(listed.begin(), listed.end());
  }

  void read(const ts::PlacedPacket& slot) {
    const auto [first, last] = routes_.equal_range(slot.packet.pid());
    for (auto route = first; route != last; ++route) route->second->read(slot);
    watchdog_.read(slot);
  }

  void note_loss(std::string_view what) {
    for (Follower& follower : followers_) follower.cutter().note_loss(what, scanner_.offset());
  }

  void tell(const ts::Lapse& lapse) {
    const bool is_narrowed = !input_.is_unchosen || !input_.programmes.empty();
    const bool is_anothers =
        !lapse.programme && lapse.pid != ts::pat_pid && lapse.kind != Kind::names;
    if (is_narrowed && is_anothers) return;
    for (Follower& follower : followers_) {
      if (!lapse.programme || lapse.programme == follower.service().id) follower.tell(lapse);
    }
  }

  void flush() {
    for (Follower& follower : followers_) follower.cutter().flush();
  }

  Input input_;
  const ServiceOutlets* outlets_;
  std::deque<Follower> followers_;
  std::set<const Follower*> has_been_listed_;
  std::multimap<ts::Pid, Follower*> routes_;
  bool was_multiplex_ = false;
  std::optional<std::string> excess_;
  ts::Watchdog watchdog_{input_.is_live(), [this](const ts::Lapse& lapse) { tell(lapse); }};
  ts::Scanner scanner_{
      {.tables = [this] { follow_tables(); },
       .packet = [this](const ts::PlacedPacket& slot) { read(slot); },
       .loss = [this](std::string_view what) { note_loss(what); },
       // On air, a feed with no tables must show itself at once.
       .has_enough = [this] { return input_.is_live() || scanner_.video_count() > 0; }}};
};

}  // namespace

void read_multiplex(const Input& input, LiveSource* live, const ServiceOutlets& outlets) {
  MultiplexReader reader(input, outlets);
  if (live) {
    reader.listen(*live);
  } else {
    reader.read_file();
  }
}

}  // namespace hdrcast::io
