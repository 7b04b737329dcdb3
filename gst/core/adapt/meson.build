core_sources += files(
  'adapter.cpp',
  'conversion.cpp',
  'preference.cpp',
  'reception.cpp',
  'sdr_curves.cpp',
)
