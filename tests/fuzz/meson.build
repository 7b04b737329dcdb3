with_libfuzzer = cpp.get_id() == 'clang' and get_option('b_sanitize').contains('address')
# Without libFuzzer the targets run for a few seconds, so compiling them quickly counts for more.
fuzz_options = with_libfuzzer ? [] : ['optimization=0']

fuzz_deps = [cli_dep, support_dep, dependency('zlib', include_type: 'system')]
fuzz_targets = static_library('fuzz_targets',
  'cube.cpp',
  'file_jobs.cpp',
  'json.cpp',
  'libfuzzer.cpp',
  'links.cpp',
  'manifest.cpp',
  'matroska.cpp',
  'messages.cpp',
  'mp4.cpp',
  'payloads.cpp',
  'pixels.cpp',
  'streams.cpp',
  'target.cpp',
  'relay.cpp',
  'rpu.cpp',
  'ts.cpp',
  dependencies: fuzz_deps,
  override_options: fuzz_options,
)

replay = executable('replay', 'replay.cpp',
  link_whole: fuzz_targets,
  dependencies: fuzz_deps,
  override_options: fuzz_options,
)

test('fuzz', find_program('/usr/bin/python3', 'python3'),
  args: ['-B', '-m', 'pytest', meson.current_source_dir(), '-q', '-p', 'no:cacheprovider',
    '--junit-xml', meson.project_build_root() / 'fuzz.xml'],
  env: test_env + {'HDRCAST': command.full_path(), 'HDRCAST_REPLAY': replay.full_path()},
  depends: [command, replay],
  timeout: 900,
)

if with_libfuzzer
  executable('fuzzer',
    link_whole: fuzz_targets,
    link_args: ['-fsanitize=fuzzer', '-nostdlib++', '-lstdc++'],
    dependencies: fuzz_deps,
    build_by_default: false,
  )
endif
