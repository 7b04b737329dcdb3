// Reads the PAT, the PMTs and the video, and keeps a picture of the multiplex. It passes over
// damage in silence: the lanes report it.
#pragma once

#include "containers/ts/section_packets.h"
#include "containers/ts/settings.h"
#include "containers/ts/video_watch.h"

namespace hdrcast::ts {

// Told of each sound section of the current tables, with its id, whether or not it is new.
using TableListener = std::function<void(TableId, std::uint16_t)>;

class Survey {
 public:
  explicit Survey(ReaderFactory make_reader) : make_reader_(std::move(make_reader)) {}

  // From the next PMT on.
  void set_recoded(Recoded recoded) { recoded_ = std::move(recoded); }

  Change read(const PlacedPacket& slot);
  // Without the video.
  Change read_tables(const Packet& packet);
  // When the input ends or stalls.
  Change close_units(Time now);

  // Whether every programme has shown its PMT, and every video that can be read its pictures.
  [[nodiscard]] bool is_complete() const;
  // What the settings state stands in for what was detected.
  [[nodiscard]] Multiplex multiplex(const Settings& settings) const;

  // For a warning, if the tables list more than is followed.
  [[nodiscard]] std::optional<std::string> excess() const;

  // By programme number.
  [[nodiscard]] const std::map<std::uint16_t, Section>& pmts() const { return pmts_; }
  // It rises when they change.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }
  // As the PAT lists them.
  [[nodiscard]] const auto& programmes() const { return multiplex_.programmes; }

  TableListener on_table;  // May be null.

 private:
  Change read_section(Pid pid, ByteView bytes);
  Change read_pat(const Section& pat);
  Change read_pmt(Pid pid, const Section& pmt);
  void follow_programmes();

  ReaderFactory make_reader_;
  Recoded recoded_;
  std::map<int, Bytes> pat_;  // The programme list of each section.
  Multiplex multiplex_;       // Without findings, which the watches hold.
  std::map<std::uint16_t, Section> pmts_;
  std::uint64_t revision_ = 0;
  bool has_more_programmes_ = false;
  bool has_more_videos_ = false;
  std::map<Pid, SectionReader> readers_{{pat_pid, {}}};
  std::map<Pid, VideoWatch> watches_;
};

}  // namespace hdrcast::ts
