core_sources += files('examiner.cpp', 'listing.cpp', 'words.cpp')
