// Holds a stream against every rule that needs no decoded pixels.
#pragma once

#include "cli/io/pictures.h"
#include "cli/rules/findings.h"

namespace hdrcast::rules {

struct Expectations {
  metadata::FormatSet required;  // On every picture.
  bool live = false;             // There is no end to wait for, so signalling is judged as it goes.
};

class Checker {
 public:
  explicit Checker(const Expectations& expectations = {});
  Checker(const Checker&) = delete;
  Checker& operator=(const Checker&) = delete;
  ~Checker();

  // In display order, with the track as the reader has it now.
  void add(const io::Track& track, const io::Picture& picture);
  // Once, at the end: some rules are about the whole stream. See PictureReader::loose_faults().
  void finish(const io::Track& track, std::span<const std::string> loose_faults = {});

  [[nodiscard]] Findings& findings() { return findings_; }

 private:
  struct Parts;

  Findings findings_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace hdrcast::rules
