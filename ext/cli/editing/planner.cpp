#include "cli/editing/planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "cli/console.h"
#include "cli/editing/damage.h"
#include "core/formats/slhdr/syntax.h"
#include "core/metadata/syntax.h"
#include "json/entry_placer.h"

namespace hdrcast::editing {
namespace {

using metadata::FormatSet;
using metadata::MessagePtr;

// No legal stream lets a picture wait while so many later ones are shown.
constexpr std::size_t most_waiting = 1024;

bool has_its_like(const metadata::Messages& messages, const metadata::Message& message) {
  const bool as_before = message.effect() == metadata::Effect::none;
  return std::ranges::any_of(messages, [&](const MessagePtr& other) {
    // One that leans on others must stand alone, since those may change.
    return other->kind == message.kind && other->abridged.empty() &&
           (as_before || other->effect() != metadata::Effect::none);
  });
}

// The stream's mastering display decides how SL-HDR without src_mdcv is read.
void require_readable(const metadata::Message& message, const io::Picture& picture) {
  const auto* info = message.find<slhdr::Info>();
  if (!info || info->src_mdcv) return;
  try {
    metadata::read_message(message.payload, picture.metadata.mastering);
  } catch (const syntax::Error& error) {
    throw cli::UsageError(fmt::format(
        "Frame {}: the message was made for another mastering display. With this stream's, {}",
        picture.frame, error.what()));
  }
}

void require_to_fit(const metadata::Message& message, const io::Picture& picture) {
  const metadata::Syntax& syntax = syntax_of(message.kind.format);
  const auto objection_to = [&](const metadata::Message& any) {
    return syntax.objection(any, picture.metadata.colour, picture.unit.format.bit_depth);
  };
  const char* why = objection_to(message);
  // A stream that is wrong already may still be edited.
  const MessagePtr old = why ? picture.metadata.own().find(message.kind.format) : nullptr;
  if (!why || (old && objection_to(*old) == why)) return;
  throw cli::UsageError(
      fmt::format("Frame {} cannot take {}: {}", picture.frame, name_of(message.kind.format), why));
}

void require_essential_to_stay(const json::Entries& entries, FormatSet replaced,
                               const io::Picture& picture) {
  const MessagePtr essential = picture.metadata.essential();
  const FormatSet lost =
      essential ? only(essential->kind.format) & replaced & ~json::formats_of(entries) : 0;
  if (lost.none()) return;
  throw cli::UsageError(fmt::format("Frame {} cannot lose {}. {}", picture.frame,
                                    metadata::names_of(lost), metadata::why_essential(lost)));
}

class Planner {
 public:
  Planner(const io::Input& input, const Edit& edit, Plan& plan)
      : edit_(&edit),
        plan_(&plan),
        reader_(input, io::Hidden::given),
        placer_(reader_.track().codec, edit.formats, edit.every_picture) {
    if (!edit.messages) unshown_.strip = edit.formats;
  }

  Forecast run(const std::function<void(double)>& progress) && {
    DamageReport damage;
    while (auto picture = reader_.next()) {
      damage.add(*picture);
      decide(std::move(*picture));
      release_settled();
      progress(reader_.progress());
    }
    while (released_ < reader_.samples()) release_next();
    damage.finish(reader_);
    forecast_.outcome.faults = damage.faults();
    return forecast_;
  }

 private:
  struct Decided {
    io::Picture picture;
    json::Placed placed;
    bool replaces = false;  // Else the picture only gains what no longer persists.
  };

