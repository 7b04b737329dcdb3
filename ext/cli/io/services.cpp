#include "cli/io/services.h"

#include <fmt/core.h>

#include "cli/errors.h"
#include "cli/io/streams/multiplex.h"
#include "cli/io/tracks.h"

namespace hdrcast::io {
namespace {

void read_track(const Input& input, Reader& reader, std::size_t index,
                const ServiceOutlets& outlets, const std::function<void(double)>& progress) {
  std::string dead_end;
  for (Sample sample;;) {
    try {
      if (!reader.next(sample)) break;
    } catch (const cli::InputError& error) {
      dead_end = error.what();
      break;
    }
    outlets.sample(index, reader.track(), sample);
    progress(reader.progress());
  }
  outlets.end(index, reader.track(), dead_end.empty() ? input.early_end() : dead_end);
}

}  // namespace

std::string Service::title() const {
  if (!id) return fmt::format("video track {}", track);
  return fmt::format("service {}{}{}", *id, name.empty() ? "" : " (" + name + ')',
                     track == 0 ? "" : fmt::format(", video track {}", track));
}

void read_services(const Input& input, LiveSource* live, const ServiceOutlets& outlets) {
  require_choice_to_fit(input);
  if (container_of(input) == Container::transport_stream) {
    read_multiplex(input, live, outlets);
    return;
  }
  const std::int64_t count = input.is_unchosen ? count_video_tracks(input) : 1;
  for (std::size_t index = 0; std::cmp_less(index, count); ++index) {
    Service service{.track = input.track + static_cast<std::int64_t>(index)};
    std::unique_ptr<Reader> reader;
    try {
      reader = open(with_track(input, service.track));
    } catch (const cli::InputError& error) {
      if (count == 1) throw;
      service.state = Service::State::unread;
      service.reason = error.what();
    }
    outlets.service(index, service);
    if (!reader) {
      outlets.end(index, {.container = container_of(input)}, {});
      continue;
    }
    read_track(input, *reader, index, outlets, [&](double done) {
      outlets.progress((static_cast<double>(index) + done) / static_cast<double>(count));
    });
  }
}

}  // namespace hdrcast::io
