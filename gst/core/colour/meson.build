core_sources += files(
  'bt2446.cpp',
  'matrix.cpp',
  'signal.cpp',
  'transfer.cpp',
)
