#include "core/drawing/words.h"

#include <charconv>
#include <cmath>

#include "core/base/table.h"

namespace hdrcast::drawing {

const char* title_of(colour::Transfer transfer) {
  using enum colour::Transfer;
  return value_for<const char*>(transfer,
                                {{sdr, "SDR"}, {pq, "PQ"}, {hlg, "HLG"}, {linear, "Linear"}});
}

std::string fixed_text(double value, int decimals) {
  std::array<char, 32> text{};
  const auto [end, error] =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::fixed, decimals);
  return error == std::errc() ? std::string(text.data(), end) : "?";
}

std::string nits_text(double nits) {
  int decimals = 0;
  for (const double limit : {100.0, 10.0, 1.0, 0.1}) decimals += nits < limit ? 1 : 0;
  std::string text = fixed_text(nits, decimals);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

double as_read(double nits) { return nits < 1000 ? nits : 10 * std::round(nits / 10); }

}  // namespace hdrcast::drawing
