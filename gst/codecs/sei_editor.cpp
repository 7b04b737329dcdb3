#include "codecs/sei_editor.h"

#include <algorithm>
#include <functional>

#include "codecs/own_units.h"
#include "core/base/big_endian.h"

namespace hdrcast::codecs {
namespace {

constexpr std::size_t start_code_size = 3;

bool same_subject(const metadata::SeiMessage& a, const metadata::SeiMessage& b) {
  return a.type == b.type && a.kind() == b.kind();
}

class Editor {
 public:
  Editor(ByteView access_unit, const NalLayout& layout, const SeiChanges& changes,
         std::vector<std::string>& faults)
      : data_(access_unit),
        layout_(&layout),
        changes_(&changes),
        put_(changes.put),
        placed_(put_.size()),
        faults_(&faults) {
    for (std::size_t i = 0; i < put_.size(); ++i) placed_[i] = has_own_unit(put_[i]);
  }

  SeiEdit run() && {
    auto next = layout_->sei_nals.begin();
    const auto revise_before = [&](std::size_t end) {
      for (; next != layout_->sei_nals.end() && next->offset < end; ++next) revise(*next);
    };
    if (const auto start = layout_->picture_start) {
      revise_before(*start);
      insert_timing(next == layout_->sei_nals.begin() ? *start : layout_->sei_nals.front().offset);
      insert_before(*start, changes_->add);
    }
    if (const auto second = layout_->second_field) {
      in_second_field_ = true;
      for (std::size_t i = 0; i < put_.size(); ++i) placed_[i] = !is_per_field(put_[i]);
      revise_before(*second);
      insert_before(*second, {});
    }
    revise_before(data_.size());
    edit_own_units(data_, *layout_, *changes_, edit_, *faults_);
    return std::move(edit_);
  }

 private:
  [[nodiscard]] std::size_t framing_of(std::size_t nal) const {
    return codecs::framing_of(data_, *layout_, nal);
  }

  [[nodiscard]] Bytes write_nal(ByteView header,
                                std::span<const metadata::SeiMessage> messages) const {
    return framed_nal(*layout_, header, metadata::write_sei(messages), *faults_);
  }

  [[nodiscard]] bool is_unwanted(const metadata::SeiMessage& message) const {
    const auto kind = message.kind();
    return (kind && changes_->strip.test(index_of(kind->format))) ||
           std::ranges::count(changes_->drop, message.type) > 0;
  }

  void revise(Extent nal) {
    const ByteView bytes = data_.subspan(nal.offset, nal.size);
    const std::vector<metadata::SeiMessage> found =
        metadata::read_sei(bytes.subspan(layout_->sei_header_size));
    if (found.size() > metadata::max_sei_messages) return;  // Writing it again would lose the rest.

    std::vector<metadata::SeiMessage> kept;
    std::size_t replaced = 0;
    for (const metadata::SeiMessage& message : found) {
      const auto wanted =
          std::ranges::find_if(put_, std::bind_front(same_subject, std::cref(message)));
      if (in_second_field_ && message.type == metadata::SeiType::picture_timing) {
        kept.push_back(message);
      } else if (wanted == put_.end()) {
        if (!is_unwanted(message)) kept.push_back(message);
      } else if (auto placed = placed_[wanted - put_.begin()]; !placed) {
        placed = true;
        kept.push_back(*wanted);
        replaced += *wanted != message;
      }
    }
    if (kept == found) return;

    if (kept.empty()) {
      remove(nal);
    } else {
      Bytes written = write_nal(bytes.first(layout_->sei_header_size), kept);
      if (written.empty()) return;
      const std::size_t from = nal.offset - layout_->length_size.value_or(0);
      edit_.splices.push_back({{from, nal.end() - from}, std::move(written)});
    }
    edit_.replaced += replaced;
    edit_.removed += found.size() - kept.size();
  }

  void remove(Extent nal) {
    const std::size_t from = framing_of(nal.offset);
    Splice splice{{from, nal.end() - from}};
    // The first NAL unit of an access unit needs a zero_byte (H.265 B.2.2), so the next gets one.
    if (from == removed_from_start_) {
      removed_from_start_ = nal.end();
      const ByteView next = data_.subspan(nal.end());
      const bool short_code = next.size() > start_code_size && next[2] == 1;
      if (from > 0) edit_.splices.back().bytes.clear();
      if (!layout_->length_size && short_code) splice.bytes = {0};
    }
    edit_.splices.push_back(std::move(splice));
  }

