api_include = include_directories('include')
api_lib = shared_library('hdrcast-1.0',
  'boundary.cpp',
  'descriptions.cpp',
  'edid.cpp',
  'frames.cpp',
  'link.cpp',
  'message.cpp',
  'plan.cpp',
  'receiver.cpp',
  'renderer.cpp',
  'shader.cpp',
  'tables.cpp',
  cpp_args: version_arg,
  include_directories: api_include,
  dependencies: core_dep,
  link_args: '-Wl,--version-script=' + c_exports,
  link_depends: c_exports,
  version: '0.1.0',
  install: true,
)
api_dep = declare_dependency(link_with: api_lib, include_directories: api_include)

install_subdir('include/hdrcast', install_dir: get_option('includedir') / 'hdrcast-1.0')
import('pkgconfig').generate(api_lib,
  name: 'hdrcast-1.0',
  description: 'Dynamic HDR metadata for receivers without GStreamer',
  subdirs: 'hdrcast-1.0',
)
