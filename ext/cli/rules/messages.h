// The rules for what is inside a dynamic message.
#pragma once

#include "cli/io/pictures.h"
#include "cli/rules/catalogue.h"
#include "cli/survey/listing.h"

namespace hdrcast::rules {

// All that a verdict on a message depends on.
struct Exhibit {
  Bytes payload;
  codecs::Id codec{};
  int width = 0;  // Zero if unknown.
  int height = 0;
  std::optional<metadata::MasteringDisplay> mastering;

  bool operator==(const Exhibit&) const = default;
};

struct Complaint {
  RuleId rule;
  std::string subject;
  std::string detail;
};

using Complaints = std::vector<Complaint>;

// For each format: what its listing shows, even of a message that cannot be read; then what only
// the fields together show.
void judge_slhdr(const survey::Listing& listing, metadata::Format part, Complaints& complaints);
void judge_vivid(const survey::Listing& listing, Complaints& complaints);
void judge_st2094_10(const survey::Listing& listing, Complaints& complaints);
void judge_hdr10plus(const survey::Listing& listing, Complaints& complaints);

void judge(const slhdr::Info& info, const Exhibit& exhibit, Complaints& complaints);
void judge(const vivid::Metadata& metadata, const Exhibit& exhibit, Complaints& complaints);
void judge(const st2094_10::Data& data, const Exhibit& exhibit, Complaints& complaints);
void judge(const hdr10plus::Metadata& metadata, const Exhibit& exhibit, Complaints& complaints);

// Of 12-bit PQ codes.
void judge_order(metadata::Format format, int min, int average, int max, Complaints& complaints);

class MessageRules {
 public:
  void add(const io::Track& track, const io::Picture& picture, Findings& findings);

 private:
  struct Verdict {
    Exhibit exhibit;
    Complaints complaints;
  };

  // Most messages repeat the one before.
  std::array<Verdict, metadata::all_formats.size()> latest_;
};

}  // namespace hdrcast::rules