  // Each message gets a NAL unit of its own, which is all that some receivers look at.
  void append_nal(const metadata::SeiMessage& message, Bytes& bytes) {
    const Bytes nal = write_nal(layout_->new_sei_header, {&message, 1});
    if (nal.empty()) return;
    if (!layout_->length_size) bytes.insert(bytes.end(), {0, 0, 0, 1});
    append_bytes(bytes, nal);
    ++edit_.inserted;
  }

  // It goes ahead of all other SEI (H.265 D.3.1).
  void insert_timing(std::size_t first_nal) {
    Splice splice{{framing_of(first_nal), 0}};
    for (std::size_t i = 0; i < put_.size(); ++i) {
      if (placed_[i] || put_[i].type != metadata::SeiType::picture_timing) continue;
      append_nal(put_[i], splice.bytes);
      placed_[i] = true;
    }
    if (!splice.bytes.empty()) edit_.splices.insert(edit_.splices.begin(), std::move(splice));
  }

  void insert_before(std::size_t picture, std::span<const metadata::SeiMessage> added) {
    Splice splice{{framing_of(picture), 0}};
    for (const metadata::SeiMessage& message : added) append_nal(message, splice.bytes);
    for (std::size_t i = 0; i < put_.size(); ++i) {
      if (placed_[i]) continue;
      const std::size_t before = edit_.inserted;
      append_nal(put_[i], splice.bytes);
      placed_[i] = edit_.inserted > before;
    }
    if (!splice.bytes.empty()) edit_.splices.push_back(std::move(splice));
  }

  ByteView data_;
  const NalLayout* layout_;
  const SeiChanges* changes_;
  std::span<const metadata::SeiMessage> put_;
  std::vector<bool> placed_;
  std::vector<std::string>* faults_;
  std::size_t removed_from_start_ = 0;  // All bytes before this offset are gone.
  bool in_second_field_ = false;
  SeiEdit edit_;
};

}  // namespace

std::size_t framing_of(ByteView access_unit, const NalLayout& layout, std::size_t nal) {
  if (layout.length_size) return nal - *layout.length_size;
  const std::size_t code = nal - start_code_size;
  return code > 0 && access_unit[code - 1] == 0 ? code - 1 : code;
}

Bytes framed_nal(const NalLayout& layout, ByteView header, ByteView body,
                 std::vector<std::string>& faults) {
  const std::uint64_t length = header.size() + body.size();
  const std::size_t length_size = layout.length_size.value_or(0);
  if (length_size > 0 && length >> (8 * length_size) != 0) {
    faults.push_back("SEI NAL unit: its " + std::to_string(length) +
                     " bytes are too many for lengthSizeMinusOne " +
                     std::to_string(length_size - 1));
    return {};
  }
  Bytes nal;
  append_number(nal, length, length_size);
  append_bytes(nal, header);
  append_bytes(nal, body);
  return nal;
}

bool is_per_field(const metadata::SeiMessage& message) {
  const auto kind = message.kind();
  return kind && definition_of(kind->format).states_persistence;
}

SeiEdit edit_sei(ByteView access_unit, const NalLayout& layout, const SeiChanges& changes,
                 std::vector<std::string>& faults) {
  if (changes.put.empty() && changes.strip.none() && changes.add.empty() && changes.drop.empty())
    return {};
  return Editor(access_unit, layout, changes, faults).run();
}

Bytes spliced(ByteView access_unit, std::span<const Splice> splices) {
  std::size_t room = access_unit.size();
  for (const Splice& splice : splices) room += splice.bytes.size();
  Bytes result;
  result.reserve(room);
  std::size_t done = 0;
  for (const Splice& splice : splices) {
    append_bytes(result, access_unit.subspan(done, splice.replaced.offset - done));
    append_bytes(result, splice.bytes);
    done = splice.replaced.end();
  }
  append_bytes(result, access_unit.subspan(done));
  return result;
}

}  // namespace hdrcast::codecs
