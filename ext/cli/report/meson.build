cli_sources += files(
  'charts.cpp',
  'content.cpp',
  'cuts.cpp',
  'facts.cpp',
  'markup.cpp',
  'metadata.cpp',
  'page.cpp',
  'pictures.cpp',
  'scenes.cpp',
  'thumbnailer.cpp',
)
page_files += files(
  'report.css',
)
