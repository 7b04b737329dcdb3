#include "cli/manifest/hls.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/errors.h"
#include "cli/manifest/address.h"
#include "cli/manifest/audio.h"
#include "cli/manifest/playlist.h"

namespace hdrcast::manifest {
namespace {

struct Variant {
  Tag tag;
  Line first;
  Line last;  // The address, or for an I-frame variant the tag again.
  std::string address;

  [[nodiscard]] CodecList codecs() const { return split_codecs(tag.get("CODECS").value_or("")); }
  // What a variant and its cuvv twin have in common.
  [[nodiscard]] std::string key() const {
    return fmt::format("{}\n{}\n{}", first.offset == last.offset, tag.get("AUDIO").value_or(""),
                       address);
  }
};

std::vector<Variant> variants_of(const Document& master) {
  const std::vector<Line> lines = lines_of(master);
  std::vector<Variant> variants;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (line->text.starts_with("#EXT-X-I-FRAME-STREAM-INF:")) {
      const Tag tag(master, *line);
      const auto address = tag.get("URI");
      if (!address) master.fail(line->offset, "EXT-X-I-FRAME-STREAM-INF has no URI");
      variants.push_back({tag, *line, *line, *address});
    } else if (line->text.starts_with("#EXT-X-STREAM-INF:")) {
      const auto address = std::find_if(line + 1, lines.end(), [](const Line& next) {
        return next.is_address() || next.text.find("STREAM-INF:") != std::string::npos;
      });
      if (address == lines.end() || !address->is_address()) {
        master.fail(line->offset, "no address follows EXT-X-STREAM-INF");
      }
      variants.push_back({Tag(master, *line), *line, *address, std::string(address->text)});
    }
  }
  return variants;
}

MediaPlaylist playlist_at(const Document& master, const std::string& address) {
  const Place place = resolve(master.path(), address);
  if (!place) return {.why_none = "it is not a local file, and nothing is fetched"};
  std::error_code unreadable;
  if (!exists(*place, unreadable)) return {.why_none = "there is no file " + place->string()};
  return read_media_playlist(Document(*place));
}

Outcome probe(const std::string& name, const MediaPlaylist& playlist, Prober& prober) {
  if (playlist.segments.empty()) return {name, std::nullopt, playlist.why_none};
  return prober.probe(name, playlist.segments);
}

// Finds the sound of variants that state no CODECS. It reads each playlist and each group once.
class AudioFinder {
 public:
  explicit AudioFinder(const Document& master) : master_(&master) {}

  // In its own segments, and in its group's renditions.
  CodecList of(const Variant& variant) {
    if (variant.first.offset == variant.last.offset) return {};
    CodecList codecs = in_playlist(variant.address);
    for (const auto& codec : in_group(variant.tag.get("AUDIO"))) add_once(codecs, codec);
    return codecs;
  }

 private:
  using Group = std::optional<std::string>;

  const CodecList& in_playlist(const std::string& address) {
    const auto [known, is_new] = playlists_.try_emplace(address);
    if (is_new) known->second = audio_codecs(playlist_at(*master_, address).segments);
    return known->second;
  }

  const CodecList& in_group(const Group& group) {
    if (groups_.empty()) list_renditions();
    const auto [known, is_new] = groups_.try_emplace(group);
    if (!is_new) return known->second;
    for (const std::string& address : renditions_[group]) {
      for (const auto& codec : in_playlist(address)) add_once(known->second, codec);
    }
    return known->second;
  }

  void list_renditions() {
    for (const Line& line : lines_of(*master_)) {
      if (!line.text.starts_with("#EXT-X-MEDIA:")) continue;
      const Tag rendition(*master_, line);
      const auto address = rendition.get("URI");
      if (address && rendition.get("TYPE") == "AUDIO")
        renditions_[rendition.get("GROUP-ID")].push_back(*address);
    }
  }

  const Document* master_;
  std::map<Group, std::vector<std::string>> renditions_;
  std::map<Group, CodecList> groups_;
  std::map<std::string, CodecList> playlists_;
};

// Entries for other formats stay, and so do the brands that a packager has added to ours. They go
// on the variant that names the real codec.
CodecList supplemental_codecs(CodecList stated, const CodecList& codecs, const Video& video) {
  if (video.supplemental) {
    CodecList missing = has_cuvv(codecs) ? CodecList{} : *video.supplemental;
    std::erase_if(stated, [&](const std::string& codec) {
      const auto is_met = [&](const std::string& ours) { return codec.starts_with(ours); };
      return has_dolby_vision({codec}) && std::erase_if(missing, is_met) == 0;
    });
    stated.insert(stated.end(), missing.begin(), missing.end());
  }
  // HDR10+ is announced by its brand of the MP4 format.
  const bool has_it = video.content.formats[index_of(metadata::Format::hdr10plus)];
  if (!video.has_pictures || (has_it && !video.is_mp4)) return stated;
  return with_brand(stated, "cdm4", has_it && !has_cuvv(codecs) ? video.codecs : CodecList());
}

std::string described(Tag tag, const CodecList& codecs, const Video& video) {
  if (codecs != split_codecs(tag.get("CODECS").value_or(""))) {
    tag.set("CODECS", '"' + join_codecs(codecs) + '"');
  }
  constexpr const char* supplemental = "SUPPLEMENTAL-CODECS";
  const CodecList stated = split_codecs(tag.get(supplemental).value_or(""));
  if (const CodecList right = supplemental_codecs(stated, codecs, video); right.empty()) {
    tag.erase(supplemental);
  } else if (right != stated) {
    tag.set(supplemental, '"' + join_codecs(right) + '"');
  }
  // Video that states no transfer function is no reason to overrule the packager.
  if (video.content.colour.transfer != metadata::ColourCodes::unspecified ||
      !tag.get("VIDEO-RANGE")) {
    tag.set("VIDEO-RANGE", video.range());
  }
  return tag.text();
}

CodecList cuvv_codecs(const CodecList& codecs, const Video& video) {
  return with_video(codecs, {cuvv_string(video.vivid_versions())});
}

Splice replacing(const Line& line, std::string text) {
  return {line.offset, line.text.size(), std::move(text)};
}

// It follows the original, so a player that starts with the first variant starts as it did.
Splice added_twin(const Document& master, const Variant& variant, const std::string& tag) {
  std::string text = std::string(master.newline()) + tag;
  if (variant.last.is_address()) text.append(master.newline()).append(variant.address);
  return {variant.last.offset + variant.last.text.size(), 0, text};
}

void mend_twin(const Variant& twin, const Video& video, std::vector<Splice>& splices) {
  if (video.vivid_versions() != 0) {
    splices.push_back(
        replacing(twin.first, described(twin.tag, cuvv_codecs(twin.codecs(), video), video)));
    return;
  }
  if (!video.has_pictures) return;  // Without pictures, nothing shows the packager to be wrong.
  splices.push_back({twin.first.offset, twin.first.end - twin.first.offset, {}});
  if (twin.last.is_address())
    splices.push_back({twin.last.offset, twin.last.end - twin.last.offset, {}});
}

}  // namespace

