#include "cli/manifest/dash.h"

#include <algorithm>
#include <set>

#include "cli/manifest/dash_colour.h"
#include "cli/manifest/dash_ranges.h"
#include "cli/manifest/dash_segments.h"

namespace hdrcast::manifest {
namespace {

pugi::xml_attribute inherited(Node representation, const char* name) {
  return first_attribute(std::array{representation, representation.parent()}, name);
}

CodecList codecs_of(Node representation) {
  return split_codecs(inherited(representation, "codecs").value());
}

bool may_be_video(Node representation) {
  const auto type = representation.parent().attribute("contentType");
  const std::string_view stated = (type ? type : inherited(representation, "mimeType")).value();
  return stated.empty() || stated.starts_with("video");
}

class Updater {
 public:
  Updater(const Xml& xml, Prober& prober) : xml_(&xml), prober_(&prober), finder_(xml) {}

  Update run() {
    const std::vector<Node> periods = children(xml_->root(), "Period");
    for (const Node period : periods) {
      // A period's ids are its own, and a representation keeps its id from period to period.
      ids_.clear();
      const std::vector<Node> sets = children(period, "AdaptationSet");
      std::size_t count = 0;
      for (const Node set : sets) {
        for (const Node node : children(set, "Representation")) {
          if (!has_cuvv(codecs_of(node)) && ++count > max_variants) {
            xml_->fail(node, "the Representation is past the limit of " +
                                 std::to_string(max_variants) + " for a Period");
          }
          ids_.insert(node.attribute("id").value());
        }
      }
      for (const Node set : sets) update_set(set);
    }
    return {spliced(xml_->document().text(), std::move(splices_)), std::move(outcomes_),
            std::move(warnings_)};
  }

 private:
  struct Original {
    Node node;
    std::string key;
    std::optional<Video> video;
  };

  Original examine(Node node) {
    if (!node.attribute("id")) xml_->fail(node, "a Representation has no id");
    const Addressing addressing = finder_.addressing_of(node);
    const std::string id = node.attribute("id").value();
    if (has_dolby_vision(codecs_of(node))) {
      outcomes_.push_back({id, {}, dolby_vision_is_kept});
      return {node};
    }
    outcomes_.push_back(
        addressing.is_local
            ? prober_->probe(id, addressing.segments)
            : Outcome{id, {}, "its segments are not local, and nothing is fetched"});
    Outcome& outcome = outcomes_.back();
    if (outcome.video && has_dolby_vision(outcome.video->codecs)) {
      outcome = {id, {}, dolby_vision_is_kept};
      return {node};
    }
    return {node, addressing.key, outcome.video};
  }

  void update_set(Node set) {
    std::vector<Original> originals;
    std::multimap<std::string, Node> twins;
    for (const Node node : children(set, "Representation")) {
      if (has_cuvv(codecs_of(node))) {
        twins.emplace(finder_.addressing_of(node).key, node);
      } else if (may_be_video(node)) {
        originals.push_back(examine(node));
      }
    }

    // The colour goes to the set, unless its representations differ or the set has none known.
    std::vector<std::vector<Property>> colours;
    for (const Original& original : originals) {
      if (original.video) colours.push_back(colour_properties(*original.video));
    }
    const bool agree = std::ranges::adjacent_find(colours, std::not_equal_to{}) == colours.end();
    if (!colours.empty() && (!agree || !colours.front().empty())) {
      append(splices_, changes_to(set, agree ? colours.front() : std::vector<Property>{}, {}));
    }

    std::set<std::string> twinned;
    for (const Original& original : originals) {
      if (!original.video) continue;
      const Video& video = *original.video;
      append(splices_, description_of(original.node, video.codecs, video, agree));
      for (auto [twin, end] = twins.equal_range(original.key); twin != end;
           twin = twins.erase(twin)) {
        mend_twin(twin->second, video, agree);
        twinned.insert(original.key);
      }
      if (video.vivid_versions() != 0 && !twinned.contains(original.key)) {
        splices_.push_back(xml_->insert_after(original.node, twin_of(original.node, video, agree)));
      }
    }
  }