  void decide(io::Picture picture) {
    if (!picture.hidden) ++forecast_.outcome.pictures;
    auto wanted = edit_->messages ? edit_->messages(picture) : json::Entries{};
    const bool replaces = wanted.has_value();
    // Messages from before the first picture could pass to it.
    if (replaces && picture.frame + picture.hidden_before == 0) unshown_.strip = edit_->formats;
    const auto entries = json::only(
        replaces ? std::move(*wanted) : json::entries_of(picture.metadata), edit_->formats);
    if (replaces) examine(entries, picture);
    json::Placed placed =
        placer_.place(entries, picture.unit.picture.value_or(metadata::CodedPicture{}));
    if (placer_.outlasting().any() && first_time("outlasting")) {
      cli::warn(fmt::format(
          "Frame {} is to have no {}, but the format cannot be cancelled: the message before it "
          "applies until the sequence ends",
          picture.frame, metadata::names_of(placer_.outlasting(), " or ")));
    }
    const std::uint64_t sample = picture.sample;
    if (sample < released_) {
      throw cli::InputError(
          fmt::format("The picture at offset {} is shown more than {} pictures after it is decoded",
                      picture.offset, most_waiting));
    }
    waiting_.emplace(sample, Decided{std::move(picture), std::move(placed), replaces});
  }

  void examine(const json::Entries& entries, const io::Picture& picture) {
    const codecs::Id codec = reader_.track().codec;
    require_essential_to_stay(entries, edit_->formats, picture);
    for (const json::Entry& entry : entries) {
      const metadata::Format format = entry.message->kind.format;
      if (!can_carry(codec, format)) throw cli::UsageError(why_not_carried(codec, format));
      require_readable(*entry.message, picture);
      require_to_fit(*entry.message, picture);
      try {
        metadata::require_legal(*entry.message, picture.metadata.mastering);
      } catch (const syntax::Error& error) {
        if (!first_time(name_of(format))) continue;
        cli::warn(fmt::format("Frame {}: {}. Such messages are written as they are", picture.frame,
                              error.what()));
      }
    }
  }

  // The reader does not say which samples it will never show, but a long wait does.
  void release_settled() {
    while (waiting_.contains(released_) || waiting_.size() > most_waiting) release_next();
  }

  void release_next() {
    auto node = waiting_.extract(released_++);
    if (!node) {
      plan_->append(unshown_);
      unshown_.put.clear();
      return;
    }
    auto& [picture, placed, replaces] = node.mapped();
    placer_.follow_decoding(picture.unit, placed);
    // A second field or a skipped leading picture must not bring back what its neighbour loses.
    unshown_ = {.strip = replaces ? edit_->formats : FormatSet{}};

    codecs::SeiChanges changes = unshown_;
    metadata::Messages result = picture.metadata.own();
    result.remove(changes.strip);
    for (const MessagePtr& message : placed.own) {
      if (!replaces && has_its_like(picture.metadata.own(), *message)) continue;
      changes.put.push_back({metadata::SeiType::registered_user_data, message->payload});
      result.add(message);
      ++forecast_.outcome.written[index_of(message->kind.format)];
    }
    count_removed(picture, changes.strip);
    plan_->append(changes);
    if (picture.unit.first_field && !picture.unit.layout.second_field) {
      std::ranges::copy_if(changes.put, std::back_inserter(unshown_.put), codecs::is_per_field);
    }

    metadata::PictureMetadata after(std::move(result), nullptr);
    after.colour = picture.metadata.colour;
    after.mastering = picture.metadata.mastering;
    after.light_level = picture.metadata.light_level;
    forecast_.content.add(after);
    forecast_.content.add_unit(picture.unit, io::frame_rate_of(reader_.track(), picture.unit),
                               changes.strip);
  }

  void count_removed(const io::Picture& picture, FormatSet strip) {
    for (const metadata::SeiMessage& message : picture.unit.sei) {
      const auto kind = message.kind();
      if (kind && strip.test(index_of(kind->format))) {
        ++forecast_.outcome.removed[index_of(kind->format)];
      }
    }
  }

  bool first_time(std::string_view subject) { return warned_.insert(subject).second; }

  const Edit* edit_;
  Plan* plan_;
  io::PictureReader reader_;
  json::EntryPlacer placer_;
  std::map<std::uint64_t, Decided> waiting_;  // By sample, until all before it are in the plan.
  std::uint64_t released_ = 0;
  codecs::SeiChanges unshown_;
  std::set<std::string_view> warned_;
  Forecast forecast_;
};

}  // namespace

Forecast make_plan(const io::Input& input, const Edit& edit, Plan& plan,
                   const std::function<void(double)>& progress) {
  return Planner(input, edit, plan).run(progress);
}

}  // namespace hdrcast::editing
