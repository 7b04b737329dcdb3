core_sources += files(
  'auto_receiver.cpp',
  'conversion.cpp',
  'st2094_receiver.cpp',
)
