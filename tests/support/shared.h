// The real streams and check values in the folder `shared`, beside the project.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <nlohmann/json_fwd.hpp>

#include "core/base/bits.h"

namespace hdrcast::test {

// Ends the running test if the file is missing: as skipped, except in CI, where it fails.
std::filesystem::path shared_path(const std::string& name);

Bytes read_file(const std::filesystem::path& path);
nlohmann::json shared_json(const std::string& name);

// Tests of this fixture end in the same way at once, if the whole folder is missing.
class SharedTest : public testing::Test {
 protected:
  void SetUp() override;
};

}  // namespace hdrcast::test
