if check.found() and tests.require(cc.has_link_argument('-fsanitize=thread')).allowed()
  program = executable('os-posix', 'posix_test.c', os_sources, '../../examples/common/books.c',
    '../../examples/host/print.c', include_directories: '../../examples/common',
    c_args: ['-fsanitize=thread', '-O1', '-DIRQBUS_OS=IRQBUS_OS_POSIX'] + cc.get_supported_arguments('-Wno-tsan'),
    link_args: '-fsanitize=thread', dependencies: [variant, check, threads], build_by_default: false)
  test('os-posix', program, env: {'TSAN_OPTIONS': 'halt_on_error=1'}, suite: 'os', timeout: 300)
endif

foreach port, needs : {'freertos': [], 'threadx': [],
                       'bare_metal': ['riscv64-unknown-elf-gcc', 'qemu-system-riscv32']}
  scripts += [['os-' + port, 'os', needs + ['arm-none-eabi-gcc', 'qemu-system-arm'], [files('boards.py'), port]]]
endforeach
scripts += [['os-builds', 'os', ['clang', 'g++', 'cmake'], [files('builds.py')]]]
scripts += [['os-explore', 'os', [], [files('explore.py')]]]
