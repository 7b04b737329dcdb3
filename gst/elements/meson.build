element_sources = files(
  'hdr_auto/hdr_auto.cpp',
  'hdr_convert/hdr_convert.cpp',
  'hdr_es_parse/hdr_es_parse.cpp',
  'hdr_link/hdr_link.cpp',
  'hdr_link/offers.cpp',
  'hdr_parse_bin/hdr_parse_bin.cpp',
  'hdr_ts_video/hdr_ts_video.cpp',
  'sei_parse/announcements.cpp',
  'sei_parse/sei_parse.cpp',
  'slhdr_post/slhdr_post.cpp',
  'st2094_adapt/st2094_adapt.cpp',
  'vivid_adapt/vivid_adapt.cpp',
)
if with_sending
  element_sources += files(
    'hdr_analyze/converter.cpp',
    'hdr_analyze/hdr_analyze.cpp',
    'hdr_analyze/negotiation.cpp',
    'hdr_anc_insert/hdr_anc_insert.cpp',
    'hdr_anc_parse/hdr_anc_parse.cpp',
    'hdr_mp4_desc/backlog.cpp',
    'hdr_mp4_desc/hdr_mp4_desc.cpp',
    'hdr_scope/hdr_scope.cpp',
    'hdr_tsmux_desc/hdr_tsmux_desc.cpp',
    'hdr_tsmux_desc/outlet.cpp',
    'hdr_tsmux_desc/output_caps.cpp',
    'sei_insert/sei_insert.cpp',
    'sei_insert/spliced_buffer.cpp',
    'slhdr_pre/slhdr_pre.cpp',
  )
endif
