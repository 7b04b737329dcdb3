// Bare streams: H.264, H.265 and H.266 for `nal`, and AV1, AVS2, AVS3 and IVF for `frames`. The
// first byte of an input chooses among those, since the elements are told the codec.
#include "codecs/codec.h"
#include "codecs/framer.h"
#include "codecs/pacer.h"
#include "codecs/parameter_sets.h"
#include "codecs/sequence_editor.h"
#include "codecs/stream_reader.h"
#include "codecs/stream_writer.h"
#include "containers/ts/profiles.h"
#include "fuzz/file_jobs.h"
#include "fuzz/payloads.h"

namespace hdrcast::fuzz {
namespace {

using codecs::AccessUnit;
using codecs::Id;

// Each in its own allocation, so that a read past its end is noticed.
std::vector<Bytes> units_of(Id id, ByteView stream, std::size_t piece_size) {
  codecs::Framer framer(id);
  std::vector<Bytes> units;
  while (!stream.empty()) {
    framer.add(take(stream, piece_size));
    if (stream.empty()) framer.flush();
    while (const auto unit = framer.next())
      units.emplace_back(unit->data.begin(), unit->data.end());
  }
  return units;
}

// As hdr-es-parse and the descriptors of a transport stream need it.
bool frame(Id id, ByteView stream) {
  const std::vector<Bytes> units = units_of(id, stream, stream.size());
  require(units_of(id, stream, 1 + stream.size() % 13) == units,
          "units do not depend on how the bytes are delivered");
  const auto codec = codecs::make_codec(id);
  codecs::Pacer pacer;
  Bytes joined;
  std::size_t timed = 0;
  bool has_picture = false;
  for (const Bytes& bytes : units) {
    append(joined, bytes);
    const AccessUnit unit = codec->read_head(bytes);
    has_picture |= unit.picture.has_value();
    pacer.add(unit.picture, unit.format.frame_rate.value_or(codecs::FrameRate{}));
    if (&bytes == &units.back()) pacer.finish();
    for (; pacer.is_ready(); ++timed) pacer.take();
    if (id == Id::h265) ts::find_hevc_profile(bytes);
    if (id == Id::h266) ts::find_vvc_profile(bytes);
    if (id == Id::avs3) ts::find_avs3_video(bytes);
  }
  require(std::ranges::equal(joined, stream), "every byte belongs to one unit");
  require(timed == units.size(), "every unit leaves the pacer");
  return has_picture;
}

// sei-parse, then sei-insert with further messages, then sei-parse again.
bool relay(Id id, ByteView stream, bool newly_encoded) {
  static const std::vector<Bytes> payloads = sample_payloads();
  const codecs::StreamWriter::Options options{
      .form = message_form_of(id),
      .strip = stream.size() % 64,
      .stated = {metadata::MasteringDisplay::bt2020(1000, 0),
                 metadata::ContentLightLevel{900, 400}}};
  const auto codec = codecs::make_codec(id);
  const auto next_codec = codecs::make_codec(id);
  codecs::StreamReader reader;
  codecs::StreamWriter writer;
  codecs::ParameterSets sets;
  codecs::SequenceEditor editor(id, {2, 14, codecs::Scan::top_field_first, true});
  bool has_picture = false;
  for (const Bytes& bytes : units_of(id, stream, stream.size())) {
    const AccessUnit unit = codec->read(bytes);
    has_picture |= unit.picture.has_value();
    metadata::PictureMetadata meta = reader.read(unit, codecs::FrameRate{}.period()).metadata;
    meta.add(message_in(payloads[bytes.size() % 8]));
    if (newly_encoded) meta.source.reset();

    auto result = writer.write(unit, meta, options);
    if (newly_encoded && (id == Id::h264 || id == Id::h265)) {
      for (const codecs::ParameterSet& set : unit.layout.parameter_sets) {
        const Bytes once = editor.edit_set(ByteView(bytes).subspan(set.nal.offset, set.nal.size));
        require(codecs::SequenceEditor(editor).edit_set(once) == once, "an edited set is right");
      }
      std::ranges::move(editor.messages_for(unit, codecs::TimeCode{}),
                        std::back_inserter(result.changes.put));
    }
    codecs::SeiEdit edit = codec->edit(bytes, unit, result.changes, result.faults);
    sets.follow(bytes, unit.layout);
    if (newly_encoded && unit.entry_point && unit.picture) sets.repeat(unit.layout, edit.splices);
    std::size_t done = 0;
    for (const codecs::Splice& splice : edit.splices) {
      require(splice.replaced.offset >= done && splice.replaced.end() <= bytes.size(),
              "splices are in order, and within their unit");
      done = splice.replaced.end();
    }

    const AccessUnit edited = next_codec->read(codecs::spliced(bytes, edit.splices));
    if (!result.faults.empty() || !unit.fingerprint) continue;
    for (const metadata::SeiMessage& put : result.changes.put) {
      require(!put.kind() || std::ranges::count(edited.carried_sei(), put.kind(),
                                                &metadata::SeiMessage::kind) == 1,
              "a message that is put in is there once");
    }
  }
  return has_picture;
}

bool run_stream(Id id, ByteView stream, unsigned job) {
  if (job < file_job_count || id == Id::vp9) {
    return run_file_job(io::Container::elementary, stream, job);
  }
  return job == file_job_count ? frame(id, stream) : relay(id, stream, job % 2 == 0);
}

bool run_nal(ByteView input, unsigned job) {
  const Id id = std::array{Id::h264, Id::h265, Id::h266}[take_byte(input) % 3];
  return run_stream(id, input, job);
}

// VP9 has no bare stream, and stands for IVF with either of its codecs.
bool run_frames(ByteView input, unsigned job) {
  const Id id = std::array{Id::av1, Id::avs2, Id::avs3, Id::vp9}[take_byte(input) % 4];
  return run_stream(id, input, job);
}

}  // namespace

const Target nal_target{"nal", run_nal};
const Target frames_target{"frames", run_frames};

}  // namespace hdrcast::fuzz
