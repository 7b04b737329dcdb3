compact_sources += files(
  'annex_d.cpp',
  'frame.cpp',
  'operations.cpp',
  'shader.cpp',
  'writer.cpp',
)
