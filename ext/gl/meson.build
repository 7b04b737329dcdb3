gst_gl_dep = dependency('gstreamer-gl-1.0', required: get_option('gl'), kwargs: gst, disabler: true)
gl_dep = declare_dependency(
  link_with: static_library('hdrcast-gl', 'renderer.cpp',
    include_directories: ext_root,
    dependencies: [gst_gl_dep, common_dep],
    gnu_symbol_visibility: 'inlineshidden',
  ),
  include_directories: ext_root,
  dependencies: [gst_gl_dep, common_dep],
)
if not gst_gl_dep.found()
  subdir_done()
endif

plugins += shared_library('gsthdrcastgl', 'hdr_gl_auto.cpp',
  cpp_args: version_arg,
  dependencies: gl_dep,
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: plugin_dir,
  install_rpath: '$ORIGIN/..',
)
