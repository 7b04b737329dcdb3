meta_header = files('include/hdrcast/meta.h', 'include/hdrcast/link-meta.h')
meta_include = include_directories('include')
meta_exports = meson.current_source_dir() / 'exports.map'

meta_lib = shared_library('hdrcast-meta-1.0',
  'buffer_api.cpp',
  'link_meta.cpp',
  'registration.cpp',
  'scaling_meta.cpp',
  include_directories: meta_include,
  dependencies: [core_dep, gst_dep, gst_video_dep],
  link_args: '-Wl,--version-script=' + meta_exports,
  link_depends: meta_exports,
  gnu_symbol_visibility: 'inlineshidden',
  version: '0.1.0',
  install: true,
)
meta_dep = declare_dependency(
  link_with: meta_lib,
  include_directories: meta_include,
  dependencies: [gst_dep, gst_video_dep],
)

install_headers(meta_header, subdir: 'hdrcast-1.0/hdrcast')
import('pkgconfig').generate(meta_lib,
  name: 'hdrcast-meta-1.0',
  description: 'Dynamic HDR metadata on GStreamer buffers',
  requires: ['gstreamer-1.0', 'gstreamer-video-1.0'],
  subdirs: 'hdrcast-1.0',
)

introspection = get_option('introspection').disable_auto_if(
  meson.is_cross_build() or get_option('b_sanitize') != 'none')
if dependency('gobject-introspection-1.0', required: introspection).found()
  import('gnome').generate_gir(meta_lib,
    sources: meta_header,
    namespace: 'Hdrcast',
    nsversion: '1.0',
    identifier_prefix: 'Hdrcast',
    symbol_prefix: 'hdrcast',
    header: ['hdrcast/meta.h', 'hdrcast/link-meta.h'],
    export_packages: 'hdrcast-meta-1.0',
    includes: ['Gst-1.0', 'GstVideo-1.0'],
    extra_args: ['--quiet', '--warn-all', '--add-init-section=extern void gst_init(int*, char***);'
      + 'g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE); gst_init(NULL, NULL);'],
    install: true,
  )
endif
