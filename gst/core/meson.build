# The core sees neither GLib nor GStreamer: they are not among its dependencies.

orcc = find_program('orcc')
# orcc 0.4.33 marks a compiled program with a volatile flag, and reads that without a lock. On Arm,
# another thread could see the flag before the program.
with_atomic_flags = [find_program('sh'), '-c',
  '"$@" && sed -i "s/static volatile int p_inited/static _Atomic int p_inited/" "$0"', '@OUTPUT@']
orc_sources = []
foreach name : ['resample', 'colour', 'fixed', 'grade', 'sites']
  foreach suffix, mode : {'h': '--header', 'c': '--implementation'}
    orc_sources += custom_target(
      input: 'pixel/orc' / name + '.orc',
      output: '@0@_orc.@1@'.format(name, suffix),
      command: [suffix == 'c' ? with_atomic_flags : [],
        orcc, mode, '--include', 'stdint.h', '--lazy-init', '-o', '@OUTPUT@', '@INPUT@'],
    )
  endforeach
endforeach

if host_machine.cpu_family() == 'x86_64'
  highway_args = ['-DHWY_DISABLED_TARGETS=HWY_SSSE3']
else
  # Highway's run-time NEON target needs the AES extension, which some boxes lack. The second macro
  # stops 1.0.3 from marking its functions with it, which GCC could not inline into std::array.
  highway_args = ['-DHWY_COMPILE_ONLY_STATIC', '-DTOOLCHAIN_MISS_SYS_AUXV_H']
endif

core_sources = []
compact_sources = []  # Much code that takes little of a frame's time, so it is built for size.
subdir('base')
subdir('colour')
subdir('metadata')
subdir('formats')
subdir('plan')
subdir('adapt')
subdir('dm')
subdir('pixel')
subdir('glsl')
subdir('drawing')
subdir('link')
subdir('scope')
# Of the other folders' sending side, the linker leaves out what is not used.
if with_sending
  subdir('analysis')
  subdir('director')
  subdir('review')
  subdir('translation')
endif

core_deps = [orc_dep, highway_dep, dependency('threads')]
compact_lib = static_library('hdrcast-core-compact',
  compact_sources,
  include_directories: source_root,
  override_options: for_size,
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)
core_lib = static_library('hdrcast-core',
  orc_sources,
  core_sources,
  link_whole: compact_lib,
  include_directories: source_root,
  c_args: '-Wno-sign-compare',  # In what orcc writes.
  # The vector code is explicit. What GCC makes of the table look-ups is three times slower.
  cpp_args: [highway_args, '-fno-tree-vectorize'],
  dependencies: core_deps,
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)
core_dep = declare_dependency(link_with: core_lib, include_directories: source_root)