Update update_master(const Document& master, Prober& prober) {
  const std::vector<Variant> variants = variants_of(master);
  if (variants.empty()) master.fail(0, "the playlist has neither variants nor segments");
  std::multimap<std::string, const Variant*> twins;
  for (const Variant& variant : variants) {
    if (has_cuvv(variant.codecs())) twins.emplace(variant.key(), &variant);
  }
  if (variants.size() - twins.size() > max_variants) {
    master.fail(0,
                fmt::format("the playlist has more than the limit of {} variants", max_variants));
  }

  Update update;
  std::vector<Splice> splices;
  std::map<std::string, std::optional<Video>> videos;
  std::map<std::string, bool> has_twin;
  AudioFinder audio(master);
  for (const Variant& variant : variants) {
    if (has_cuvv(variant.codecs())) continue;
    if (has_dolby_vision(variant.codecs())) {
      update.outcomes.push_back({variant.address, std::nullopt, dolby_vision_is_kept});
      continue;
    }
    const auto [known, is_new] = videos.try_emplace(variant.address);
    if (is_new) {
      update.outcomes.push_back(
          probe(variant.address, playlist_at(master, variant.address), prober));
      known->second = update.outcomes.back().video;
    }
    const std::optional<Video>& probed = known->second;
    if (!probed) continue;
    const Video& video = *probed;
    const CodecList stated = variant.tag.get("CODECS") ? variant.codecs() : audio.of(variant);
    const CodecList codecs = with_video(stated, video.codecs);
    splices.push_back(replacing(variant.first, described(variant.tag, codecs, video)));

    for (auto [twin, end] = twins.equal_range(variant.key()); twin != end;
         twin = twins.erase(twin)) {
      mend_twin(*twin->second, video, splices);
      has_twin[variant.key()] = true;
    }
    if (video.vivid_versions() != 0 && !has_twin[variant.key()]) {
      splices.push_back(
          added_twin(master, variant, described(variant.tag, cuvv_codecs(codecs, video), video)));
    }
  }
  update.text = spliced(master.text(), std::move(splices));
  return update;
}

Update MasterMaker::make(std::span<const Document> playlists, Prober& prober) {
  Update update{.text = "#EXTM3U\n"};
  for (const Document& document : playlists) {
    const MediaPlaylist playlist = read_media_playlist(document);
    const std::string address = address_of(document.path(), master_);
    const Outcome& outcome = update.outcomes.emplace_back(probe(address, playlist, prober));
    if (!outcome.video) {
      throw cli::InputError(document.path().string() + " gives no variant: " + outcome.why_not);
    }
    const Video& video = *outcome.video;
    History& history = history_[document.path()];
    history.peak_rate = std::max(history.peak_rate, playlist.peak_rate);
    if (!history.audio) {
      history.audio = playlist.i_frames_only ? CodecList{} : audio_codecs(playlist.segments);
    }

    std::string tag =
        fmt::format("#EXT-X-{}STREAM-INF:BANDWIDTH={:.0f}",
                    playlist.i_frames_only ? "I-FRAME-" : "", std::ceil(history.peak_rate));
    if (playlist.ended)
      tag += fmt::format(",AVERAGE-BANDWIDTH={:.0f}", std::ceil(playlist.mean_rate));
    if (video.width > 0) tag += fmt::format(",RESOLUTION={}x{}", video.width, video.height);
    if (const auto rate = video.frame_rate; rate && !playlist.i_frames_only) {
      tag += fmt::format(",FRAME-RATE={:.3f}", 1.0 * rate->numerator / rate->denominator);
    }
    const std::string ending = playlist.i_frames_only ? ",URI=\"" + address + '"' : '\n' + address;
    const auto add_variant = [&](const CodecList& codecs) {
      const std::string more = join_codecs(supplemental_codecs({}, codecs, video));
      update.text += fmt::format("{},CODECS=\"{}\"{},VIDEO-RANGE={}{}\n", tag, join_codecs(codecs),
                                 more.empty() ? "" : ",SUPPLEMENTAL-CODECS=\"" + more + '"',
                                 video.range(), ending);
    };
    add_variant(with_video(*history.audio, video.codecs));
    if (video.vivid_versions() != 0) add_variant(cuvv_codecs(*history.audio, video));
  }
  return update;
}

}  // namespace hdrcast::manifest
