#include "fuzz/target.h"

#include <unistd.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <numeric>

#include "files/input_file.h"

namespace hdrcast::fuzz {
namespace {

class ScratchFolder {
 public:
  ScratchFolder() { std::filesystem::create_directory(path); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("hdrcast-fuzz-" + std::to_string(getpid()));
};

}  // namespace

const Target& target_named(std::string_view name) {
  std::string names;
  for (const Target* target :
       {&messages_target, &pixels_target, &links_target, &nal_target, &frames_target, &mp4_target,
        &ts_target, &matroska_target, &json_target, &manifest_target, &cube_target, &rpu_target}) {
    if (target->name == name) return *target;
    names.append(" ").append(target->name);
  }
  throw std::invalid_argument("'" + std::string(name) + "' is none of the targets:" + names);
}

unsigned job_for(ByteView input) {
  return std::accumulate(input.begin(), input.end(), 0U) % job_count;
}

void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "Broken promise: %s\n", promise);
  std::abort();
}

ByteView take(ByteView& rest, std::size_t count) {
  const ByteView front = rest.first(std::min(count, rest.size()));
  rest = rest.subspan(front.size());
  return front;
}

std::uint8_t take_byte(ByteView& rest) { return rest.empty() ? 0 : take(rest, 1)[0]; }

void append(Bytes& bytes, ByteView more) { bytes.insert(bytes.end(), more.begin(), more.end()); }

Bytes bytes_of(std::string_view text) { return {text.begin(), text.end()}; }

std::string scratch_path(std::string_view name) {
  static const ScratchFolder folder;
  return folder.path / name;
}

std::string scratch_file(std::string_view name, ByteView content) {
  std::string path = scratch_path(name);
  write_file(path, content);
  return path;
}

Bytes read_file(const std::string& path) {
  const files::InputFile file(path);
  return file.read(0, file.size());
}

void write_file(const std::string& path, ByteView content) {
  // Some file systems go to the disk when a file is truncated and written again.
  std::filesystem::remove(path);
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char*>(content.data()), std::ssize(content));
  require(file.flush().good(), "a file can be written");
}

}  // namespace hdrcast::fuzz
