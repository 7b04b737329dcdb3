project('hdrcast', 'c', 'cpp',
  version: '0.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 1.0',
  default_options: ['buildtype=release', 'cpp_std=c++20', 'c_std=c11', 'warning_level=2'],
)

cpp = meson.get_compiler('cpp')
add_project_arguments(
  cpp.get_supported_arguments(
    '-Wshadow=local',
    '-Woverloaded-virtual',
    # Designated initialisers leave members at their defaults on purpose.
    '-Wno-missing-field-initializers',
    # A box links little of what a sender needs, often from the same file.
    '-ffunction-sections',
    '-fdata-sections',
  ),
  language: 'cpp',
)
add_project_link_arguments(cpp.get_supported_link_arguments('-Wl,--gc-sections'), language: 'cpp')

with_gstreamer = get_option('gstreamer')
with_sending = with_gstreamer and get_option('sending')
assert(with_gstreamer or get_option('library'), 'With the options gstreamer and library both false, nothing is built')

if with_gstreamer
  gst = {'version': '>= 1.22', 'include_type': 'system'}
  gst_dep = dependency('gstreamer-1.0', kwargs: gst)
  gst_base_dep = dependency('gstreamer-base-1.0', kwargs: gst)
  gst_video_dep = dependency('gstreamer-video-1.0', kwargs: gst)
  gst_codecparsers_dep = dependency('gstreamer-codecparsers-1.0', kwargs: gst)
endif
orc_dep = dependency('orc-0.4', version: '>= 0.4.33', include_type: 'system')
highway_dep = dependency('libhwy', version: '>= 1.0.3', include_type: 'system')

subdir('gst')
if with_gstreamer
  subdir('ext')
else
  assert(not get_option('gl').enabled(), 'The feature gl needs the option gstreamer')
endif
if with_sending
  subdir('tests')
else
  foreach name : ['json', 'matroska', 'cli', 'tests']
    assert(not get_option(name).enabled(), f'The feature @name@ needs the options gstreamer and sending')
  endforeach
endif
