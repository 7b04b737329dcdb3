core_sources += files(
  'arrangement.cpp',
  'curve.cpp',
  'panels.cpp',
  'probe.cpp',
  'scope.cpp',
  'sheet.cpp',
  'status.cpp',
)
