core_sources += files('blocks.cpp', 'looks.cpp')
