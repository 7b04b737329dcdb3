core_sources += files(
  'bits.cpp',
  'coders.cpp',
  'utf16.cpp',
  'walker.cpp',
)
