suite_sources = files(
  'accuracy_test.cpp',
  'gamut_test.cpp',
  'layouts_test.cpp',
  'operations_test.cpp',
  'reshaping_test.cpp',
  'rows_test.cpp',
  'sites_test.cpp',
  'st2094_accuracy_test.cpp',
)
