# With -Dtests=enabled every tool is required. With auto, a test whose tools are missing is left out.
python = find_program('python3', required: tests)
check = dependency('check', required: tests)
threads = dependency('threads')
unicorn = dependency('unicorn', required: tests)
libelf = dependency('libelf', required: tests)

has = {}
foreach tool : ['arm-none-eabi-gcc', 'riscv64-unknown-elf-gcc', 'clang', 'g++', 'ld.lld', 'llvm-nm',
                'qemu-system-arm', 'qemu-system-riscv32', 'mspdebug', 'gcovr', 'cmake', 'git', 'doxygen',
                'gdb-multiarch']
  has += {tool: find_program(tool, required: tests).found()}
endforeach
has += {'emulator': unicorn.found() and libelf.found(), 'check': check.found()}
has += {'zlib': dependency('zlib', required: tests).found()}

strict = ['-D_POSIX_C_SOURCE=200809L', '-Wconversion', '-Wshadow', '-Wcast-align']
script_environment = {'PYTHONPATH': meson.current_source_dir(), 'PYTHONDONTWRITEBYTECODE': '1'}

# Each variant compiles the library's sources with settings of its own.
variant = declare_dependency(sources: irqbus_sources, include_directories: irqbus_includes, compile_args: strict)
queue_flag = {}
foreach queue : ['claim', 'levels', 'atomic']
  queue_flag += {queue: '-DIRQBUS_QUEUE=IRQBUS_QUEUE_' + queue.to_upper()}
endforeach

# Each entry is [name, suite, what it needs, script and arguments].
scripts = []
subdir('unit')
subdir('interleave')
subdir('threads')
subdir('link')
subdir('wiring')
subdir('os')
subdir('monitor')
subdir('avr')

cross = ['arm-none-eabi-gcc', 'clang', 'llvm-nm']
riscv = ['riscv64-unknown-elf-gcc']
scripts += [
  ['mutants', 'checks', cross + 'emulator', [files('checks/mutants.py')]],
  ['coverage', 'checks', ['gcovr', 'check'], [files('checks/coverage.py')]],
  ['audit', 'checks', cross + riscv, [files('checks/audit.py')]],
  ['budgets', 'bench', cross + 'emulator', [files('bench/budgets.py')]],
  ['host-benchmark', 'bench', [], [files('bench/host.py'), '5']],
  ['tasks', 'targets', cross + 'qemu-system-arm', [files('targets/tasks.py')]],
  ['msp430', 'targets', ['clang', 'ld.lld', 'mspdebug'], [files('targets/msp430.py')]],
  ['atomic', 'targets', cross + riscv + ['qemu-system-arm', 'qemu-system-riscv32'], [files('targets/atomic.py')]],
  ['interrupted-callback', 'targets', cross + 'qemu-system-arm', [files('targets/interrupted_callback.py')]],
  ['packed', 'targets', cross + 'qemu-system-arm', [files('targets/packed.py')]],
  ['memory', 'targets', cross, [files('targets/memory.py')]],
  ['placement', 'targets', cross + riscv, [files('targets/placement.py')]],
  ['headers', 'integration', cross + 'g++', [files('integration/headers.py')]],
  ['rejections', 'integration', ['clang', 'g++', 'arm-none-eabi-gcc'], [files('integration/rejections.py')]],
  ['wiring', 'wiring', ['clang', 'g++', 'ld.lld', 'check'], [files('wiring/builds.py')]],
  ['debugger', 'wiring', cross + ['g++', 'ld.lld', 'gdb-multiarch', 'qemu-system-arm'], [files('wiring/debugger.py')]],
  ['consumers', 'integration', cross + ['cmake', 'git', 'qemu-system-arm'], [files('integration/consumers.py')]],
  ['manual', 'integration', ['doxygen', 'g++', 'arm-none-eabi-gcc'], [files('integration/manual.py')]],
]
foreach target, needs : {'host': [], 'cortex-m0': ['arm-none-eabi-gcc', 'qemu-system-arm'],
                         'rv32imc': riscv + 'qemu-system-riscv32'}
  scripts += [['examples-' + target, 'targets', needs, [files('targets/examples.py'), target]]]
endforeach

foreach script : scripts
  is_possible = python.found()
  foreach need : script[2]
    is_possible = is_possible and has[need]
  endforeach
  if is_possible
    test(script[0], python, args: script[3], env: script_environment, suite: script[1], timeout: 600)
  endif
endforeach
