#include "cli/manifest/dash_ranges.h"

#include <fmt/core.h>

#include <charconv>

#include "cli/io/mp4/file_source.h"

namespace hdrcast::manifest {
namespace {

using mp4::Box;
using mp4::FourCc;
using mp4::operator""_cc;
using Boxes = std::span<const Box>;

Node addressing_in(Node representation) {
  const Node list = child(representation, "SegmentList");
  return list ? list : child(representation, "SegmentBase");
}

// Up to any trailer.
std::vector<Box> boxes_of(const std::filesystem::path& path) {
  const io::mp4_file::FileSource source{files::InputFile(path)};
  std::vector<Box> boxes;
  try {
    while (const auto box = box_at(source, boxes.empty() ? 0 : boxes.back().end(), source.end())) {
      boxes.push_back(*box);
    }
  } catch (const mp4::Error&) {  // NOLINT(bugprone-empty-catch)
  }
  return boxes;
}

bool has(Boxes boxes, FourCc type) { return std::ranges::count(boxes, type, &Box::type) > 0; }

// Those that "first-last" spans exactly. None if it cuts one.
Boxes spanned_by(const std::string& range, Boxes all) {
  std::uint64_t first = 0;
  std::uint64_t last = all.empty() ? 0 : all.back().end() - 1;
  const char* end = range.data() + range.size();
  const char* dash = std::from_chars(range.data(), end, first).ptr;
  if (dash != end) std::from_chars(dash + 1, end, last);
  const auto from = std::ranges::lower_bound(all, first, {}, &Box::offset);
  const auto to = std::ranges::lower_bound(all, last + 1, {}, &Box::end);
  const bool is_exact =
      to != all.end() && from <= to && from->offset == first && to->end() == last + 1;
  return is_exact ? Boxes(from, to + 1) : Boxes();
}

// From the start of these up to the end of the first run of such boxes. With `alone`, only the run.
Boxes up_to(FourCc type, Boxes all, bool alone) {
  const auto first = std::ranges::find(all, type, &Box::type);
  const auto end = std::find_if(first, all.end(), [&](const Box& box) { return box.type != type; });
  return first == all.end() ? Boxes() : Boxes(alone ? first : all.begin(), end);
}

// So many media segments, if the file has one box for each that starts it.
std::vector<Boxes> segments_in(Boxes all, std::size_t count) {
  for (const FourCc opener : {"styp"_cc, "sidx"_cc, "moof"_cc}) {
    if (std::cmp_not_equal(std::ranges::count(all, opener, &Box::type), count)) continue;
    std::vector<Boxes> segments;
    auto begin = std::ranges::find(all, opener, &Box::type);
    for (auto next = begin; next != all.end();) {
      next = std::ranges::find(next + 1, all.end(), opener, &Box::type);
      auto end = next;
      while (end != begin && std::prev(end)->type != "mdat"_cc) --end;
      segments.emplace_back(std::exchange(begin, end), end);
    }
    return segments;
  }
  return {};
}

class Mender {
 public:
  explicit Mender(const Xml& xml) : xml_(&xml) {}

  // The range must hold a box of this type.
  static bool is_stale(Node element, const char* name, FourCc type, Boxes all) {
    const auto stated = element.attribute(name);
    return stated && !has(spanned_by(stated.value(), all), type);
  }

  void set(Node element, const char* name, Boxes right) {
    if (!element.attribute(name)) return;
    is_lost_ = is_lost_ || right.empty();
    if (right.empty()) return;
    splices_.push_back(xml_->set(
        element, name, fmt::format("{}-{}", right.front().offset, right.back().end() - 1)));
  }

  // If one has moved, another may fit a neighbour's boxes by chance.
  void mend_list(const std::vector<Node>& urls, Boxes all) {
    if (std::ranges::none_of(urls, [&](Node url) {
          return is_stale(url, "mediaRange", "mdat"_cc, all) ||
                 is_stale(url, "indexRange", "sidx"_cc, all);
        })) {
      return;
    }
    std::vector<Boxes> segments = segments_in(all, urls.size());
    segments.resize(urls.size());
    for (std::size_t index = 0; index < urls.size(); ++index) {
      set(urls[index], "mediaRange", segments[index]);
      set(urls[index], "indexRange", up_to("sidx"_cc, segments[index], false));
    }
  }

  std::optional<std::vector<Splice>> result() && {
    return is_lost_ ? std::nullopt : std::optional(std::move(splices_));
  }

 private:
  const Xml* xml_;
  std::vector<Splice> splices_;
  bool is_lost_ = false;
};

}  // namespace

bool states_ranges(Node representation) {
  const auto has_range = [](Node node) {
    return node.attribute("range") || node.attribute("mediaRange") || node.attribute("indexRange");
  };
  const Node addressing = addressing_in(representation);
  return has_range(addressing) || addressing.find_child(has_range);
}

std::optional<std::vector<Splice>> mended_ranges(const Xml& xml, Node representation,
                                                 const Segment& file) {
  const Node addressing = addressing_in(representation);
  const std::vector<Box> media = boxes_of(file.media);
  const std::vector<Box> header =
      file.initialisation.empty() ? media : boxes_of(file.initialisation);
  Mender mender(xml);
  const auto mend = [&](Node element, const char* name, FourCc type, Boxes all, bool alone) {
    if (Mender::is_stale(element, name, type, all))
      mender.set(element, name, up_to(type, all, alone));
  };
  mend(child(addressing, "Initialization"), "range", "moov"_cc, header, false);
  mend(addressing, "indexRange", "sidx"_cc, media, true);
  if (const Node index = child(addressing, "RepresentationIndex"); !index.attribute("sourceURL")) {
    mend(index, "range", "sidx"_cc, media, true);
  }
  mender.mend_list(children(addressing, "SegmentURL"), media);
  return std::move(mender).result();
}

}  // namespace hdrcast::manifest
