nlohmann_dep = dependency('nlohmann_json', required: get_option('json'), include_type: 'system')
json_lines_dep = nlohmann_dep
if not nlohmann_dep.found()
  subdir_done()
endif

json_lines_dep = declare_dependency(
  link_with: static_library('hdrcast-json',
    'dovi_tool.cpp',
    'entry_parser.cpp',
    'entry_placer.cpp',
    'frame_times.cpp',
    'hdr10plus_tool.cpp',
    'line_writer.cpp',
    'playlist.cpp',
    'record.cpp',
    'record_reader.cpp',
    'scanner.cpp',
    'value.cpp',
    'walks.cpp',
    dependencies: [core_dep, files_dep, nlohmann_dep],
    gnu_symbol_visibility: 'inlineshidden',
    override_options: ['optimization=2'],
  ),
  dependencies: [core_dep, files_dep],
)

json_plugin = shared_library('gsthdrcastjson',
  'elements/display_order.cpp',
  'elements/dump.cpp',
  'elements/frame_finder.cpp',
  'elements/json_filter.cpp',
  'elements/load.cpp',
  'elements/meta_maker.cpp',
  'elements/pipe_writer.cpp',
  'elements/plugin.cpp',
  cpp_args: version_arg,
  dependencies: [json_lines_dep, common_dep],
  gnu_symbol_visibility: 'inlineshidden',
  override_options: ['optimization=2'],
  install: true,
  install_dir: plugin_dir,
  install_rpath: '$ORIGIN/..',
)
plugins += json_plugin

executable('print-schema', 'print_schema.cpp', dependencies: json_lines_dep)
install_data(meson.project_source_root() / 'docs/schema/json-lines-1.schema.json',
  install_dir: get_option('datadir') / 'hdrcast',
)
