core_sources += files(
  'bars.cpp',
  'canvas.cpp',
  'font.cpp',
  'glyphs.cpp',
  'overlay.cpp',
  'stroke.cpp',
  'words.cpp',
)
