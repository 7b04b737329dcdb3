cli_sources += files(
  'health.cpp',
  'metrics.cpp',
  'monitor.cpp',
)
