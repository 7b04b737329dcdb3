// Where C meets C++: exceptions become a status and a text.
#pragma once

#include <hdrcast/hdrcast.h>

#include <memory>
#include <stdexcept>
#include <string>

#include "core/base/bits.h"

namespace hdrcast::api {

class Failure : public std::runtime_error {
 public:
  Failure(HdrcastStatus code, const std::string& text) : std::runtime_error(text), status(code) {}

  HdrcastStatus status;
};

std::string joined(std::span<const std::string> texts, const char* separator);

// For a catch block. Keeps the exception's text for hdrcast_last_error().
HdrcastStatus status_of_exception() noexcept;

HdrcastStatus guarded(const auto& work) noexcept {
  try {
    work();
    return HDRCAST_OK;
  } catch (...) {
    return status_of_exception();
  }
}

// The rest throw HDRCAST_BAD_ARGUMENT, with the argument's name.

template <class T>
T& given(T* pointer, const char* name) {
  if (!pointer) throw Failure(HDRCAST_BAD_ARGUMENT, std::string(name) + " is NULL");
  return *pointer;
}

ByteView given_bytes(const std::uint8_t* data, std::size_t size, const char* name);
void require_range(double value, double min, double max, const std::string& name);

// The core's value for one of a C enum.
auto item_of(const auto& list, int index, const std::string& name) {
  require_range(index, 0, list.size() - 1, name);
  return list[index];
}

// Gives the caller a new handle, or NULL if `make` throws.
template <class Handle>
HdrcastStatus hand_out(Handle** result, const char* name, const auto& make) {
  return guarded([&] {
    given(result, name) = nullptr;
    *result = new Handle(make());
  });
}

template <class Handle>
void take_back(Handle* handle) noexcept {
  std::default_delete<Handle>()(handle);
}

}  // namespace hdrcast::api
