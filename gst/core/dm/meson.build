core_sources += files('looks.cpp')
compact_sources += files('blocks.cpp')
