suite_sources = files(
  'hdr_analyze_test.cpp',
  'hdr_auto_test.cpp',
  'hdr_convert_test.cpp',
  'hdr_tsmux_desc_test.cpp',
  'meta_test.cpp',
  'sei_insert_test.cpp',
  'sei_parse_test.cpp',
  'slhdr_post_test.cpp',
  'slhdr_pre_test.cpp',
  'st2094_adapt_test.cpp',
  'video_filter_test.cpp',
  'vivid_adapt_test.cpp',
)
