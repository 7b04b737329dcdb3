matroska_deps = [
  dependency('libmatroska', version: '>= 1.7', required: get_option('matroska'), include_type: 'system'),
  dependency('libebml', required: get_option('matroska'), include_type: 'system'),
  dependency('zlib', required: get_option('matroska'), include_type: 'system'),
]
foreach dep : matroska_deps
  matroska_dep = dep
  if not dep.found()
    subdir_done()
  endif
endforeach

matroska_dep = declare_dependency(
  link_with: static_library('hdrcast-matroska',
    'block.cpp',
    'colour.cpp',
    'document.cpp',
    'ebml.cpp',
    'file_window.cpp',
    'frame_reader.cpp',
    'lacing.cpp',
    'rewrite/block_writer.cpp',
    'rewrite/headers.cpp',
    'rewrite/layout.cpp',
    'rewrite/rewriter.cpp',
    'schema.cpp',
    'track.cpp',
    dependencies: [matroska_deps, common_dep, files_dep],
    gnu_symbol_visibility: 'inlineshidden',
    # The work is in copies and system calls.
    override_options: ['optimization=1'],
  ),
  dependencies: [common_dep, files_dep],
)

plugins += shared_library('gsthdrcastmatroska',
  'element/hdr_matroska_parse.cpp',
  'element/hdr_matroska_src.cpp',
  'element/picture_source.cpp',
  cpp_args: version_arg,
  dependencies: matroska_dep,
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: plugin_dir,
  install_rpath: '$ORIGIN/..',
)
