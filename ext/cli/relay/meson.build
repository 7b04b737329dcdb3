cli_sources += files(
  'destination.cpp',
  'session.cpp',
  'watch.cpp',
)
