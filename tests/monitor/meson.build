# Only the system's Python sees Debian's modules.
with_modules = import('python').find_installation('/usr/bin/python3', required: tests,
  modules: ['elftools', 'serial', 'paho.mqtt', 'rich', 'pytest', 'pip', 'setuptools', 'wheel'])
is_possible = with_modules.found() and find_program('mosquitto', dirs: '/usr/sbin', required: tests).found()
foreach tool : ['mosquitto_sub', 'openssl']
  is_possible = is_possible and find_program(tool, required: tests).found()
endforeach
foreach need : ['arm-none-eabi-gcc', 'riscv64-unknown-elf-gcc', 'clang', 'g++', 'ld.lld', 'qemu-system-arm']
  is_possible = is_possible and has[need]
endforeach
if is_possible
  test('monitor', with_modules, args: ['-m', 'pytest', meson.current_source_dir()],
    env: script_environment, suite: 'monitor', timeout: 600)
endif
