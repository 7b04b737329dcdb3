// ST2094-10_data() of ETSI TS 103 572 clause 4, in either of its T.35 wrappers.
#pragma once

#include <variant>

#include "core/base/coders.h"

namespace hdrcast::st2094_10 {

// Values of itu_t_t35_provider_code.
inline constexpr int ga94_wrapper = 0x0031;   // ATSC and DVB
inline constexpr int dolby_wrapper = 0x003B;  // TS 103 572 V1.1.1 Annex A

// Level 1.
struct ContentRange {
  int min_pq = 0;
  int max_pq = 0;
  int avg_pq = 0;
};

// Level 2.
struct TrimPass {
  int target_max_pq = 0;
  int trim_slope = 2048;
  int trim_offset = 2048;
  int trim_power = 2048;
  int trim_chroma_weight = 2048;
  int trim_saturation_gain = 2048;
  int ms_weight = -1;
};

// Level 3.
struct ContentRangeOffsets {
  int min_pq_offset = 2048;
  int max_pq_offset = 2048;
  int avg_pq_offset = 2048;
};

// Level 4.
struct FilteredLevel {
  int tf_pq_mean = 0;
  int tf_pq_stdev = 0;
};

// Level 5.
struct ActiveArea {
  int left_offset = 0;
  int right_offset = 0;
  int top_offset = 0;
  int bottom_offset = 0;
};

// Any other level, kept as it came.
struct UnknownBlock {
  int level = 0;
  Bytes payload;
};

// The index of a known block is its level.
using Block = std::variant<UnknownBlock, ContentRange, TrimPass, ContentRangeOffsets, FilteredLevel,
                           ActiveArea>;

struct Data {
  int itu_t_t35_provider_code = ga94_wrapper;
  int app_identifier = 1;
  int app_version = 0;
  bool metadata_refresh_flag = true;  // If clear, the blocks sent earlier go on.
  std::vector<Block> blocks;
};

void walk(syntax::Walker& w, Data& data);

inline Data read(ByteView payload) { return syntax::read_fields<Data>(payload); }
Bytes write(Data data, syntax::Strictness strictness = syntax::Strictness::strict);

}  // namespace hdrcast::st2094_10
