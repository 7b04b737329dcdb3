core_sources += files(
  'bars.cpp',
  'canvas.cpp',
  'overlay.cpp',
)
compact_sources += files('font.cpp', 'glyphs.cpp', 'stroke.cpp', 'words.cpp')
