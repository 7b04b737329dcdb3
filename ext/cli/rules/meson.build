cli_sources += files(
  'checker.cpp',
  'colour.cpp',
  'coverage.cpp',
  'damage.cpp',
  'findings.cpp',
  'messages.cpp',
  'pixel_pass.cpp',
  'pixels.cpp',
  'signalling.cpp',
  'statics.cpp',
  'verdict_json.cpp',
  'verdict_text.cpp',
)
