core_sources += files('badge.cpp')
compact_sources += files(
  'display.cpp',
  'edid.cpp',
  'hex_dump.cpp',
  'infoframes.cpp',
  'mode.cpp',
  'packets.cpp',
  'sender.cpp',
  'vivid_packets.cpp',
)
