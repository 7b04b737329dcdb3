#include "cli/report/markup.h"

#include <fmt/core.h>

#include <cmath>

#include "cli/console.h"
#include "common/gst_ptr.h"
#include "core/drawing/words.h"

namespace hdrcast::report {

std::string escaped(std::string_view text) {
  const std::string printable = cli::printable(text);
  std::string safe;
  for (const char c : common::take_string(g_utf8_make_valid(printable.c_str(), -1))) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      safe += c;
    } else {
      safe += fmt::format("&#{};", int{c});
    }
  }
  return safe;
}

std::string clock_text(std::chrono::nanoseconds time, int decimals) {
  const auto unit = std::llround(std::pow(10, decimals));
  const auto parts = std::llround(std::chrono::duration<double>(time).count() * unit);
  const auto seconds = parts / unit;
  const std::string fraction = decimals > 0 ? fmt::format(".{:0{}}", parts % unit, decimals) : "";
  if (seconds < 3600) return fmt::format("{}:{:02}{}", seconds / 60, seconds % 60, fraction);
  return fmt::format("{}:{:02}:{:02}{}", seconds / 3600, seconds / 60 % 60, seconds % 60, fraction);
}

std::string count_text(std::uint64_t count) {
  std::string text = std::to_string(count);
  if (text.size() <= 4) return text;
  for (auto at = std::ssize(text) - 3; at > 0; at -= 3) text.insert(at, "\u202F");
  return text;
}

std::string count_text(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count_text(count), noun, count == 1 ? "" : "s");
}

std::string listed_text(std::uint64_t most, std::uint64_t count, std::string_view noun) {
  return (count > most ? fmt::format("The first {} of ", most) : "") + count_text(count, noun);
}

const char* open_if_short(std::uint64_t rows) { return rows <= 30 ? R"( open="")" : ""; }

std::string level_text(std::optional<double> nits) {
  return nits ? drawing::nits_text(*nits) : "–";
}

std::string hash_source(std::string_view text) {
  const std::unique_ptr<GChecksum, decltype(&g_checksum_free)> checksum(
      g_checksum_new(G_CHECKSUM_SHA256), g_checksum_free);
  g_checksum_update(checksum.get(), reinterpret_cast<const guchar*>(text.data()), std::ssize(text));
  std::array<guint8, 32> digest{};
  gsize size = digest.size();
  g_checksum_get_digest(checksum.get(), digest.data(), &size);
  return "'sha256-" + common::take_string(g_base64_encode(digest.data(), size)) + "'";
}

}  // namespace hdrcast::report
