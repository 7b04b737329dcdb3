cli_sources += files(
  'damage.cpp',
  'light.cpp',
  'losses.cpp',
  'overview_text.cpp',
  'pass.cpp',
  'picture_details.cpp',
  'picture_text.cpp',
  'scenes.cpp',
  'services.cpp',
  'summary.cpp',
  'view_json.cpp',
  'words.cpp',
)
