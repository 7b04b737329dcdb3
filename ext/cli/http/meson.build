cli_sources += files(
  'gate.cpp',
  'server.cpp',
)
