// A fuzz target gives bytes to one family of parsers, and aborts if they break a promise.
#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "core/base/bits.h"

namespace hdrcast::fuzz {

// A target does one of so many jobs with an input, since doing all would make each run slow.
inline constexpr unsigned job_count = 10;

struct Target {
  std::string_view name;
  // Gives whether the input was accepted. Every seed must be.
  bool (*run)(ByteView input, unsigned job);
  // Null where seeds.py makes them all.
  std::vector<Bytes> (*seeds)() = nullptr;
};

extern const Target messages_target, pixels_target, links_target, nal_target, frames_target,
    mp4_target, ts_target, matroska_target, json_target, manifest_target, cube_target, rpu_target;

// Throws std::invalid_argument, listing the names, if there is none.
const Target& target_named(std::string_view name);

// Any change to an input may give it another job, so what one job has found reaches the others.
unsigned job_for(ByteView input);

void require(bool holds, const char* promise);

// Runs `work`, and gives false if it throws one of these. Any other exception is a finding.
template <class Refusal, class... Others>
bool accepted(const auto& work) {
  try {
    if constexpr (sizeof...(Others) > 0) {
      return accepted<Others...>(work);
    } else {
      work();
      return true;
    }
  } catch (const Refusal&) {
    return false;
  }
}

// These take from the front, and give less, or zero, where the bytes end.
ByteView take(ByteView& rest, std::size_t count);
std::uint8_t take_byte(ByteView& rest);

void append(Bytes& bytes, ByteView more);
Bytes bytes_of(std::string_view text);

// In a folder that lasts as long as the process.
std::string scratch_path(std::string_view name);
std::string scratch_file(std::string_view name, ByteView content);
Bytes read_file(const std::string& path);
void write_file(const std::string& path, ByteView content);

}  // namespace hdrcast::fuzz
