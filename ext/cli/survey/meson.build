cli_sources += files(
  'damage.cpp',
  'light.cpp',
  'overview_text.cpp',
  'pass.cpp',
  'picture_details.cpp',
  'picture_text.cpp',
  'scenes.cpp',
  'summary.cpp',
  'view_json.cpp',
  'words.cpp',
)
