cli_sources += files(
  'look.cpp',
  'stills.cpp',
  'turn.cpp',
  'video.cpp',
  'weaver.cpp',
)
