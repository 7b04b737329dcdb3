core_sources += files(
  'format.cpp',
  'message.cpp',
  'picture_metadata.cpp',
  'sei.cpp',
  'static_metadata.cpp',
  'timeline.cpp',
)
