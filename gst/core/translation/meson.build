core_sources += files('blocks.cpp', 'curve_fit.cpp', 'estimate.cpp', 'translator.cpp')
