core_sources += files(
  'format.cpp',
  'message.cpp',
  'picture_metadata.cpp',
  'programme.cpp',
  'sei.cpp',
  'static_metadata.cpp',
  'timeline.cpp',
)
