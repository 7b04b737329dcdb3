common_sources += files(
  'codec_caps.cpp',
  'track_follower.cpp',
  'video_caps.cpp',
)
