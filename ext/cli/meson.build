command = disabler()
cli_deps = [json_lines_dep, matroska_dep]
foreach name : ['gstreamer-app-1.0', 'gstreamer-pbutils-1.0', 'CLI11', 'fmt', 'libsoup-3.0',
                'pugixml', 'spng']
  cli_deps += dependency(name, required: get_option('cli'), include_type: 'system')
endforeach
# Only their headers: io/ffmpeg/library.h loads them when they are first needed.
foreach name, oldest : {'libavformat': '59.27', 'libavcodec': '59.37', 'libswresample': '4.7'}
  found = dependency(name, version: '>=' + oldest, required: get_option('cli'),
    include_type: 'system')
  cli_deps += found.found() ? found.partial_dependency(compile_args: true, includes: true) : found
endforeach
foreach dep : cli_deps
  if not dep.found()
    assert(not get_option('cli').enabled(), 'The command needs the features json and matroska')
    subdir_done()
  endif
endforeach
cli_deps += [common_dep, files_dep, dependency('dl')]

cli_sources = files(
  'arguments.cpp',
  'console.cpp',
  'manual.cpp',
  'outbox.cpp',
  'parameters.cpp',
)
page_files = []
subdir('analysis')
subdir('commands')
subdir('editing')
subdir('grade')
subdir('http')
subdir('io')
subdir('link')
subdir('manifest')
subdir('monitor')
subdir('relay')
subdir('render')
subdir('report')
subdir('rules')
subdir('survey')

# A page's files are compiled in: `#include "NAME.inc"` gives the text as a string literal.
assets = []
foreach asset : page_files
  assets += custom_target(
    input: asset,
    output: '@PLAINNAME@.inc',
    command: ['sh', '-c', 'printf \'R"asset(\' && cat "$0" && printf \')asset"\'', '@INPUT@'],
    capture: true,
  )
endforeach

cli_dep = declare_dependency(
  link_with: [
    static_library('hdrcast-cli', cli_sources, assets,
      cpp_args: version_arg,
      dependencies: cli_deps,
      # The work is in the core and in system calls.
      override_options: ['optimization=1'],
    ),
    # Linked, so that the command needs no GST_PLUGIN_PATH and never meets another version.
    plugin,
  ],
  dependencies: cli_deps,
)

command = executable('hdrcast', 'main.cpp',
  dependencies: cli_dep,
  install: true,
  install_rpath: '$ORIGIN/../@0@:$ORIGIN/../@1@'.format(get_option('libdir'), plugin_dir),
)

if meson.can_run_host_binaries()
  custom_target(
    output: 'hdrcast.1',
    command: [command, '--man'],
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man1',
  )
endif
