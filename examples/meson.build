common = include_directories('common')
books = files('common/books.c')

if host_machine.system() == 'none'
  board = meson.get_external_property('board', '')
  programs = board in ['microbit', 'riscv_virt'] ? ['nested'] : []
  if board == 'microbit' and get_option('os') == 'bare_metal'
    programs += 'sleeping'
  elif board == 'mps2_dual'
    programs += 'two_cores'
  endif
  foreach name : programs
    script = meson.current_source_dir() / 'firmware' / board + '.ld'
    image = executable(name, 'firmware' / name + '.c', 'firmware' / board + '.c',
      'firmware/runtime.c', books,
      dependencies: irqbus_dep,
      include_directories: common,
      link_args: ['-T', script, '-Wl,--gc-sections'],
      link_depends: script,
    )
    test(name, find_program('../tools/emulate'), args: [board, image], suite: 'examples', timeout: 150)
  endforeach
  if board == 'microbit' and get_option('os') == 'none'
    subdir('sensor_node')
  endif
else
  programs = {'hello': []}
  if examples.require(host_machine.system() == 'linux').allowed()
    programs += {'signals': cc.find_library('rt', required: false), 'poll': []}
    if get_option('os') == 'posix'
      programs += {'threads': []}
    endif
  endif
  foreach name, needs : programs
    program = executable(name, 'host' / name + '.c', name == 'hello' ? [] : [books, 'host/print.c'],
      c_args: '-D_POSIX_C_SOURCE=200809L',
      dependencies: [irqbus_dep, needs],
      include_directories: common,
    )
    test(name, program, suite: 'examples')
  endforeach
endif
