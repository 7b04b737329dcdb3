// Makes the signalling true in an MP4 file as a muxer writes it: in order, but for some headers
// that the muxer goes back to. The samples stay as they are.
#pragma once

#include <set>

#include "containers/mp4/lookout.h"
#include "containers/mp4/rewriter.h"

namespace hdrcast::mp4 {

// Is told what becomes of the input, in order.
class Outlet {
 public:
  Outlet() = default;
  Outlet(const Outlet&) = delete;
  Outlet& operator=(const Outlet&) = delete;
  virtual ~Outlet() = default;

  virtual void pass(std::uint64_t size) = 0;
  virtual void replace(std::uint64_t size, ByteView bytes) = 0;
  // What follows goes to this offset of the output.
  virtual void seek(std::uint64_t offset) = 0;
  [[nodiscard]] virtual bool can_seek() const = 0;

  virtual void report(const Probe::Sampled& findings) = 0;
  virtual void warn(const std::string& text) = 0;
};

// All of these throw Error.
class StreamRewriter {
 public:
  StreamRewriter(MakeSampleReader make_reader, metadata::FormatSet given, std::size_t probe_size,
                 Outlet& outlet);

  void push(ByteView bytes);
  void seek(std::uint64_t offset);
  void finish();

 private:
  void release();
  void sign_header(const ByteSource& source);
  void send_brands(ByteView held, const Signals& signals, bool with_room);
  void decide(const ByteSource& header, const Movie& movie);
  void note_movie(const ByteSource& source, const Box& moov);
  void note_vivid_places(const Box& moov, ByteView output);
  void look_back_from(const ByteSource& source, const Box& box);
  void look_back();
  void mend_brands();
  void mend_entries(const Signals& before);
  void mend(std::uint64_t offset, ByteView bytes);
  void warn_of_header();

  void follow(ByteView bytes);
  void overwrite(ByteView bytes);
  [[nodiscard]] std::optional<Bytes> mended_media_header(ByteView bytes) const;
  void collect(ByteView& bytes);
  void rewrite_collected(const Box& box);
  void send(const ByteSource& source, const Box& box);
  void pass(ByteView& bytes, std::uint64_t size);
  void advance(std::uint64_t size);

  Outlet& outlet_;
  metadata::FormatSet given_;
  std::unique_ptr<Probe> probe_;  // Until the signals are decided.
  Rewriter rewriter_{{}, {}};
  std::optional<Lookout> lookout_;  // While a format may yet turn up.
  Signals found_;                   // The rewriter lags behind it if the header cannot be mended.
  bool holding_ = true;

  // These offsets are the input's.
  std::uint64_t position_ = 0;
  std::uint64_t reached_ = 0;
  std::uint64_t next_box_ = 0;
  Box last_box_;
  Bytes collected_;  // Of the box that ends the input so far.
  std::optional<Box> moov_;
  std::uint64_t brands_end_ = 0;

  Bytes header_;  // The latest moov box.
  Movie movie_;
  std::vector<TrackFragment> fragments_;  // Of the latest moof box.
  // By track, where its sample entries have a cuvv box or room for one, in the output.
  std::map<std::uint32_t, std::set<std::uint64_t>> vivid_places_;

  Bytes sent_brands_;                  // The ftyp box as the output has it.
  std::uint64_t room_for_brands_ = 0;  // That box and the free box behind it.
};

}  // namespace hdrcast::mp4
