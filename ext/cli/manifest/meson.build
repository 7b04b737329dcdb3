cli_sources += files(
  'address.cpp',
  'audio.cpp',
  'codec_string.cpp',
  'dash.cpp',
  'dash_colour.cpp',
  'dash_ranges.cpp',
  'dash_segments.cpp',
  'document.cpp',
  'hls.cpp',
  'playlist.cpp',
  'prober.cpp',
  'xml.cpp',
)
