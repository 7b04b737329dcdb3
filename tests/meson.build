wanted = get_option('tests')
gtest_dep = dependency('gtest', required: wanted, include_type: 'system', disabler: true)
gmock_dep = dependency('gmock_main', required: wanted, include_type: 'system', disabler: true)
json_dep = dependency('nlohmann_json', required: wanted, include_type: 'system', disabler: true)
app_dep = dependency('gstreamer-app-1.0', required: wanted, include_type: 'system', disabler: true)
controller_dep = dependency('gstreamer-controller-1.0', required: wanted, include_type: 'system',
  disabler: true)
harness_dep = dependency('gstreamer-check-1.0', required: wanted, include_type: 'system',
  disabler: true)

test_args = [
  '-DHDRCAST_SHARED_DIR="@0@"'.format(meson.project_source_root() / '..' / 'shared'),
  '-DHDRCAST_ORC_DIR="@0@"'.format(meson.project_source_root() / 'gst/core/pixel/orc'),
]
# Test code is large and runs once: optimising it fully would cost more time than it saves.
quick_build = ['optimization=1']

support_dep = declare_dependency(
  link_with: static_library('support',
    'support/image.cpp',
    'support/messages.cpp',
    'support/scenes.cpp',
    'support/shared.cpp',
    cpp_args: test_args,
    dependencies: [core_dep, gtest_dep, json_dep],
    override_options: quick_build,
  ),
  include_directories: '.',
  compile_args: test_args,
  dependencies: [core_dep, gtest_dep, json_dep],
)

pipeline_deps = [support_dep, codecs_dep, meta_dep, harness_dep, app_dep]
pipeline_dep = declare_dependency(
  link_with: static_library('pipeline_support',
    'support/coded_clip.cpp',
    'support/photographs.cpp',
    'support/pipeline.cpp',
    'support/round_trip.cpp',
    'support/sei.cpp',
    'support/transport.cpp',
    dependencies: pipeline_deps,
    override_options: quick_build,
  ),
  dependencies: pipeline_deps,
)

test_env = {
  'GST_PLUGIN_PATH': '@0@/gst:@0@/ext'.format(meson.project_build_root()),
  'GST_REGISTRY': meson.project_build_root() / 'registry.bin',
  'G_DEBUG': 'fatal-criticals',
  # With mastering caps, 1.22's x265enc puts uninitialised memory into its first picture.
  'MALLOC_PERTURB_': '85',
}

# Each of these folders lists the sources of one program.
suite_deps = {
  'core': [support_dep, codecs_dep],
  'kernels': [support_dep, orc_dep, highway_dep, declare_dependency(compile_args: highway_args)],
  'elements': [pipeline_dep, controller_dep],
  'pipelines': pipeline_dep,
  'gl': [support_dep, gl_dep],
}
foreach name, deps : suite_deps
  subdir(name)
  test(name,
    executable(name + '_test', suite_sources,
      dependencies: [deps, gmock_dep],
      override_options: quick_build,
    ),
    protocol: 'gtest',
    env: test_env,
    depends: plugins,
    timeout: 900,
  )
endforeach

# The plugin as -Dsending=false links it, so that its size is tested without a second build.
# Under the plugin's own name the command might load it: Meson puts it on the tests' library path.
receiving_plugin = shared_library('receiving', plugin_source,
  link_with: elements_lib,
  cpp_args: [version_arg, '-DHDRCAST_SENDING=0'],
  dependencies: common_dep,
  gnu_symbol_visibility: 'inlineshidden',
)

# Debian's own Python is the one that has PyGObject.
python = find_program('/usr/bin/python3', 'python3', required: wanted, disabler: true)
if command.found()
  test('python', python,
    args: ['-B', '-m', 'pytest', meson.current_source_dir(), '-q',
      '-p', 'no:cacheprovider', '--numprocesses', '2', '--dist', 'loadfile',
      '--max-worker-restart', '0',  # With a new worker after a crash, the run never ends.
      '--junit-xml', meson.project_build_root() / 'python.xml'],
    env: test_env + {'HDRCAST': command.full_path()},
    depends: [plugins, command, receiving_plugin, get_variable('api_lib', [])],
    timeout: 1500,
  )
  subdir('fuzz')
endif

test('install', find_program('api/install_test.sh'),
  args: [meson.project_build_root(), python.full_path()],
  depends: plugins,
  timeout: 300,
)

executable('bench_elements', 'bench/elements.cpp', 'bench/messages.cpp',
  cpp_args: highway_args,
  dependencies: [support_dep, meta_dep, harness_dep, highway_dep],
  override_options: quick_build,
)

executable('bench_transport_stream', 'bench/transport_stream.cpp',
  dependencies: pipeline_dep,
  override_options: quick_build,
)

executable('bench_gl', 'bench/gl.cpp', 'bench/messages.cpp',
  dependencies: [support_dep, gl_dep,
    dependency('libplacebo', version: '< 5', required: false, include_type: 'system', disabler: true)],
  override_options: quick_build,
)

executable('bench_tables', 'bench/tables.cpp',
  dependencies: [support_dep, api_dep],
  override_options: quick_build,
)
