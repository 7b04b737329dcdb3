suite_sources = files('accuracy_test.cpp')
