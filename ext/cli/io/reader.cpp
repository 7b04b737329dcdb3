#include <fmt/core.h>

#include <algorithm>

#include "cli/console.h"
#include "cli/io/containers.h"
#include "cli/io/streams/live.h"

namespace hdrcast::io {
namespace {

// From the strongest signature to the weakest.
constexpr std::array kinds{&matroska_kind, &mp4_kind, &transport_stream_kind, &ivf_kind,
                           &elementary_kind};

const ContainerKind& kind_of(Container container) {
  return **std::ranges::find(kinds, container, &ContainerKind::container);
}

}  // namespace

const char* name_of(Container container) { return kind_of(container).name; }
const char* key_of(Container container) { return kind_of(container).key; }

void Signalling::add_dolby_vision(codecs::Id codec, const codecs::DolbyRecord& record) {
  constexpr auto format = metadata::Format::dolby_vision;
  if (record) details.push_back("Dolby Vision " + record->text());
  if (!can_carry(codec, format)) return;
  expressible.set(index_of(format));
  formats.set(index_of(format), record && record->has_rpu);
  dolby_vision = record;
}

bool Input::is_live() const {
  return std::ranges::any_of(std::array{"udp://", "rtp://", "srt://"},
                             [&](const char* scheme) { return location.starts_with(scheme); });
}

std::optional<std::uint16_t> Input::programme() const {
  if (programmes.size() > 1) {
    throw cli::UsageError("This job takes one video, so give --program one service");
  }
  if (programmes.empty()) return std::nullopt;
  return static_cast<std::uint16_t>(programmes.front());
}

const files::InputFile& Input::file() const {
  const std::scoped_lock lock(opened->mutex);
  return opened->file ? *opened->file : opened->file.emplace(location);
}

const ContainerKind& Input::kind() const {
  if (is_live()) return transport_stream_kind;
  const std::scoped_lock lock(opened->mutex);
  if (opened->kind) return *opened->kind;
  const Bytes start = file().start();
  if (start.empty()) throw cli::InputError(location + " is empty");
  for (const ContainerKind* kind : kinds) {
    if (kind->recognises(start)) return *(opened->kind = kind);
  }
  throw cli::InputError(location + " is not an elementary stream, nor a TS, MP4 or Matroska file");
}

std::string Input::early_end() const {
  const std::scoped_lock lock(opened->mutex);
  return opened->early_end;
}

Container container_of(const Input& input) { return input.kind().container; }

void require_choice_to_fit(const Input& input) {
  if (input.programmes.empty() || container_of(input) == Container::transport_stream) return;
  throw cli::UsageError(input.location +
                        " is no transport stream, so it has no services. --track chooses a video");
}

std::unique_ptr<Reader> open(const Input& input) {
  require_choice_to_fit(input);
  auto reader = input.kind().open(input);
  tell_of_other_tracks(input, reader->track());
  return reader;
}

void note_early_end(const Input& input, const std::string& how) {
  const std::scoped_lock lock(input.opened->mutex);
  if (!input.opened->early_end.empty()) return;
  input.opened->early_end = how;
  cli::warn(fmt::format("{} stops early, and is taken as far as it goes. {}", input.location, how));
}

void tell_of_other_tracks(const Input& input, const Track& track) {
  if (track.video_tracks < 2 || !input.is_unchosen || !input.programmes.empty()) return;
  const std::scoped_lock lock(input.opened->mutex);
  if (std::exchange(input.opened->told_of_others, true)) return;
  cli::warn(fmt::format(
      "{} has {} video tracks, and only the first{} is taken. {} chooses", public_name(input),
      track.video_tracks, input.track > 0 ? " that can be read" : "",
      track.container == Container::transport_stream ? "--program or --track" : "--track"));
}

}  // namespace hdrcast::io
