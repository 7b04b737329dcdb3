core_sources += files(
  'bits.cpp',
  'coders.cpp',
  'walker.cpp',
)