  static void append(std::vector<Splice>& to, std::vector<Splice> more) {
    std::ranges::move(more, std::back_inserter(to));
  }

  // `last` is a further child, or empty.
  [[nodiscard]] std::vector<Splice> changes_to(Node element, std::span<const Property> colour,
                                               const std::string& last, bool adds = true) const {
    PropertyChanges changes(*xml_, element, colour);
    if (!adds) changes.additions.clear();
    std::vector<Splice> splices = std::move(changes.removals);
    if (changes.before) {
      splices.push_back(
          xml_->insert_before(element, changes.before, std::exchange(changes.additions, {})));
    }
    if (!last.empty()) changes.additions.push_back(last);
    splices.push_back(xml_->insert_before(element, {}, changes.additions));
    return splices;
  }

  std::vector<Splice> ranges_of(Node node) {
    if (!states_ranges(node)) return {};
    const std::vector<Segment> files = finder_.addressing_of(node).segments;
    if (files.size() != 1 || files.front().media.empty()) return {};
    auto splices = mended_ranges(*xml_, node, files.front());
    if (!splices) {
      warnings_.push_back(
          std::string(node.attribute("id").value()) +
          " has byte ranges that do not fit its file, and cannot be worked out from it");
    }
    return std::move(splices).value_or(std::vector<Splice>());
  }

  [[nodiscard]] std::vector<Splice> description_of(Node node, const CodecList& video_codecs,
                                                   const Video& video, bool set_has_colour,
                                                   const std::string& last_child = {}) {
    std::vector<Splice> splices = video.is_mp4 ? ranges_of(node) : std::vector<Splice>();
    if (const CodecList codecs = with_video(codecs_of(node), video_codecs);
        codecs != codecs_of(node)) {
      splices.push_back(xml_->set(node, "codecs", join_codecs(codecs)));
    }
    const std::vector<Property> colour = colour_properties(video);
    if (!colour.empty()) {
      append(splices, changes_to(node, colour, last_child, !set_has_colour));
    } else if (!last_child.empty()) {
      splices.push_back(xml_->insert_before(node, {}, std::array{last_child}));
    }
    return splices;
  }

  void mend_twin(Node twin, const Video& video, bool set_has_colour) {
    if (video.vivid_versions() == 0) {
      if (video.has_pictures) splices_.push_back(xml_->remove(twin));
    } else {
      append(splices_,
             description_of(twin, {cuvv_string(video.vivid_versions())}, video, set_has_colour));
    }
  }

  // The twin has another id but the same segments, so its template must spell the old id out.
  std::string twin_of(Node original, const Video& video, bool set_has_colour) {
    const std::vector<Node> templates = finder_.inherited_elements(original, "SegmentTemplate");
    std::vector<Splice> splices;
    for (const char* name : {"media", "initialization", "index", "bitstreamSwitching"}) {
      const std::string_view text = first_attribute(templates, name).value();
      if (text.find("$RepresentationID$") == std::string::npos) continue;
      splices.push_back(xml_->set(templates.front(), name, bind_template(text, original)));
    }
    std::string own_template;
    if (!splices.empty() && templates.front().parent() != original) {
      own_template = xml_->copy(templates.front(), std::exchange(splices, {}));
    }

    const std::string stem = std::string(original.attribute("id").value()) + "-cuvv";
    std::string id = stem;
    for (int count = 2; !ids_.insert(id).second; ++count) id = stem + std::to_string(count);
    splices.push_back(xml_->set(original, "id", id));
    append(splices, description_of(original, {cuvv_string(video.vivid_versions())}, video,
                                   set_has_colour, own_template));
    return xml_->copy(original, std::move(splices));
  }

  const Xml* xml_;
  Prober* prober_;
  SegmentFinder finder_;
  std::set<std::string> ids_;
  std::vector<Splice> splices_;
  std::vector<Outcome> outcomes_;
  std::vector<std::string> warnings_;
};

}  // namespace

Update update_mpd(const Document& mpd, Prober& prober) {
  const Xml xml(mpd);
  if (local_name(xml.root()) != "MPD") xml.fail(xml.root(), "the root element is not MPD");
  return Updater(xml, prober).run();
}

}  // namespace hdrcast::manifest
