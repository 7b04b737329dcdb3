// How far a file is made of whole boxes, and what follows them.
#pragma once

#include "containers/mp4/movie.h"

namespace hdrcast::mp4 {

struct Extent {
  // Of the boxes. A maker's trailer or a cut box may follow. With damage that is neither, it is the
  // end of the source, so that whoever walks the boxes meets that damage.
  std::uint64_t end = 0;
  // The file may stop early: its last box is cut, open-ended, or a moof box without its data.
  bool may_be_cut = false;
  bool is_cut = false;  // It is the first.
};

Extent extent_of(const ByteSource& source, const Movie& movie);

}  // namespace hdrcast::mp4
