#include "matroska/rewrite/rewriter.h"

#include "matroska/rewrite/headers.h"
#include "matroska/rewrite/layout.h"
#include "matroska/schema.h"

namespace hdrcast::matroska {
namespace {

constexpr std::uint64_t crc_element_size = 6;
constexpr double measuring_share = 0.4;  // Of the time.

bool is_index(Id part) { return part == id<KaxSeekHead>() || part == id<KaxCues>(); }
bool is_rebuilt(Id part) {
  return part == id<KaxCluster>() || part == id<KaxTracks>() || is_index(part);
}

// A child of the Segment, as it is in the input.
struct Stored {
  Header header;
  std::optional<Header> crc;
};

class Rewriter {
 public:
  Rewriter(Document& document, const Changes& changes)
      : document_(&document), source_(&document.source), changes_(&changes), layout_(document) {}

  void measure() {
    start_pass(0, measuring_share);
    measure_parts([](Id part) { return part == id<KaxCluster>(); }, true);
    facts_ = blocks_.value().facts();
    measure_parts([](Id part) { return part == id<KaxTracks>(); }, true);
    // The indexes hold positions, which depend on their sizes. From 0 those only grow, and settle.
    for (Part& part : layout_.parts) {
      if (is_index(part.id)) part.size = 0;
    }
    place_parts();
    for (bool first = true; measure_parts(is_index, first); first = false) place_parts();
  }

  void write(files::OutputFile& output) {
    start_pass(measuring_share, 1 - measuring_share);
    Sink whole = Sink::writing(output);
    const Element head = source_->load(document_->ebml_header);
    whole.write(entry_changed_ ? with_version_4(head) : head);
    whole.copy(*source_, head.header.end(), document_->segment.offset);
    whole.write(write_header(document_->segment, segment_size_));
    for (const Part& part : layout_.parts) write_part(part, output);
    whole.copy(*source_, layout_.end(), source_->size());
    changes_->progress(1);
  }

 private:
  void start_pass(double progress_base, double progress_share) {
    blocks_.emplace(*document_, changes_->start_pass());
    last_cluster_size_ = 0;
    progress_base_ = progress_base;
    progress_per_byte_ = progress_share / static_cast<double>(source_->size());
  }

  Stored stored_at(std::uint64_t offset) {
    Children parts = document_->parts();
    parts.go_to(offset);
    Stored stored{parts.next().value()};
    if (!is_rebuilt(stored.header.id)) return stored;
    const auto first = Children(*source_, stored.header).next();
    if (first && first->id == id<EbmlCrc32>()) stored.crc = first;
    return stored;
  }

  // Gives true if a size has changed.
  bool measure_parts(bool (*selects)(Id), bool check_crcs) {
    bool resized = false;
    for (Part& part : layout_.parts) {
      if (!selects(part.id)) continue;
      const Stored stored = stored_at(part.offset);
      if (check_crcs) require_intact(stored);
      Sink sink = Sink::measuring(stored.crc.has_value());
      const std::uint64_t size = write_children(stored, sink);
      resized |= std::exchange(part.size, size) != size;
      part.crc = sink.crc();
    }
    return resized;
  }

  // A new CRC-32 must not vouch for damaged data.
  void require_intact(const Stored& stored) {
    if (!stored.crc) return;
    Children children(*source_, stored.header);
    while (children.next()) {
    }
    Sink sink = Sink::measuring(true);
    sink.copy(*source_, stored.crc->end(), children.position());
    if (source_->load(*stored.crc).data != Element::of_crc(sink.crc()).data) {
      fail(stored.header, "does not match its CRC-32");
    }
  }

  void place_parts() {
    segment_size_ = 0;
    for (Part& part : layout_.parts) {
      part.position = segment_size_;
      segment_size_ += write_header(source_->header_at(part.offset), part.size).size() + part.size;
    }
  }

  void write_part(const Part& part, files::OutputFile& output) {
    const Stored stored = stored_at(part.offset);
    Sink sink = Sink::writing(output);
    if (!is_rebuilt(part.id)) {
      sink.copy(*source_, stored.header);
      return;
    }
    output.write(write_header(stored.header, part.size));
    if (stored.crc) output.write(Element::of_crc(part.crc).bytes());
    if (write_children(stored, sink) != part.size) {
      fail(stored.header, "has changed while it was being copied");
    }
  }

  // Writes all but the CRC-32, and gives the size with it.
  std::uint64_t write_children(const Stored& stored, Sink& sink) {
    const std::uint64_t crc_size = stored.crc ? crc_element_size : 0;
    const bool is_cluster = stored.header.id == id<KaxCluster>();
    Children children(*source_, stored.header);
    if (stored.crc) children.next();
    BlockReader reader(*document_);
    while (const auto child = children.next()) {
      if (is_cluster) {
        layout_.place_block(child->offset, crc_size + sink.size());
        write_cluster_child(*child, reader, sink);
      } else {
        write_entry(*child, sink);
      }
    }
    const std::uint64_t size = crc_size + sink.size();
    if (is_cluster) last_cluster_size_ = write_header(stored.header, size).size() + size;
    return size;
  }

  void write_cluster_child(const Header& child, BlockReader& reader, Sink& sink) {
    if (auto block = reader.read(child)) {
      blocks_.value().write(child, std::move(*block), sink);
      changes_->progress(progress_base_ + progress_per_byte_ * static_cast<double>(child.offset));
    } else if (child.id == id<KaxClusterPrevSize>()) {
      Element size = source_->load(child);
      size.set_number(last_cluster_size_);
      sink.write(size);
    } else if (child.id != id<KaxClusterPosition>()) {  // Optional, and not known until later.
      sink.copy(*source_, child);
    }
  }

  void write_entry(const Header& child, Sink& sink) {
    if (child.id == id<KaxSeek>()) {
      sink.write(layout_.moved_seek(source_->load(child)));
    } else if (child.id == id<KaxCuePoint>()) {
      sink.write(layout_.moved_cue_point(source_->load(child), !facts_.split_laces));
    } else if (child.id == id<KaxTrackEntry>()) {
      const Element entry = source_->load(child);
      const Element corrected = corrected_entry(entry, *document_, *changes_, facts_);
      entry_changed_ |= corrected.data != entry.data;
      sink.write(corrected);
    } else {
      sink.copy(*source_, child);
    }
  }

  Document* document_;
  FileWindow* source_;
  const Changes* changes_;
  Layout layout_;
  std::optional<BlockWriter> blocks_;
  BlockFacts facts_;
  bool entry_changed_ = false;
  std::uint64_t segment_size_ = 0;
  std::uint64_t last_cluster_size_ = 0;
  double progress_base_ = 0;
  double progress_per_byte_ = 0;
};

}  // namespace

void rewrite(Document& document, const Changes& changes, files::OutputFile& output) {
  Rewriter rewriter(document, changes);
  rewriter.measure();
  rewriter.write(output);
}

}  // namespace hdrcast::matroska
