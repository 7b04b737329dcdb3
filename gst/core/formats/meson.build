# Each folder has a definition, a syntax and a receiver, and for senders an examiner. Here are its
# other sources: those for every build, then those for senders.
folders = {
  'dolby_vision': [['compression', 'configuration', 'levels', 'profiles', 'wrappers'],
    ['interpreter', 'maker']],
  'hdr10plus': [['curve', 'link'], ['interpreter', 'maker']],
  'slhdr': [['decomposition', 'gamut', 'gamut_text', 'luminance', 'tables', 'tuning', 'volume'],
    ['assumed_peak', 'filter', 'gamut_choice', 'greys', 'house_look', 'parameters', 'saturation',
      'sender', 'swatches']],
  'st2094_10': [[], ['interpreter', 'maker', 'trims']],
  'vivid': [['curve', 'graphics', 'tone_maps'], ['interpreter', 'maker']],
}
foreach folder, own : folders
  foreach name : ['definition', 'syntax', 'receiver'] + own[0] + (with_sending ? own[1] + ['examiner'] : [])
    source = files(folder / name + '.cpp')
    if folder == 'dolby_vision'
      compact_sources += source
    else
      core_sources += source
    endif
  endforeach
endforeach
