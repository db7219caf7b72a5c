irqbus_sources += files(
  'copy.c',
  'queue.c',
  'queue_atomic.c',
  'queue_check.c',
  'queue_levels.c',
  'status.c',
  'tally.c',
)

# Under a fixed name, since a quoted one would not survive pkg-config and the shell.
if get_option('config_file') != ''
  configure_file(input: get_option('config_file'), output: 'irqbus_config.h', copy: true,
                 install: not meson.is_subproject(), install_dir: get_option('includedir'))
endif
