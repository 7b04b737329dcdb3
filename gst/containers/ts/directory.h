// The streams of a multiplex, as its PAT, PMTs and SDT list them.
#pragma once

#include "containers/ts/survey.h"

namespace hdrcast::ts {

struct Listing {
  bool operator==(const Listing&) const = default;

  std::uint16_t programme = 0;
  Pid pid = no_pid;
  std::uint8_t type = 0;
  Descriptors descriptors;
  Pid pcr_pid = no_pid;
  // The rest is only for the video that we can read.
  std::optional<std::uint8_t> component_tag;
  std::optional<Descriptors> service;  // Empty until an SDT has listed the programme.

  [[nodiscard]] bool is_video() const { return component_tag.has_value(); }
};

// A few words, such as "MPEG-2 video on PID 256".
std::string describe(const Listing& stream);

// In any codec, also one that we cannot read.
bool carries_pictures(const Listing& stream);
// Not audio description and its like, which may pause (TR 101 290 5.2.1, 1.6).
bool carries_main_sound(const Listing& stream);

struct ProgrammeListing {
  std::uint16_t number = 0;
  Pid pmt_pid = no_pid;
  Bytes name;                    // From the SDT, in DVB's encoding.
  std::vector<Listing> streams;  // Also those that it shares.
  bool has_pmt = false;
};

class Directory {
 public:
  // Whether the list may have changed.
  bool read(const Packet& packet);

  // Whether every programme has shown its PMT.
  [[nodiscard]] bool is_complete() const { return survey_.is_complete(); }
  [[nodiscard]] std::optional<std::string> excess() const { return survey_.excess(); }
  // By programme number, then as in the PMT. A stream that programmes share is listed once.
  [[nodiscard]] std::vector<Listing> streams(std::optional<std::uint16_t> programme = {}) const;
  // All that the PAT lists, by number.
  [[nodiscard]] std::vector<ProgrammeListing> programmes() const;
  void on_table(TableListener listener) { survey_.on_table = std::move(listener); }

 private:
  bool read_sdt(ByteView bytes);

  Survey survey_{[](StreamType) { return UnitReader(); }};
  SectionReader sdt_reader_;
  std::map<std::uint16_t, Descriptors> services_;
};

}  // namespace hdrcast::ts
