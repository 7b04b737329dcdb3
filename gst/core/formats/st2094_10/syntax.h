// ST2094-10_data() of ETSI TS 103 572 clause 4, in either of its T.35 wrappers.
#pragma once

#include "core/base/coders.h"
#include "core/dm/blocks.h"

namespace hdrcast::st2094_10 {

// Values of itu_t_t35_provider_code.
inline constexpr int ga94_wrapper = 0x0031;   // ATSC and DVB
inline constexpr int dolby_wrapper = 0x003B;  // TS 103 572 V1.1.1 Annex A

using dm::ActiveArea;
using dm::Block;
using dm::ContentRange;
using dm::ContentRangeOffsets;
using dm::FilteredLevel;
using dm::TrimPass;
using dm::UnknownBlock;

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
