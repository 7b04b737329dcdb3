#include "cli/io/tracks.h"

#include <fmt/core.h>

#include <bitset>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/streams/live.h"
#include "containers/ts/scanner.h"

namespace hdrcast::io {
namespace {

// It reads the whole file, since a service may join at any time.
class MultiplexListing {
 public:
  explicit MultiplexListing(const Input& input) : input_(input) {
    files::Chunks chunks(input.file());
    for (ByteView chunk = chunks.next(); !chunk.empty(); chunk = chunks.next()) {
      scanner_.push(chunk);
    }
    scanner_.finish();
  }

  [[nodiscard]] std::vector<Input> tracks() const {
    for (const std::int64_t id : input_.programmes) {
      const auto programme = static_cast<std::uint16_t>(id);
      // Its reader refuses it, with the reason.
      if (!with_video_.contains(programme)) return {with_track(input_, 0, programme)};
    }
    // One video at a time is one track, whatever its PIDs and programme numbers.
    if (most_at_once_ < 2 && input_.programmes.empty()) return {};
    std::vector<Input> list;
    for (const auto& [place, pids] : pids_) {
      Input track = with_track(input_, place.second, place.first);
      if (std::ranges::any_of(pids, [&](ts::Pid pid) { return is_clear_[pid]; })) {
        list.push_back(std::move(track));
      } else if (pids_.size() > 1) {
        cli::warn(title_of(track) + " is scrambled or has no pictures, and stays as it is");
      }
    }
    return list;
  }

 private:
  void follow_tables() {
    most_at_once_ = std::max(most_at_once_, scanner_.video_count());
    std::set<ts::Pid> taken;  // Services may share their video.
    for (const ts::ProgrammeListing& programme : scanner_.directory().programmes()) {
      const auto& chosen = input_.programmes;
      if (!chosen.empty() && std::ranges::count(chosen, programme.number) == 0) continue;
      std::int64_t track = 0;
      for (const ts::Listing& stream : programme.streams) {
        if (!stream.is_video()) continue;
        with_video_.insert(programme.number);
        if (taken.insert(stream.pid).second) pids_[{programme.number, track}].insert(stream.pid);
        ++track;
      }
    }
  }

  void read(const ts::PlacedPacket& slot) {
    if (slot.packet.starts_unit() && !slot.packet.scrambled()) is_clear_.set(slot.packet.pid());
  }

  Input input_;
  ts::Scanner scanner_{{.tables = [this] { follow_tables(); },
                        .packet = [this](const ts::PlacedPacket& slot) { read(slot); }}};
  std::map<std::pair<std::uint16_t, std::int64_t>, std::set<ts::Pid>> pids_;
  std::set<std::uint16_t> with_video_;
  std::bitset<ts::no_pid + 1> is_clear_;
  std::size_t most_at_once_ = 0;
};

// A cover picture may come first, or a service that was not recorded.
std::int64_t first_readable(const Input& input) {
  constexpr std::int64_t most_tried = 16;
  std::exception_ptr first_error;
  std::string reason;
  for (std::int64_t track = 0; track < most_tried; ++track) {
    try {
      open(with_track(input, track));
      return track;
    } catch (const cli::InputError& error) {
      if (!first_error) first_error = std::current_exception();
      if (std::exchange(reason, error.what()) == error.what()) break;  // It is the file's fault.
    } catch (const cli::UsageError&) {
      if (!first_error) throw;
      break;  // There is no such track.
    }
  }
  std::rethrow_exception(first_error);
}

std::vector<Input> tracks_of_file(const Input& input) {
  std::vector<Input> list;
  for (std::int64_t index = 0, count = count_video_tracks(input); index < count; ++index) {
    try {
      open(with_track(input, index));
      list.push_back(with_track(input, index));
    } catch (const cli::InputError& error) {
      cli::warn(fmt::format("Video track {} stays as it is: {}", index, error.what()));
    }
  }
  return list;
}

}  // namespace

std::vector<Input> chosen_tracks(const Input& input) {
  require_file(input);
  require_choice_to_fit(input);
  if (!input.is_unchosen) return {input};
  if (container_of(input) != Container::transport_stream) return tracks_of_file(input);
  const std::vector<Input> list = MultiplexListing(input).tracks();
  return list.empty() ? std::vector{with_readable_track(input)} : list;
}

std::string title_of(const Input& track) {
  const auto programme = track.programme();
  if (!programme) return fmt::format("Video track {} of {}", track.track, track.location);
  if (track.track == 0) return fmt::format("Service {} of {}", *programme, track.location);
  return fmt::format("Video track {} of service {} of {}", track.track, *programme, track.location);
}

std::int64_t count_video_tracks(const Input& input) {
  return open(with_track(input, first_readable(input)))->track().video_tracks;
}

Input with_readable_track(Input input) {
  if (!input.is_unchosen || input.is_live() || !input.programmes.empty()) return input;
  if (container_of(input) == Container::elementary) return input;
  input.track = first_readable(input);
  return input;
}

Input with_track(Input input, std::int64_t track, std::optional<std::uint16_t> programme) {
  input.track = track;
  input.is_unchosen = false;
  input.programmes.clear();
  if (programme) input.programmes.push_back(*programme);
  return input;
}

}  // namespace hdrcast::io
