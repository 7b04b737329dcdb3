cli_sources += files(
  'damage.cpp',
  'edit.cpp',
  'lines.cpp',
  'plan.cpp',
  'planner.cpp',
  'results.cpp',
  'translation.cpp',
)
