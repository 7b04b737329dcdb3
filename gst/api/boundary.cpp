#include "api/boundary.h"

#include <array>
#include <cstdio>

#include "core/base/walker.h"

namespace hdrcast::api {
namespace {

// Not a string, so that keeping a text cannot itself fail.
thread_local std::array<char, 512> last_error{};

HdrcastStatus keep_error(HdrcastStatus status, const char* text) {
  std::snprintf(last_error.data(), last_error.size(), "%s", text);
  return status;
}

}  // namespace

std::string joined(std::span<const std::string> texts, const char* separator) {
  std::string whole;
  for (const std::string& text : texts) whole.append(whole.empty() ? "" : separator).append(text);
  return whole;
}

HdrcastStatus status_of_exception() noexcept {
  try {
    throw;
  } catch (const Failure& failure) {
    return keep_error(failure.status, failure.what());
  } catch (const syntax::Error& error) {
    return keep_error(HDRCAST_BAD_DATA, error.what());
  } catch (const std::invalid_argument& error) {
    return keep_error(HDRCAST_BAD_ARGUMENT, error.what());
  } catch (const std::bad_alloc&) {
    return keep_error(HDRCAST_NO_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return keep_error(HDRCAST_FAILED, error.what());
  }
}

ByteView given_bytes(const std::uint8_t* data, std::size_t size, const char* name) {
  return size == 0 ? ByteView() : ByteView(&given(data, name), size);
}

void require_range(double value, double min, double max, const std::string& name) {
  if (value >= min && value <= max) return;
  std::array<char, 96> rule{};
  std::snprintf(rule.data(), rule.size(), " is %.10g; it must be from %.10g to %.10g", value, min,
                max);
  throw Failure(HDRCAST_BAD_ARGUMENT, name + rule.data());
}

}  // namespace hdrcast::api

const char* hdrcast_last_error() { return hdrcast::api::last_error.data(); }

const char* hdrcast_version() { return HDRCAST_VERSION; }
