core_sources += files(
  'gamut_mapping.cpp',
  'looks.cpp',
  'lut.cpp',
  'plan.cpp',
  'reference.cpp',
  'reshaping.cpp',
  'annex_d/compression.cpp',
  'annex_d/gamut.cpp',
  'annex_d/hue.cpp',
  'annex_d/slice.cpp',
)
compact_sources += files('cube_file.cpp', 'operations.cpp')
