// The real streams and check values in the folder `shared`, beside the project.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <nlohmann/json_fwd.hpp>

#include "core/base/bits.h"

namespace hdrcast::test {

inline std::filesystem::path shared_path(const std::string& name) {
  return std::filesystem::path(HDRCAST_SHARED_DIR) / name;
}

Bytes read_file(const std::filesystem::path& path);
nlohmann::json shared_json(const std::string& name);

// Tests of this fixture skip without the folder, except in CI, where they fail.
class SharedTest : public testing::Test {
 protected:
  void SetUp() override;
};

}  // namespace hdrcast::test
