core_sources += files(
  'analyzer.cpp',
  'bars.cpp',
  'fast_gauge.cpp',
  'histogram.cpp',
  'image_level.cpp',
  'level_filter.cpp',
  'levels.cpp',
  'meter.cpp',
  'reference_gauge.cpp',
  'rows.cpp',
  'scene_cuts.cpp',
  'scene_pool.cpp',
)
