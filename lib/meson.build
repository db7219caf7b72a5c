irqbus_sources += files(
  'copy.c',
  'queue.c',
  'queue_atomic.c',
  'queue_check.c',
  'queue_levels.c',
  'status.c',
)

# Quotes would not survive pkg-config and the shell, so strings go into irqbus_config.h. That leads
# to the config header, which stays beside the headers that it includes.
fs = import('fs')
strings = ''
foreach name : ['publish_section', 'storage_section']
  if get_option(name) != ''
    strings += '#define IRQBUS_@0@ "@1@"\n'.format(name.to_upper(), get_option(name))
  endif
endforeach
if get_option('clock') != ''
  strings += '#define IRQBUS_CLOCK() (@0@)\n'.format(get_option('clock'))
endif
config_text = {'built': strings, 'installed': strings}
if get_option('config_file') != ''
  config_file = meson.current_source_dir() / get_option('config_file')
  if not fs.is_file(config_file)
    config_file = meson.global_source_root() / get_option('config_file')
  endif
  if not fs.is_file(config_file)
    error('config_file: there is no file', config_file)
  endif
  config_text = {
    'built': strings + '#include "@0@"'.format(fs.as_posix(config_file)),
    'installed': strings + '#include "irqbus_config/@0@"'.format(fs.name(config_file)),
  }
endif

has_config = config_text['built'] != ''
if has_config
  configure_file(input: 'irqbus_config.h.in', output: 'irqbus_config.h',
                 configuration: {'text': config_text['built']})
endif
if has_config and not meson.is_subproject()
  install_data(configure_file(input: 'irqbus_config.h.in', output: 'irqbus_config.h.installed',
                              configuration: {'text': config_text['installed']}),
               rename: 'irqbus_config.h', install_dir: get_option('includedir'))
endif

# Installing copies the config header, and what it includes in quotes from below its folder.
if get_option('config_file') != '' and not meson.is_subproject()
  config_folder = fs.parent(config_file)
  config_headers = [fs.name(config_file)]
  foreach index : range(1000) # Meson has no `while`
    if index == config_headers.length()
      break
    endif
    header = config_headers[index]
    install_data(config_folder / header,
                 install_dir: get_option('includedir') / 'irqbus_config' / fs.parent(header))
    if config_file.startswith(meson.project_build_root() + '/')
      break # Meson reads no file from there
    endif
    foreach line : fs.read(config_folder / header, encoding: 'latin-1').split('\n')
      parts = line.split('"')
      if parts.length() > 2 and ''.join(parts[0].split()) == '#include'
        name = fs.parent(header) == '.' ? parts[1] : fs.parent(header) / parts[1]
        if not (name in config_headers or name.contains('..') or fs.is_absolute(name))
          config_headers += fs.is_file(config_folder / name) ? name : []
        endif
      endif
    endforeach
  endforeach
endif
