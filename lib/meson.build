irqbus_sources += files(
  'copy.c',
  'queue.c',
  'queue_atomic.c',
  'queue_check.c',
  'queue_levels.c',
  'status.c',
  'tally.c',
)

# The config header is reached through irqbus_config.h, since a quoted name would not survive
# pkg-config and the shell. It stays where it is, beside the headers that it includes.
if get_option('config_file') != ''
  fs = import('fs')
  config_file = meson.current_source_dir() / get_option('config_file')
  if not fs.is_file(config_file)
    config_file = meson.global_source_root() / get_option('config_file')
  endif
  if not fs.is_file(config_file)
    error('config_file: there is no file', config_file)
  endif
  configure_file(input: 'irqbus_config.h.in', output: 'irqbus_config.h',
                 configuration: {'config_path': fs.as_posix(config_file)})
endif

# An installed library gets a copy of it, and of what it includes in quotes from below its folder.
if get_option('config_file') != '' and not meson.is_subproject()
  forwarder = configure_file(input: 'irqbus_config.h.in', output: 'irqbus_config.h.installed',
                             configuration: {'config_path': 'irqbus_config' / fs.name(config_file)})
  install_data(forwarder, rename: 'irqbus_config.h', install_dir: get_option('includedir'))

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
