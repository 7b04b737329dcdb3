core_sources += files(
  'canvas.cpp',
  'font.cpp',
  'glyphs.cpp',
  'overlay.cpp',
  'stroke.cpp',
  'words.cpp',
)
