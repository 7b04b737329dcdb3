#include "support/shared.h"

#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>

namespace hdrcast::test {
namespace {

void report_missing(const std::filesystem::path& path) {
  const std::string notice = "needs " + path.string() + ": see docs/test-files.md";
  const char* ci = std::getenv("CI");
  if (ci && std::string_view(ci) == "true") FAIL() << notice;
  GTEST_SKIP() << notice;
}

}  // namespace

std::filesystem::path shared_path(const std::string& name) {
  std::filesystem::path path = std::filesystem::path(HDRCAST_SHARED_DIR) / name;
  if (std::filesystem::exists(path)) return path;
  report_missing(path);
  // GoogleTest takes this exception for a result that is already reported, and adds none.
  throw testing::AssertionException({testing::TestPartResult::kSkip, __FILE__, __LINE__, ""});
}

Bytes read_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot open " + path.string());
  return {std::istreambuf_iterator<char>(file), {}};
}

nlohmann::json shared_json(const std::string& name) {
  return nlohmann::json::parse(read_file(shared_path(name)));
}

void SharedTest::SetUp() { shared_path(""); }

}  // namespace hdrcast::test
