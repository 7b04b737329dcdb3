#include "common/look_properties.h"

#include <filesystem>
#include <fstream>
#include <utility>

#include "core/plan/cube_file.h"

namespace hdrcast::common {
namespace {

constexpr std::uintmax_t largest_cube_file = 128 << 20;

Bytes content_of(const std::string& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error == std::errc::not_supported) throw std::runtime_error("it is not a plain file");
  if (error) throw std::runtime_error(error.message());
  if (size > largest_cube_file) throw std::runtime_error("it is larger than the limit of 128 MiB");
  Bytes content(size);
  std::ifstream file(path, std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(content.data()), static_cast<std::streamsize>(size))) {
    throw std::runtime_error("it cannot be read");
  }
  return content;
}

}  // namespace

std::shared_ptr<const plan::Cube> read_cube_file(const std::string& path) {
  try {
    return std::make_shared<plan::Cube>(plan::read_cube(content_of(path)));
  } catch (const std::exception& error) {
    throw std::runtime_error(path + ": " + error.what());
  }
}

void load_lut(Shared<LookSettings>& settings) {
  const std::string path = settings.copy().lut_path;
  std::string fault;
  try {
    settings.set<std::shared_ptr<const plan::Cube>>(&LookSettings::cube,
                                                    path.empty() ? nullptr : read_cube_file(path));
  } catch (const std::runtime_error& error) {
    fault = std::string("lut: ") + error.what();
  }
  settings.set(&LookSettings::lut_fault, std::move(fault));
}

void LookSettings::require_lut() const {
  if (!lut_fault.empty()) throw std::invalid_argument(lut_fault);
}

std::vector<std::string> LookWatch::warnings(const LookSettings& look, colour::Transfer input) {
  std::vector<std::string> texts;
  if (!look.lut_fault.empty())
    texts.push_back(look.lut_fault + ". The conversion stays as it was.");
  // A table cannot tell which signal it was made for.
  if (std::exchange(input_, input) != input && look.cube && look.cube == cube_) {
    texts.emplace_back(
        "The input's transfer function has changed, and the same lut is still applied.");
  }
  cube_ = look.cube;
  return texts;
}

}  // namespace hdrcast::common
