source_root = include_directories('.')
version_arg = '-DHDRCAST_VERSION="@0@"'.format(meson.project_version())
c_exports = meson.current_source_dir() / 'hdrmeta/exports.map'
for_size = get_option('optimization') == '3' ? ['optimization=s'] : []

subdir('core')
api_dep = disabler()
if get_option('library')
  subdir('api')
endif
if not with_gstreamer
  subdir_done()
endif
subdir('hdrmeta')
subdir('codecs')
subdir('containers')
subdir('common')
subdir('media')
subdir('elements')

codecs_deps = [core_dep, gst_codecparsers_dep]
codecs_dep = declare_dependency(
  link_with: static_library('hdrcast-codecs',
    codecs_sources,
    cpp_args: '-DGST_USE_UNSTABLE_API',
    dependencies: codecs_deps,
    gnu_symbol_visibility: 'inlineshidden',
  ),
  dependencies: codecs_deps,
)

# A box's elements and their bases run once for a buffer, so they are built for size. Those of a
# sender also work on each packet.
common_deps = [codecs_dep, meta_dep, gst_base_dep]
common_dep = declare_dependency(
  link_with: static_library('hdrcast-common',
    common_sources,
    dependencies: common_deps,
    gnu_symbol_visibility: 'inlineshidden',
    override_options: for_size,
  ),
  dependencies: common_deps,
)

elements_lib = [static_library('hdrcast-elements', element_sources,
  dependencies: common_dep,
  override_options: for_size,
  gnu_symbol_visibility: 'inlineshidden',
)]
if with_sending
  elements_lib += static_library('hdrcast-senders', sender_sources,
    dependencies: common_dep,
    gnu_symbol_visibility: 'inlineshidden',
  )
endif

plugin_dir = get_option('libdir') / 'gstreamer-1.0'
plugin_source = files('plugin.cpp')
plugin = shared_library('gsthdrcast', plugin_source,
  link_with: elements_lib,
  cpp_args: [version_arg, '-DHDRCAST_SENDING=@0@'.format(with_sending.to_int())],
  dependencies: common_dep,
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: plugin_dir,
  # Finds the meta library under any prefix.
  install_rpath: '$ORIGIN/..',
)
plugins = [plugin]
