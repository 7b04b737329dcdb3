core_sources += files(
  'sdr_curves.cpp',
)
compact_sources += files('adapter.cpp', 'conversion.cpp', 'preference.cpp', 'reception.cpp')
