// Expands RPUs that lean on earlier ones, so that each picture's stands alone in any order.
#pragma once

#include <array>

#include "core/metadata/message.h"

namespace hdrcast::dolby_vision {

class Expander {
 public:
  // Takes them in decoding order. One whose references were never seen stays as it is.
  metadata::MessagePtr follow(const metadata::MessagePtr& message);

 private:
  std::array<metadata::MessagePtr, 16> mappings_;  // By vdr_rpu_id.
  metadata::MessagePtr display_;                   // The last with all its display data.
};

}  // namespace hdrcast::dolby_vision
