#!/usr/bin/env bash
# Runs inside the clean root, in a clone. Every package comes from the lists in tests/setup.sh, and as
# late as it can, so that a gap in a list shows.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../setup.sh"
# shellcheck source=tests/clean-root/main_job.sh
source "$project/tests/clean-root/main_job.sh"
cd "$project"

install_packages build
# Meson uses ccache if it is there.
[[ -z ${CCACHE_DIR:-} ]] || apt-get install -y -qq --no-install-recommends ccache
say "meson install"
meson setup build-install --prefix=/usr -Dtests=disabled
meson install -C build-install

install_packages run
(
  cd "$(mktemp -d)"
  run_main_job
  use_c_library "$project/docs/examples"
  use_meta_library "$project/docs/examples"
)
# What is installed must not stand in for what the two commands build.
ninja -C build-install uninstall >/dev/null

say "docs/examples/demo.sh"
docs/examples/demo.sh
say "tests/run.sh"
tests/run.sh | tee "$build/run.log"
check "the tests say that the folder 'shared' is missing" grep -q "no folder 'shared'" "$build/run.log"
