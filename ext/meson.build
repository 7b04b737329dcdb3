ext_root = include_directories('.')

subdir('gl')
if not with_sending
  subdir_done()
endif

files_dep = declare_dependency(
  link_with: static_library('hdrcast-files', 'files/input_file.cpp', 'files/output_file.cpp',
    include_directories: [ext_root, source_root],
    gnu_symbol_visibility: 'inlineshidden',
  ),
  include_directories: [ext_root, source_root],
)

subdir('json')
subdir('matroska')
subdir('cli')
