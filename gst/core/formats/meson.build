core_sources += files(
  'hdr10plus/curve.cpp',
  'hdr10plus/syntax.cpp',
  'slhdr/decomposition.cpp',
  'slhdr/gamut.cpp',
  'slhdr/gamut_text.cpp',
  'slhdr/luminance.cpp',
  'slhdr/output.cpp',
  'slhdr/receiver.cpp',
  'slhdr/syntax.cpp',
  'slhdr/tables.cpp',
  'slhdr/tuning.cpp',
  'slhdr/volume.cpp',
  'st2094_10/looks.cpp',
  'st2094_10/syntax.cpp',
  'vivid/curve.cpp',
  'vivid/graphics.cpp',
  'vivid/receiver.cpp',
  'vivid/syntax.cpp',
  'vivid/tone_maps.cpp',
)
if with_sending
  core_sources += files(
    'hdr10plus/maker.cpp',
    'slhdr/filter.cpp',
    'slhdr/gamut_choice.cpp',
    'slhdr/parameters.cpp',
    'slhdr/sender.cpp',
    'st2094_10/maker.cpp',
    'st2094_10/trims.cpp',
    'vivid/maker.cpp',
  )
endif
