cli_sources += files(
  'examination.cpp',
  'health.cpp',
  'metrics.cpp',
  'monitor.cpp',
)
